package scjoin

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/internal/join/blockjoin"
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/front"
	"github.com/scjoin/scjoin/internal/join/inmemory"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/join/reduce"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/sets"
)

func (o Options) split(result question.Result, side Side) (question.Question, blockjoin.Method, error) {
	return front.Options[Op, Side, Algorithm, Stats](o).Split(result, side)
}

// answer gives one kind of result to an output, and returns the number of pairs. Every call of
// this package that joins two relations comes here.
func (o Options) answer(ctx context.Context, r, s *sets.Relation, result question.Result, side Side, out reduce.Output) (int64, error) {
	q, method, err := o.split(result, side)
	if err := cmp.Or(fail.Context(ctx), err, engine.Check(r, s, o.Threads)); err != nil {
		return 0, err
	}
	if q.Self && r != s {
		return 0, fail.Option("Self", "it needs the same relation on both sides")
	}
	rSets, sSets := (*rel.Relation)(r), (*rel.Relation)(s)
	q.Keyed = rSets.MayHaveKeys() || sSets.MayHaveKeys()

	job := inmemory.Job{Question: q, Method: method, Setting: reduce.Setting{Output: out}, Progress: o.Progress}
	stats, err := job.Answer(ctx, table.Numbered(rSets), table.Numbered(sSets))
	if err != nil {
		return 0, err
	}
	if o.Stats != nil {
		*o.Stats = Stats(front.StatsOf[Algorithm](stats))
	}
	return stats.Pairs, nil
}
