package scjoin

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/top"
	"github.com/scjoin/scjoin/internal/sys/fail"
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
	keys    keys                        // unless they are left in the sets
	chosen  iter.Seq[sets.Block]        // the pairs, if Covers or Top has chosen among them
	stats   Stats
}

func newQuery(ctx context.Context, r, s *sets.Relation, opts Options) (*query, error) {
	if err := cmp.Or(fail.Context(ctx), opts.Check(), engine.Check(r, s, opts.Threads)); err != nil {
		return nil, err
	}
	if opts.Self && r != s {
		return nil, fail.Option("Self", "the option Self needs the same relation on both sides")
	}
	opts.Threads = par.Threads(opts.Threads)
	q := &query{Options: opts, stats: opts.newStats()}
	if err := q.prepare((*rel.Relation)(r), (*rel.Relation)(s)); err != nil {
		return nil, err
	}
	return q, q.choose(ctx, (*rel.Relation)(r))
}

func (o Options) newStats() Stats {
	return Stats{Algorithm: o.algorithm(), Threads: par.Threads(o.Threads), Vector: simd.Active().String()}
}

// prepare aligns the relations, and makes the filters.
func (q *query) prepare(r, s *rel.Relation) error {
	keys, err := keysOf(r, s)
	if err != nil {
		return err
	}
	if !q.isExact() && keys.r != nil && keys.s != nil {
		r, s = keys.strip(r, s)
		q.keys = keys
	}
	pair, err := rel.Align(r, s, q.Threads)
	if err != nil {
		return err
	}
	q.r, q.s = pair.Relations()
	if pair.NullR != nil {
		q.filters = append(q.filters, blocks.WithoutRows(pair.NullR, pair.NullS))
	}
	if q.Proper {
		q.filters = append(q.filters, blocks.WithoutEqual(equal.Labels(pair, q.Threads)))
	}
	if q.Self {
		q.filters = append(q.filters, blocks.WithoutDiagonal)
	}
	return nil
}

// choose finds the pairs beforehand, if only the covers or the best are wanted.
func (q *query) choose(ctx context.Context, r *rel.Relation) (err error) {
	if q.Covers {
		if q.chosen, err = q.covers(ctx, r); err != nil {
			return err
		}
	}
	if q.Top > 0 {
		question := top.Question{K: q.Top, PerS: q.Per == S, RIsContained: q.op() == Within, IsExact: q.isExact()}
		best := top.NewCollector(question, q.r.Flat(), q.s.Flat())
		_, err = q.runAll(ctx, sets.Job{NewSink: best.NewSink})
		q.chosen = best.Blocks()
	}
	return err
}

// replay delivers the chosen pairs of rows from to to of R.
func (q *query) replay(ctx context.Context, sink sets.Sink, from, to int) error {
	if sink == nil {
		return errNoCallback
	}
	for b := range q.chosen {
		first, _ := slices.BinarySearch(b.R, uint32(from))
		last, _ := slices.BinarySearch(b.R, uint32(to))
		b.R = b.R[first:last]
		if ctx.Err() != nil || len(b.R) > 0 && !sink(b) {
			break
		}
	}
	return ctx.Err()
}

// run joins rows from to to of R with S, and returns the number of pairs. The job
// has the consumer, and its Progress.
func (q *query) run(ctx context.Context, job sets.Job, from, to int) (int64, error) {
	var counter blocks.Counter
	job.NewSink = blocks.Through(job.NewSink, counter.Wrap)
	if q.chosen != nil {
		err := q.replay(ctx, job.NewSink(), from, to)
		return counter.Total(), err
	}
	for _, filter := range q.filters {
		job.NewSink = blocks.Through(job.NewSink, filter)
	}
	if from > 0 {
		job.NewSink = blocks.Through(job.NewSink, blocks.Shift(uint32(from)))
	}
	job.R, job.S = (*sets.Relation)(q.r.Slice(from, to)), (*sets.Relation)(q.s)
	job.Threads = q.Threads
	if q.keys.r != nil {
		err := q.joinByKey(ctx, job, from)
		return counter.Total(), err
	}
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
	q.stats.Pairs = pairs
	if q.Stats != nil {
		*q.Stats = q.stats
	}
}
