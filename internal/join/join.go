// Package join answers a question about rows in memory.
//
// A BlockJoin finds the pairs between two relations: it chooses the algorithm, and applies the keys and
// the filters. A Reducer turns those pairs into the result. Neither knows where the rows came from.
package join

import (
	"context"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// An Input is one side of a join: a whole relation, or some of its rows.
type Input struct {
	Sets    *rel.Relation
	Numbers []uint32 // of the rows in the whole relation, ascending; nil if this is that
	Copies  []uint32 // for how many equal rows each stands; nil if each stands for itself
}

// Len returns the number of rows.
func (in Input) Len() int { return in.Sets.Len() }

// Number returns that of a row in the whole relation.
func (in Input) Number(row uint32) uint32 {
	if in.Numbers == nil {
		return row
	}
	return in.Numbers[row]
}

// A BlockJoin is a checked question about two inputs. Answering it may take several runs.
type BlockJoin struct {
	Question question.Question
	Rules    *meaning.Rules // those of its Meaning
	R, S     Input
	Progress func(fraction float64) // may be nil
	Stats    *question.Stats        // gets the kernels that are used

	ready  *prepared
	chosen iter.Seq[sets.Block]
}

// A Consumer is the part of a sets.Job that says what becomes of the pairs.
type Consumer struct {
	NewSink    func() sets.Sink
	Skip       func(row uint32) bool // a hint, as in a sets.Job
	SkipSide   question.Side
	OnlyCounts bool
}

// Discard returns a sink that takes all pairs, and does nothing with them.
func Discard() sets.Sink { return func(sets.Block) bool { return true } }

// Side returns one of the inputs.
func (j *BlockJoin) Side(side question.Side) Input { return question.Pick(side, j.R, j.S) }

// Threads returns the number of threads.
func (j *BlockJoin) Threads() int { return sys.Threads(j.Question.Threads) }

// With returns a join like this one, of a relation with itself.
func (j *BlockJoin) With(q question.Question, r *rel.Relation) *BlockJoin {
	in := Input{Sets: r}
	return &BlockJoin{Question: q, Rules: j.Rules, R: in, S: in, Progress: j.Progress, Stats: j.Stats}
}

// Narrow makes the later runs deliver just these pairs, which were chosen from an earlier one.
func (j *BlockJoin) Narrow(chosen iter.Seq[sets.Block]) { j.chosen = chosen }

// Run delivers all pairs, and returns their number.
func (j *BlockJoin) Run(ctx context.Context, c Consumer) (pairs int64, err error) {
	return j.run(ctx, c, j.Progress, 0, j.R.Len())
}

// RunRows is Run for a range of the rows of R. It reports no progress.
func (j *BlockJoin) RunRows(ctx context.Context, c Consumer, from, to int) (pairs int64, err error) {
	return j.run(ctx, c, nil, from, to)
}

func (j *BlockJoin) run(ctx context.Context, c Consumer, progress func(float64), from, to int) (int64, error) {
	counter := engine.Counter{RCopies: j.R.Copies, SCopies: j.S.Copies}
	newSink := engine.Through(c.NewSink, counter.Wrap)
	if j.chosen != nil {
		err := j.replay(ctx, newSink(), from, to)
		return counter.Total(), err
	}
	p, err := j.prepare(ctx)
	if err != nil {
		return 0, err
	}
	for _, filter := range slices.Backward(p.filters) {
		newSink = engine.Through(newSink, filter)
	}
	c.OnlyCounts = c.OnlyCounts && p.filters == nil && j.R.Copies == nil && j.S.Copies == nil && p.Rules == nil
	sinks, isStopped := sinksOf(newSink, j.Threads(), p.Rules != nil)
	for part := range p.pieces(j.Question) {
		part = part.within(from, to)
		job := part.jobFor(c, sinks)
		job.Progress, progress = progress, nil // the first piece is the large one
		if err = j.runPiece(ctx, p, part, job); err != nil || isStopped.Load() {
			break
		}
	}
	return counter.Total(), err
}

// sinksOf returns a sink for each thread. If they are watched, it also tells when one wants no more.
func sinksOf(newSink func() sets.Sink, threads int, isWatched bool) (sinks []sets.Sink, isStopped *atomic.Bool) {
	isStopped = new(atomic.Bool)
	if isWatched {
		newSink = engine.Through(newSink, engine.Watch(isStopped))
	}
	for range threads {
		sinks = append(sinks, newSink())
	}
	return sinks, isStopped
}

// runPiece runs the job of a piece. If the keys are set apart, it joins the rows of each alone.
func (j *BlockJoin) runPiece(ctx context.Context, p *prepared, part piece, job sets.Job) error {
	if p.rKeys == nil {
		kernels, err := runAlgorithm(ctx, part.question, job)
		j.noteKernels(kernels...)
		return err
	}
	run, err := engine.Start(ctx, job)
	if err != nil {
		return err
	}
	join := keyedJoin{Match: predicate(part.question), Algorithm: func(job sets.Job) error {
		_, err := runAlgorithm(ctx, part.question, job)
		return err
	}}
	return join.Run(run, part.pick(p.rKeys, 0), part.pick(p.sKeys, 1))
}

// replay delivers the chosen pairs of a range of R.
func (j *BlockJoin) replay(ctx context.Context, sink sets.Sink, from, to int) error {
	if sink == nil {
		return fail.Nil("callback")
	}
	for b := range j.chosen {
		first, _ := slices.BinarySearch(b.R, uint32(from))
		last, _ := slices.BinarySearch(b.R, uint32(to))
		b.R = b.R[first:last]
		if ctx.Err() != nil || len(b.R) > 0 && !sink(b) {
			break
		}
	}
	return ctx.Err()
}
