package join

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/sets"
)

// covers keeps the pairs with no set between them, and gives those to another reducer. It needs
// all rows at once, so no executor asks it to Reduce.
type covers struct{ Reducer }

// Answer goes through the distinct sets from the smallest on, each with its proper subsets. One of
// those is not direct if another of them covers it, which is known by then. So only the answer is
// held, and never all pairs.
func (c covers) Answer(ctx context.Context, whole Part) (int64, error) {
	q := whole.Question.For(question.Pairs, "")
	q.Op, q.Sort = question.Contains, true
	q.Covers, q.Self, q.Proper = false, false, false
	q.Top, q.Limit, q.Rank, q.RankKeys = 0, 0, "", nil
	classes, err := classesBySize(ctx, whole.With(q, whole.R.Sets))
	if err != nil {
		return 0, err
	}
	firsts := make([]uint32, len(classes))
	for i, rows := range classes {
		firsts[i] = rows[0]
	}
	q.Self = true
	direct, err := directSubsets(ctx, whole.With(q, whole.R.Sets.Gather(firsts)))
	if err != nil {
		return 0, err
	}
	whole.Narrow(func(yield func(sets.Block) bool) {
		for superset, subsets := range direct {
			for _, subset := range subsets {
				b := sets.Block{R: classes[superset], S: classes[subset]}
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

// classesBySize returns the rows of each distinct set of a join of a relation with itself, so that a
// set comes after those within it.
func classesBySize(ctx context.Context, join *BlockJoin) ([][]uint32, error) {
	if join.Question.HasConditions() {
		return classesByMeaning(ctx, join)
	}
	flat := join.R.Sets.Flat()
	merged := engine.MergeEqual(flat, join.Threads())
	classes := make([][]uint32, merged.Len())
	for class := range classes {
		classes[class] = merged.Rows(uint32(class))
	}
	slices.SortStableFunc(classes, func(a, b []uint32) int { return flat.Size(a[0]) - flat.Size(b[0]) })
	return classes, nil
}

// classesByMeaning takes for the size of a set the number of rows that it meets. Of those, the equal
// ones are those with the same size.
func classesByMeaning(ctx context.Context, join *BlockJoin) (classes [][]uint32, err error) {
	tally := newTally(join, question.R)
	if _, err := join.Run(ctx, Consumer{NewSink: tally.newSink}); err != nil {
		return nil, err
	}
	sizes, isTaken := tally.sums(), make([]bool, join.R.Len())
	inOrder := pairs{base: base{Question: join.Question}}
	_, err = inOrder.sorted(ctx, join, join.R.Len(), func(b sets.Block) bool {
		if row := b.R[0]; !isTaken[row] {
			class := slices.DeleteFunc(slices.Clone(b.S), func(other uint32) bool { return sizes[other] != sizes[row] })
			if !slices.Contains(class, row) { // it has a NULL element, and so equals nothing
				class, sizes[row] = []uint32{row}, math.MaxInt64 // nor is it within any
			}
			for _, member := range class {
				isTaken[member] = true
			}
			classes = append(classes, class)
		}
		return true
	})
	slices.SortStableFunc(classes, func(a, b []uint32) int { return cmp.Compare(sizes[a[0]], sizes[b[0]]) })
	return classes, err
}

// directSubsets returns what each set covers, for distinct sets in order of size.
func directSubsets(ctx context.Context, join *BlockJoin) ([][]uint32, error) {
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
