// Package engine runs a sets.Job on behalf of an algorithm: it checks and aligns
// the input, and looks after threads, cancellation and progress.
package engine

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// A Run is a job in progress. Its workers are numbered from 0 to Threads-1.
type Run struct {
	rel.Pair
	Threads      int
	SkipR, SkipS func(row uint32) bool
	// OnlyCounts says that the sinks look only at how many rows of R a block has, so those may be any.
	OnlyCounts bool

	ctx     context.Context
	sinks   []sets.Sink
	stopped atomic.Bool

	mu       sync.Mutex
	progress func(float64)
	done     float64
}

// Check reports what is wrong with a join's relations or thread count.
func Check(r, s *sets.Relation, threads int) error {
	switch {
	case r == nil || s == nil:
		return fail.Argument("a relation is nil")
	case threads < 0:
		return fail.Option("Threads", "the number of threads is negative: %d", threads)
	case max(r.Len(), s.Len()) > rel.MaxRows:
		return fail.Limit("a relation has more than %d rows", rel.MaxRows)
	}
	return nil
}

// Start checks a job and creates its sinks.
func Start(ctx context.Context, job sets.Job) (*Run, error) {
	if err := cmp.Or(fail.Context(ctx), Check(job.R, job.S, job.Threads)); err != nil {
		return nil, err
	}
	if job.NewSink == nil {
		return nil, fail.Option("NewSink", "the job has no NewSink")
	}
	threads := sys.Threads(job.Threads)
	pair, err := rel.Align(job.R, job.S, threads)
	if err != nil {
		return nil, err
	}
	if pair.NullR != nil {
		job.NewSink = Through(job.NewSink, WithoutRows(pair.NullR, pair.NullS))
	}
	run := &Run{Pair: pair, Threads: threads, SkipR: job.SkipR, SkipS: job.SkipS, ctx: ctx, progress: job.Progress}
	run.OnlyCounts = job.OnlyCounts && pair.NullR == nil
	for range threads {
		sink := job.NewSink()
		if sink == nil {
			return nil, fail.Option("NewSink", "the job's NewSink returned nil")
		}
		run.sinks = append(run.sinks, sink)
	}
	return run, nil
}

// Do runs a job with an algorithm that cannot fail.
func Do(ctx context.Context, job sets.Job, algorithm func(*Run)) error {
	run, err := Start(ctx, job)
	if err != nil {
		return err
	}
	algorithm(run)
	return run.Err()
}

// Filter puts a stage before the sinks.
func (run *Run) Filter(stage func(sets.Sink) sets.Sink) {
	run.OnlyCounts = false
	for i, sink := range run.sinks {
		run.sinks[i] = stage(sink)
	}
}

// Emit delivers the block r × s, unless it is empty or a sink has stopped the run.
func (run *Run) Emit(worker int, r, s []uint32) {
	if len(r) > 0 && len(s) > 0 && !run.stopped.Load() && !run.sinks[worker](sets.Block{R: r, S: s}) {
		run.stopped.Store(true)
	}
}

// Stopped reports whether the algorithm should give up. It is cheap enough to
// call every microsecond.
func (run *Run) Stopped() bool { return run.stopped.Load() || run.ctx.Err() != nil }

// Err returns the error with which the algorithm ends.
func (run *Run) Err() error { return run.ctx.Err() }

// Advance records that a further fraction of the work is done.
func (run *Run) Advance(fraction float64) {
	if run.progress != nil {
		run.mu.Lock()
		defer run.mu.Unlock()
		run.done += fraction
		run.progress(min(run.done, 1))
	}
}

// Ranges splits 0 to n into ranges and hands each to a free worker, until the run
// stops. The ranges make up the given share of the run's progress.
func (run *Run) Ranges(n int, share float64, work func(worker int, from, to uint32)) {
	parts := min(n, max(64*run.Threads, n>>12))
	sys.ParallelFor(run.Threads, parts, func(worker, part int) bool {
		if run.Stopped() {
			return false
		}
		from, to := sys.NthPart(n, parts, part)
		work(worker, uint32(from), uint32(to))
		run.Advance(share / float64(parts))
		return true
	})
}

// Rows is Ranges for work that is done, and may stop, row by row.
func (run *Run) Rows(n int, share float64, work func(worker int, row uint32)) {
	run.Ranges(n, share, func(worker int, from, to uint32) {
		for row := from; row < to && !run.Stopped(); row++ {
			work(worker, row)
		}
	})
}

// Settled reports whether the consumer needs no more pairs of any of these rows of S.
func (run *Run) Settled(s []uint32) bool {
	if run.SkipS == nil {
		return false
	}
	for _, row := range s {
		if !run.SkipS(row) {
			return false
		}
	}
	return true
}
