package scjoin

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/join/nested"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/pivot"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/ptsj"
	"github.com/scjoin/scjoin/sets"
	"github.com/scjoin/scjoin/sigjoin"
)

// join runs the algorithm on the operator, and returns the kernels that it used.
func (o Options) join(ctx context.Context, job sets.Job) (kernels []string, err error) {
	if o.algorithm() == PTSJ && !o.usesFramework() {
		return nil, o.joinPTSJ(ctx, job)
	}
	if o.algorithm() == Nested {
		return nil, o.joinNested(ctx, job)
	}
	if o.op() == Within {
		job.R, job.S, job.SkipR, job.SkipS = job.S, job.R, job.SkipS, job.SkipR
		job.NewSink = blocks.Through(job.NewSink, blocks.Swap)
	}
	switch a, op := o.algorithm(), o.op(); {
	case o.usesFramework():
		return nil, sigjoin.Join(ctx, job, sigjoin.Options{Enumerator: o.Enumerator, SignatureBits: o.SignatureBits})
	case a == PRETTI:
		return nil, pretti.Join(ctx, job, pretti.Options{Order: o.ElementOrder})
	case a == PRETTIPlus:
		return nil, pretti.JoinPlus(ctx, job, pretti.Options{Order: o.ElementOrder})
	case op == Equal || op == Hamming && o.Distance == 0:
		return []string{"hash"}, engine.Do(ctx, job, equal.Join)
	case op == Hamming:
		return []string{"prefix"}, engine.Do(ctx, job, func(run *engine.Run) { near.Hamming(run, o.Distance) })
	case op != Contains && op != Within:
		return nil, unknownOp(op)
	case o.allowsMissing():
		return []string{"prefix"}, engine.Do(ctx, job, func(run *engine.Run) { near.Missing(run, o.slack()) })
	}
	stats, err := pivot.Join(ctx, job)
	return stats.Kernels, err
}

func (o Options) joinPTSJ(ctx context.Context, job sets.Job) error {
	opts := ptsj.Options{SignatureBits: o.SignatureBits}
	switch o.op() {
	case Within:
		return ptsj.SupersetJoin(ctx, job, opts)
	case Equal:
		return ptsj.EqualJoin(ctx, job, opts)
	case Hamming:
		return ptsj.HammingJoin(ctx, job, o.Distance, opts)
	case Contains:
		return ptsj.Join(ctx, job, opts)
	}
	return unknownOp(o.op())
}

func (o Options) joinNested(ctx context.Context, job sets.Job) error {
	match, err := o.predicate()
	if err != nil {
		return err
	}
	return engine.Do(ctx, job, func(run *engine.Run) { nested.Join(run, match) })
}

// predicate returns the operator on two sets.
func (o Options) predicate() (func(r, s []uint32) bool, error) {
	slack := o.slack()
	switch o.op() {
	case Contains:
		return func(r, s []uint32) bool { return rel.Lacks(r, s, slack.Of(len(s))) }, nil
	case Within:
		return func(r, s []uint32) bool { return rel.Lacks(s, r, slack.Of(len(r))) }, nil
	case Equal:
		return slices.Equal, nil
	case Hamming:
		return func(r, s []uint32) bool { return rel.Near(r, s, o.Distance) }, nil
	}
	return nil, unknownOp(o.op())
}
