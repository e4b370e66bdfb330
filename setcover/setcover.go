// Package setcover finds the fewest rows, or the cheapest, whose union contains a set.
//
//	cover, err := setcover.Solve(ctx, tests, setcover.Options{})
//
// It shrinks the problem by containment joins, splits it into independent parts, and searches
// each with Lagrangian bounds. It calls a cover the best only if it has proved that.
package setcover

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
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
	// After this time, give the best covers so far.
	//
	// Zero is a minute. Unless it is reached, the result does not depend on the threads.
	TimeLimit time.Duration `flag:"time-limit TIME" default:"1m"`
	// Give beside each row the elements that it alone covers.
	//
	// Those are a cover's Alone.
	Explain bool `flag:"show-sets" group:"Result"`
	// Threads is the number of threads. Zero means all processors.
	Threads int `like:"question.Options.Threads"`
	// Progress, if set, is told now and then what fraction of the time limit has passed. Calls do not overlap.
	Progress func(fraction float64)
}

// A Cover is some rows, none of which is needless.
type Cover struct {
	Rows []int // ascending
	// Alone has, for each of those, the elements that no other of them covers.
	Alone [][]string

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
	var union rel.Builder
	union.UseDict(r.Dict())
	union.AddSet(slices.Clone(r.Flat().Elems))
	covers, err := SolveEach(ctx, r, union.Take(), opts)
	if err != nil {
		return Cover{}, err
	}
	return covers[0], nil
}

// SolveEach covers each row of s with rows of r. NULLs are ignored. Equal rows share their cover's lists.
func SolveEach(ctx context.Context, r, s *sets.Relation, opts Options) ([]Cover, error) {
	if err := cmp.Or(fail.Context(ctx), engine.Check(r, s, opts.Threads)); err != nil {
		return nil, err
	}
	if opts.TimeLimit < 0 {
		return nil, fail.Negative("TimeLimit")
	}
	threads := sys.Threads(opts.Threads)
	timer := startClock(ctx, cmp.Or(opts.TimeLimit, time.Minute), opts.Progress)
	defer timer.stop()
	in, err := newInput(ctx, r, s, opts, threads)
	if err != nil {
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

// A clock ends a search, at its time limit or with its context.
type clock struct {
	ctx     context.Context
	isUp    atomic.Bool
	done    chan struct{}
	ticking sync.WaitGroup
}

func startClock(ctx context.Context, limit time.Duration, progress func(float64)) *clock {
	const tick = 200 * time.Millisecond
	c, began := &clock{ctx: ctx, done: make(chan struct{})}, time.Now()
	c.ticking.Go(func() {
		defer c.isUp.Store(true)
		for end := time.After(limit); ; {
			select {
			case <-time.After(tick):
				if progress != nil {
					progress(min(1, float64(time.Since(began))/float64(limit)))
				}
			case <-end:
				return
			case <-ctx.Done():
				return
			case <-c.done:
				return
			}
		}
	})
	return c
}

func (c *clock) stop() {
	close(c.done)
	c.ticking.Wait()
}
