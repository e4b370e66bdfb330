package join

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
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

// An Algorithm is a way to compute a join. All give the same pairs.
type Algorithm string

// The algorithms, as package scjoin describes them.
const (
	Auto       Algorithm = "auto"
	Pivot      Algorithm = "pivot"
	PTSJ       Algorithm = "ptsj"
	PRETTIPlus Algorithm = "pretti+"
	PRETTI     Algorithm = "pretti"
	SHJ        Algorithm = "shj"
	Nested     Algorithm = "nested"
)

// A Method is how two blocks are joined. It never changes the answer.
type Method struct {
	Algorithm     Algorithm
	Enumerator    enum.Method
	SignatureBits int
	ElementOrder  pretti.Order
	Threads       int // zero means all processors
}

// Chosen returns the algorithm that runs, which is never Auto.
func (m Method) Chosen() Algorithm {
	switch {
	case cmp.Or(m.Algorithm, Auto) != Auto:
		return m.Algorithm
	case m.Enumerator != "":
		return SHJ
	}
	return Pivot
}

// usesFramework reports whether the join is package sigjoin's.
func (m Method) usesFramework() bool {
	return m.Chosen() == SHJ || m.Chosen() == PTSJ && cmp.Or(m.Enumerator, enum.ByPatricia) != enum.ByPatricia
}

// Check reports a value that is out of range, or that does not suit the question.
func (m Method) Check(q question.Question) error {
	a := m.Chosen()
	isGeneral := a == Pivot || a == Nested
	switch {
	case !slices.Contains([]Algorithm{Pivot, PTSJ, PRETTIPlus, PRETTI, SHJ, Nested}, a):
		return fail.Option("Algorithm", "unknown algorithm %q", a)
	case m.Threads < 0:
		return fail.Negative("Threads")
	case q.AllowsMissing() && !isGeneral:
		return fail.Option("Algorithm", "the algorithm %s cannot allow missing elements; use auto", a)
	case !q.IsContainment() && !isGeneral && (a != PTSJ || m.usesFramework()):
		return fail.Option("Algorithm", "the algorithm %s cannot do the operator %s; use auto", a, q.Op)
	case (m.Enumerator != "" || m.SignatureBits != 0) && a != SHJ && a != PTSJ:
		return fail.Option("Algorithm", "an enumerator or a signature length needs the algorithm shj or ptsj, not %s", a)
	case m.ElementOrder != "" && a != PRETTI && a != PRETTIPlus:
		return fail.Option("ElementOrder", "an element order needs the algorithm pretti or pretti+, not %s", a)
	}
	return engine.CheckSignatureBits(m.SignatureBits)
}

// run runs the algorithm on the question's operator, and returns the kernels that it used.
func (m Method) run(ctx context.Context, q question.Question, job sets.Job) (kernels []string, err error) {
	a := m.Chosen()
	if a == PTSJ && !m.usesFramework() {
		return nil, m.runPTSJ(ctx, q, job)
	}
	if a == Nested {
		return nil, engine.Do(ctx, job, func(run *engine.Run) { nestedJoin(run, predicate(q)) })
	}
	if q.Op == question.Within {
		job.R, job.S = job.S, job.R
		job.SkipR, job.SkipS = job.SkipS, job.SkipR
		job.NewSink = engine.Through(job.NewSink, engine.Swap)
	}
	switch {
	case m.usesFramework():
		return nil, sigjoin.Join(ctx, job, sigjoin.Options{Enumerator: m.Enumerator, SignatureBits: m.SignatureBits})
	case a == PRETTI:
		return nil, pretti.Join(ctx, job, pretti.Options{Order: m.ElementOrder})
	case a == PRETTIPlus:
		return nil, pretti.JoinPlus(ctx, job, pretti.Options{Order: m.ElementOrder})
	case !q.IsContainment() && q.Distance == 0:
		return []string{"hash"}, engine.Do(ctx, job, engine.EqualJoin)
	case q.Op == question.Hamming:
		return []string{"prefix"}, engine.Do(ctx, job, func(run *engine.Run) { near.Hamming(run, q.Distance) })
	case q.AllowsMissing():
		return []string{"prefix"}, engine.Do(ctx, job, func(run *engine.Run) { near.Missing(run, slackOf(q)) })
	}
	stats, err := pivot.Join(ctx, job)
	return stats.Kernels, err
}

func (m Method) runPTSJ(ctx context.Context, q question.Question, job sets.Job) error {
	opts := ptsj.Options{SignatureBits: m.SignatureBits}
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

func slackOf(q question.Question) near.Slack { return near.NewSlack(q.Missing, q.MinContainment) }

// predicate returns the question's operator on two sets.
func predicate(q question.Question) func(r, s []uint32) bool {
	slack := slackOf(q)
	switch q.Op {
	case question.Within:
		return func(r, s []uint32) bool { return rel.Lacks(s, r, slack.Of(len(r))) }
	case question.Equal:
		return slices.Equal
	case question.Hamming:
		return func(r, s []uint32) bool { return rel.Near(r, s, q.Distance) }
	}
	return func(r, s []uint32) bool { return rel.Lacks(r, s, slack.Of(len(s))) }
}

// Stats is scjoin.Stats.
type Stats struct {
	Pairs     int64
	Algorithm Algorithm
	Threads   int
	Vector    string
	Kernels   []string
}

// NewStats returns the figures of a join that has not begun.
func (m Method) NewStats() *Stats {
	return &Stats{Algorithm: m.Chosen(), Threads: sys.Threads(m.Threads), Vector: simd.Active().String()}
}

func (s *Stats) addKernels(names ...string) {
	for _, name := range names {
		if !slices.Contains(s.Kernels, name) {
			s.Kernels = append(s.Kernels, name)
		}
	}
}
