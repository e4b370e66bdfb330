package scjoin

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
	"github.com/scjoin/scjoin/sets"
)

// A query is a checked question about two relations. Answering it may take
// several runs of the algorithm.
type query struct {
	Options
	r, s    *rel.Relation               // aligned, so that their codes mean the same
	filters []func(sets.Sink) sets.Sink // that drop the pairs which the options leave out
	stats   Stats
}

func newQuery(ctx context.Context, r, s *sets.Relation, opts Options) (*query, error) {
	if err := cmp.Or(ctx.Err(), opts.Check(), engine.Check(r, s, opts.Threads)); err != nil {
		return nil, err
	}
	if opts.Self && r != s {
		return nil, errors.New("the option Self needs the same relation on both sides")
	}
	opts.Threads = par.Threads(opts.Threads)
	pair, err := rel.Align((*rel.Relation)(r), (*rel.Relation)(s), opts.Threads)
	if err != nil {
		return nil, err
	}
	q := &query{Options: opts, stats: Stats{Algorithm: opts.algorithm(), Threads: opts.Threads, Vector: simd.Active().String()}}
	q.r, q.s = pair.Relations()
	if pair.NullR != nil {
		q.filters = append(q.filters, blocks.WithoutRows(pair.NullR, pair.NullS))
	}
	if opts.Proper {
		q.filters = append(q.filters, blocks.WithoutEqual(equal.Labels(pair, opts.Threads)))
	}
	if opts.Self {
		q.filters = append(q.filters, blocks.WithoutDiagonal)
	}
	return q, nil
}

// run joins rows from to to of R with S, and returns the number of pairs. The job
// has the consumer, and its Progress.
func (q *query) run(ctx context.Context, job sets.Job, from, to int) (int64, error) {
	var counter blocks.Counter
	job.NewSink = blocks.Through(job.NewSink, counter.Wrap)
	for _, filter := range q.filters {
		job.NewSink = blocks.Through(job.NewSink, filter)
	}
	if from > 0 {
		job.NewSink = blocks.Through(job.NewSink, blocks.Shift(uint32(from)))
	}
	job.R, job.S, job.Threads = (*sets.Relation)(q.r.Slice(from, to)), (*sets.Relation)(q.s), q.Threads
	kernels, err := q.join(ctx, job)
	for _, name := range kernels {
		if !slices.Contains(q.stats.Kernels, name) {
			q.stats.Kernels = append(q.stats.Kernels, name)
		}
	}
	return counter.Total(), err
}

// runAll joins all of R with S, in one run.
func (q *query) runAll(ctx context.Context, job sets.Job) (int64, error) {
	job.Progress = q.Progress
	return q.run(ctx, job, 0, q.r.Flat().Len())
}

// finish reports a query's figures.
func (q *query) finish(pairs int64) {
	if q.stats.Pairs = pairs; q.Stats != nil {
		*q.Stats = q.stats
	}
}
