package scjoin

import (
	"context"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/support"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/sets"
)

// A Side is one of a join's two relations.
type Side string

// The sides.
const (
	R Side = "r"
	S Side = "s"
)

// newRowQuery starts a question that has an answer for each row of one side.
func newRowQuery(ctx context.Context, r, s *sets.Relation, side Side, opts Options) (*query, error) {
	switch {
	case side != R && side != S:
		return nil, fail.Argument("unknown side %q", side)
	case opts.Limit != 0:
		return nil, fail.Option("Limit", "a limit applies only to pairs")
	}
	return newQuery(ctx, r, s, opts)
}

func (q *query) rows(side Side) int {
	if side == R {
		return q.r.Flat().Len()
	}
	return q.s.Flat().Len()
}

// split returns a block's rows of this side, and those of the other.
func (side Side) split(b sets.Block) (own, other []uint32) {
	if side == R {
		return b.R, b.S
	}
	return b.S, b.R
}

// CountBy returns, for each row of one side, the number of pairs that it is in.
// It does not go through the pairs one by one.
func CountBy(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int64, error) {
	q, err := newRowQuery(ctx, r, s, side, opts)
	if err != nil {
		return nil, err
	}
	counts, total, err := q.countBy(ctx, side)
	if err != nil {
		return nil, err
	}
	q.finish(total)
	return counts, nil
}

func (q *query) countBy(ctx context.Context, side Side) (counts []int64, total int64, err error) {
	if q.asksSupports(side) {
		return q.supports(ctx)
	}
	var tallies [][]uint32 // one for each thread; a count is at most a relation's rows
	total, err = q.runAll(ctx, sets.Job{NewSink: func() sets.Sink {
		tally := mem.Make[uint32](q.rows(side))
		tallies = append(tallies, tally)
		return func(b sets.Block) bool {
			own, other := side.split(b)
			for _, row := range own {
				tally[row] += uint32(len(other))
			}
			return true
		}
	}})
	counts = mem.Make[int64](q.rows(side))
	for _, tally := range tallies {
		for row, n := range tally {
			counts[row] += int64(n)
		}
	}
	return counts, total, err
}

// containment returns the relations with the containing one as R, and the side of the other.
func (q *query) containment() (r, s *rel.Relation, contained Side) {
	if q.op() == Within {
		return q.s, q.r, R
	}
	return q.r, q.s, S
}

// asksSupports reports whether the counts of a side are those that package support is for.
func (q *query) asksSupports(side Side) bool {
	r, s, contained := q.containment()
	isPlain := (q.op() == Contains || q.op() == Within) && q.isExact() && q.filters == nil && q.chosen == nil
	if !isPlain || side != contained || q.algorithm() != Pivot {
		return false
	}
	pair, err := rel.Align(r, s, q.Threads)
	return err == nil && support.Suits(pair)
}

func (q *query) supports(ctx context.Context) (counts []int64, total int64, err error) {
	r, s, _ := q.containment()
	job := sets.Job{R: (*sets.Relation)(r), S: (*sets.Relation)(s), Threads: q.Threads, Progress: q.Progress, NewSink: anyPairs}
	err = engine.Do(ctx, job, func(run *engine.Run) { counts = support.Count(run) })
	for _, n := range counts {
		total += n
	}
	q.stats.Kernels = []string{"support"}
	return counts, total, err
}

// Matched returns, in order, the rows of one side that are in at least one pair.
// The search for a row's pairs ends once it has one.
func Matched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return filterRows(ctx, r, s, side, opts, true)
}

// Unmatched returns, in order, the rows of one side that Matched does not.
func Unmatched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return filterRows(ctx, r, s, side, opts, false)
}

func filterRows(ctx context.Context, r, s *sets.Relation, side Side, opts Options, wanted bool) ([]int, error) {
	q, err := newRowQuery(ctx, r, s, side, opts)
	if err != nil {
		return nil, err
	}
	var (
		marks = make([]atomic.Uint64, q.rows(side)/64+1)
		left  atomic.Int64
	)
	left.Store(int64(q.rows(side)))
	marked := func(row uint32) bool { return marks[row/64].Load()>>(row%64)&1 != 0 }
	mark := func(b sets.Block) bool {
		own, _ := side.split(b)
		var fresh int64
		for _, row := range own {
			if bit := uint64(1) << (row % 64); !marked(row) && marks[row/64].Or(bit)&bit == 0 {
				fresh++
			}
		}
		return fresh == 0 || left.Add(-fresh) > 0
	}
	job := sets.Job{NewSink: func() sets.Sink { return mark }, SkipR: marked}
	if side == S {
		job.SkipR, job.SkipS = nil, marked
	}
	found, err := q.runAll(ctx, job)
	if err != nil {
		return nil, err
	}
	q.finish(found)
	size := int(left.Load())
	if wanted {
		size = q.rows(side) - size
	}
	rows := mem.Make[int](size)[:0]
	for row := range q.rows(side) {
		if marked(uint32(row)) == wanted {
			rows = append(rows, row)
		}
	}
	return rows, nil
}
