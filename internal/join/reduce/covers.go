package reduce

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/join/blockjoin"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/sets"
)

// covers keeps the pairs with no set between them, and gives those to another reducer. It needs
// all rows at once, so no executor asks it to Reduce.
type covers struct{ Reducer }

// Answer goes through the distinct sets from the smallest on, each with its proper subsets. One of
// those is not direct if another of them covers it, which is known by then. So only the answer is
// held, and never all pairs.
func (c covers) Answer(ctx context.Context, whole Part) (int64, error) {
	classes := equal.Merge(whole.R.Sets.Flat(), whole.Threads())
	bySize := rel.Sequence(classes.Len())
	slices.SortStableFunc(bySize, func(a, b uint32) int { return len(classes.Set(a)) - len(classes.Set(b)) })
	firsts := make([]uint32, len(bySize))
	for i, class := range bySize {
		firsts[i] = classes.Rows(class)[0]
	}

	q := question.Question{Self: true, Keyed: whole.Question.Keyed, Sort: true}.For(question.Pairs, "")
	direct, err := directSubsets(ctx, whole.With(q, whole.R.Sets.Gather(firsts)))
	if err != nil {
		return 0, err
	}
	whole.Narrow(func(yield func(sets.Block) bool) {
		for superset, subsets := range direct {
			for _, subset := range subsets {
				b := sets.Block{R: classes.Rows(bySize[superset]), S: classes.Rows(bySize[subset])}
				if whole.Question.Op == question.Within {
					b.R, b.S = b.S, b.R
				}
				if !yield(b) {
					return
				}
			}
		}
	})
	return c.Reducer.Answer(ctx, whole)
}

// directSubsets returns what each set covers, for distinct sets in order of size.
func directSubsets(ctx context.Context, join *blockjoin.Join) ([][]uint32, error) {
	direct := make([][]uint32, join.R.Len())
	indirectIn := make([]uint32, join.R.Len()) // the last set that has it within another subset, plus one
	inOrder := pairs{base: base{Question: join.Question}}
	_, err := inOrder.sorted(ctx, join, join.R.Len(), func(b sets.Block) bool {
		superset := b.R[0]
		for _, subset := range b.S {
			for _, below := range direct[subset] {
				indirectIn[below] = superset + 1
			}
		}
		for _, subset := range b.S {
			if indirectIn[subset] != superset+1 {
				direct[superset] = append(direct[superset], subset)
			}
		}
		return true
	})
	return direct, err
}
