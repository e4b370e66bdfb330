// Package setcover finds the fewest rows, or the cheapest, whose union contains a set.
//
//	cover, err := setcover.Solve(ctx, tests, setcover.Options{})
//
// It shrinks the problem by containment joins, splits it into independent parts, and searches
// each with Lagrangian bounds and a local search. It calls a cover the best only if it has proved that.
package setcover

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// Options adjust a search. The zero value looks for the fewest rows, for up to a minute.
type Options struct {
	// Costs, if set, has one for each row of r. None is negative. Each counts as its shortest decimal.
	Costs []float64
	// Meaning, if set, lets a row cover elements that it does not hold. It cannot have AnyOf.
	Meaning *sets.Meaning
	// With two files, a row costs as many elements as it has beyond the set to cover. Ties go to fewer rows.
	//
	// It is for SolveEach, in place of Costs. Under a Meaning, a row has those elements of both relations that it meets.
	LeastExcess bool `flag:"least-excess"`

	// Cover at least the fraction F of the elements.
	//
	// It counts as its shortest decimal. In Go, zero is all of them.
	MinContainment float64 `flag:"min-containment F" kind:"fraction"`

	// Leave out the elements that no row has. Without it, those are an error.
	SkipUncoverable bool `flag:"skip-uncoverable"`

	// After this time, give the best covers so far.
	//
	// Zero is a minute. Unless it is reached, the result does not depend on the threads.
	TimeLimit time.Duration `flag:"time-limit TIME" default:"1m"`
	// Give beside each row the elements that it alone covers.
	//
	// Those are a cover's Alone.
	Explain bool `flag:"show-sets" group:"Result"`
	// Give beside each row the elements that it has beyond the set to cover.
	//
	// Those are a cover's Extra.
	ShowExtra bool `flag:"show-extra" group:"Result"`

	// Stop, once it is closed, ends the search as the time limit does.
	Stop <-chan struct{}

	// Threads is the number of threads. Zero means all processors.
	Threads int `like:"question.Options.Threads"`
	// Progress, if set, is told now and then what fraction of the time limit has passed. Calls do not overlap.
	Progress func(fraction float64)
}

func (o Options) check() error {
	switch {
	case o.TimeLimit < 0:
		return fail.Negative("TimeLimit")
	case !(o.MinContainment >= 0 && o.MinContainment <= 1):
		return fail.Option("MinContainment", "the least containment must be from 0 to 1, not %v", o.MinContainment)
	case o.LeastExcess && o.Costs != nil:
		return fail.Option("LeastExcess", "{LeastExcess} gives the rows their costs, so it cannot be used with {Cost}")
	case o.Meaning != nil && o.Meaning.AnyOf != "":
		return fail.Option("AnyOf", "not supported: a cover with {AnyOf}")
	}
	return nil
}

// An UncoverableError says that a set has too many elements that no row has.
type UncoverableError struct {
	Row     int    // of s
	Element string // one of them
}

func (e *UncoverableError) Error() string {
	return fmt.Sprintf("row %d cannot be covered, as no row has %q; SkipUncoverable leaves such elements out", e.Row, e.Element)
}

// A Cover is some rows, none of which is needless.
type Cover struct {
	Rows []int // ascending
	// Alone has, for each of those, the elements that no other of them covers.
	Alone [][]string
	// Extra has, for each of the rows, its elements that the set to cover does not have.
	Extra [][]string

	Cost       float64
	LowerBound float64 // no cover costs less
	Optimal    bool    // the two are equal

	// Uncovered is the number of elements that were left out, as no row has them.
	Uncovered int
}

// Solve covers the union of all rows.
func Solve(ctx context.Context, r *sets.Relation, opts Options) (Cover, error) {
	if r == nil {
		return Cover{}, fail.Nil("relation")
	}
	if opts.LeastExcess || opts.ShowExtra {
		return Cover{}, fail.Argument("{LeastExcess} and {ShowExtra} need a second input, with the sets to cover")
	}
	var union rel.Builder
	union.UseDict(r.Dict())
	union.AddSet(slices.Clone(r.Flat().Elems))
	covers, err := SolveEach(ctx, r, union.Take(), opts)
	if err != nil {
		return Cover{}, err
	}
	return covers[0], nil
}

// SolveEach covers each row of s with rows of r. NULLs are ignored. Equal rows share their cover's lists. If a
// row cannot be covered, the error is an *UncoverableError.
func SolveEach(ctx context.Context, r, s *sets.Relation, opts Options) ([]Cover, error) {
	if err := cmp.Or(fail.Context(ctx), engine.Check(r, s, opts.Threads)); err != nil {
		return nil, err
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	threads := sys.Threads(opts.Threads)
	timer := startClock(ctx, opts)
	defer timer.stop()
	in, err := newInput(ctx, r, s, opts, threads)
	if err != nil {
		return nil, err
	}
	if err := in.checkCoverable(); err != nil {
		return nil, err
	}
	classes := engine.MergeEqual(in.wanted, threads)
	covers, workers := make([]Cover, s.Len()), make([]*worker, threads)
	each := solver{clock: timer, threads: sys.ThreadsEach(threads, max(1, min(threads, classes.Len())))}
	sys.ParallelFor(threads, classes.Len(), func(i, class int) bool {
		if workers[i] == nil {
			workers[i] = in.newWorker(each)
		}
		rows := classes.Rows(uint32(class))
		cover := workers[i].cover(rows[0])
		for _, row := range rows {
			covers[row] = cover
		}
		return ctx.Err() == nil
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return covers, nil
}
