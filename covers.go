package scjoin

import (
	"context"
	"iter"
	"slices"

	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/sets"
)

// covers returns the pairs with no set between them.
//
// It goes through the distinct sets from the smallest on, each with its proper subsets. One
// of those is not direct if another of them covers it, which is known by then. So only the
// answer is held, and never all pairs.
func (q *query) covers(ctx context.Context, all *rel.Relation) (iter.Seq[sets.Block], error) {
	classes := equal.Merge(all.Flat(), q.Threads)
	bySize := rel.Sequence(classes.Len())
	slices.SortStableFunc(bySize, func(a, b uint32) int { return len(classes.Set(a)) - len(classes.Set(b)) })
	firsts := make([]uint32, len(bySize))
	for i, class := range bySize {
		firsts[i] = classes.Rows(class)[0]
	}
	distinct := (*sets.Relation)(all.Gather(firsts))

	opts := q.Options
	opts.Op = Contains
	opts.Covers, opts.Proper = false, false
	opts.Top, opts.Per = 0, ""
	opts.Sort, opts.Limit = true, 0
	opts.Stats = &q.stats
	direct := make([][]uint32, len(bySize))   // what each set covers
	indirectIn := make([]uint32, len(bySize)) // the last set that has it within another subset, plus one
	sink := func(b sets.Block) bool {
		whole := b.R[0]
		for _, part := range b.S {
			for _, below := range direct[part] {
				indirectIn[below] = whole + 1
			}
		}
		for _, part := range b.S {
			if indirectIn[part] != whole+1 {
				direct[whole] = append(direct[whole], part)
			}
		}
		return true
	}
	err := Blocks(ctx, distinct, distinct, opts, func() sets.Sink { return sink })
	return func(yield func(sets.Block) bool) {
		for whole, parts := range direct {
			for _, part := range parts {
				b := sets.Block{R: classes.Rows(bySize[whole]), S: classes.Rows(bySize[part])}
				if q.op() == Within {
					b.R, b.S = b.S, b.R
				}
				if !yield(b) {
					return
				}
			}
		}
	}, err
}
