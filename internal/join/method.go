package join

import (
	"context"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/join/pivot"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/ptsj"
	"github.com/scjoin/scjoin/sets"
	"github.com/scjoin/scjoin/sigjoin"
)

// runAlgorithm runs the algorithm on the question's operator, and returns the kernels that it used.
func runAlgorithm(ctx context.Context, q question.Question, job sets.Job) (kernels []string, err error) {
	a := q.Chosen()
	if a == question.PTSJ && !q.UsesFramework() {
		return nil, runPTSJ(ctx, q, job)
	}
	if a == question.Nested {
		return nil, engine.Do(ctx, job, func(run *engine.Run) { nestedJoin(run, predicate(q)) })
	}
	if q.Op == question.Within {
		job.R, job.S = job.S, job.R
		job.SkipR, job.SkipS = job.SkipS, job.SkipR
		job.NewSink = engine.Through(job.NewSink, engine.Swap)
	}
	switch {
	case q.UsesFramework():
		return nil, sigjoin.Join(ctx, job, sigjoin.Options{Enumerator: q.Enumerator, SignatureBits: q.SignatureBits})
	case a == question.PRETTI:
		return nil, pretti.Join(ctx, job, pretti.Options{Order: q.ElementOrder})
	case a == question.PRETTIPlus:
		return nil, pretti.JoinPlus(ctx, job, pretti.Options{Order: q.ElementOrder})
	case q.IsSymmetric() && q.Distance == 0:
		return []string{"hash"}, engine.Do(ctx, job, engine.EqualJoin)
	case q.Op == question.Hamming:
		return []string{"prefix"}, engine.Do(ctx, job, func(run *engine.Run) { near.Hamming(run, q.Distance) })
	case q.AllowsMissing():
		err = engine.Do(ctx, job, func(run *engine.Run) { kernels = []string{near.Join(run, RuleOf(q))} })
		return kernels, err
	}
	stats, err := pivot.Join(ctx, job)
	return stats.Kernels, err
}

func runPTSJ(ctx context.Context, q question.Question, job sets.Job) error {
	opts := ptsj.Options{SignatureBits: q.SignatureBits}
	switch q.Op {
	case question.Within:
		return ptsj.SupersetJoin(ctx, job, opts)
	case question.Equal:
		return ptsj.EqualJoin(ctx, job, opts)
	case question.Hamming:
		return ptsj.HammingJoin(ctx, job, q.Distance, opts)
	}
	return ptsj.Join(ctx, job, opts)
}

// RuleOf returns what the sets of a pair must share, unless the operator is symmetric.
func RuleOf(q question.Question) near.Rule {
	slack := near.NewSlack(q.Missing, q.MinContainment)
	if q.IsOverlap() {
		slack = near.NewSlack(math.MaxInt, q.MinSimilarity)
	}
	return near.Rule{Slack: slack.Sharing(q.LeastShared()), IsOfUnion: q.Op == question.Jaccard}
}

// predicate returns the question's operator on two sets.
func predicate(q question.Question) func(r, s []uint32) bool {
	rule := RuleOf(q)
	switch q.Op {
	case question.Within:
		return func(r, s []uint32) bool { return rule.Holds(s, r) }
	case question.Equal:
		return slices.Equal
	case question.Hamming:
		return func(r, s []uint32) bool { return rel.Near(r, s, q.Distance) }
	}
	return rule.Holds
}

// NewStats returns the figures of a join that has not begun.
func NewStats(q question.Question) *question.Stats {
	return &question.Stats{Algorithm: q.Chosen(), Threads: sys.Threads(q.Threads), Vector: simd.Active().String()}
}

// noteKernels adds those that the figures lack.
func (j *BlockJoin) noteKernels(names ...string) {
	for _, name := range names {
		if !slices.Contains(j.Stats.Kernels, name) {
			j.Stats.Kernels = append(j.Stats.Kernels, name)
		}
	}
}
