package join

import (
	"context"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Some shapes of input have a faster way to a result than through their pairs. Each shortcut
// reports false if it does not suit, and leaves any fault for a run to report.

// CountSupports returns the number of pairs of each row of a side, if those are the sets of
// frequent itemsets in the order in which they are mined.
func (j *BlockJoin) CountSupports(ctx context.Context, side question.Side) (counts []int64, ok bool) {
	q := j.Question
	isPlain := q.IsContainment() && q.IsExact() && !q.HasConditions() && j.chosen == nil && j.R.Copies == nil && j.S.Copies == nil
	if !isPlain || side != q.Contained() || j.Question.Chosen() != question.Pivot {
		return nil, false
	}
	p, err := j.prepare(ctx)
	if err != nil || p.filters != nil || p.isOut[0] != nil || p.isOut[1] != nil {
		return nil, false
	}
	containers, contained := question.Pick(side.Other(), p.r, p.s), question.Pick(side, p.r, p.s)
	if pair, err := rel.Align(containers, contained, j.Threads()); err != nil || !suitsSupport(pair) {
		return nil, false
	}
	job := sets.Job{
		R: containers, S: contained,
		NewSink: Discard, Threads: j.Threads(), Progress: j.Progress,
	}
	if err := engine.Do(ctx, job, func(run *engine.Run) { counts = countSupport(run) }); err != nil {
		return nil, false
	}
	j.noteKernels("support")
	return counts, true
}

// FindFewExtremal returns the maximal or the minimal rows, if those and the distinct elements are few.
func (j *BlockJoin) FindFewExtremal(ctx context.Context) (rows []int, ok bool) {
	if _, _, err := keysOf(j.Question, j.R.Sets, j.R.Sets); err != nil || j.Question.Chosen() != question.Pivot {
		return nil, false
	}
	pair, err := rel.Align(j.R.Sets, j.R.Sets, j.Threads())
	if err != nil || pair.NullR != nil {
		return nil, false
	}
	if rows, ok = findAntichain(ctx, pair.R, pair.Domain, j.Question.Result == question.Minimal); ok {
		j.noteKernels("antichain")
	}
	return rows, ok
}
