package scjoin

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// answer gives one kind of result to an output, and returns the number of pairs. Every call of
// this package that joins two relations comes here.
func answer(
	ctx context.Context, r, s *sets.Relation, o Options, result question.Result, side Side, out join.Output,
) (int64, error) {
	q, err := question.New(o, result, side)
	if err := cmp.Or(fail.Context(ctx), err, engine.Check(r, s, o.Threads)); err != nil {
		return 0, err
	}
	if q.Self && r != s {
		return 0, fail.Option("Self", "it needs the same relation on both sides")
	}
	q.Keyed = r.MayHaveKeys() || s.MayHaveKeys()

	q.Folding = max(r.Dict().Folding(), s.Dict().Folding())
	if err := cmp.Or(checkColumns(q, question.R, r), checkColumns(q, question.S, s)); err != nil {
		return 0, err
	}
	job := join.InMemory{Question: q, Setting: join.Setting{Output: out}}
	stats, err := job.Answer(ctx, rel.Numbered(r), rel.Numbered(s))
	if err != nil {
		return 0, err
	}
	if o.Stats != nil {
		*o.Stats = stats
	}
	return stats.Pairs, nil
}

func checkColumns(q question.Question, side question.Side, r *rel.Relation) error {
	if r.Len() == 0 {
		return nil
	}
	return q.CheckColumns(side, r.Columns().Schema)
}
