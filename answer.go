package scjoin

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/front"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

func (o Options) split(result question.Result, side Side) (question.Question, join.Method, error) {
	return front.Options[Op, Side, Algorithm, Stats](o).Split(result, side)
}

// answer gives one kind of result to an output, and returns the number of pairs. Every call of
// this package that joins two relations comes here.
func (o Options) answer(ctx context.Context, r, s *sets.Relation, result question.Result, side Side, out join.Output) (int64, error) {
	q, method, err := o.split(result, side)
	if err := cmp.Or(fail.Context(ctx), err, engine.Check(r, s, o.Threads)); err != nil {
		return 0, err
	}
	if q.Self && r != s {
		return 0, fail.Option("Self", "it needs the same relation on both sides")
	}
	rSets, sSets := r, s
	q.Keyed = rSets.MayHaveKeys() || sSets.MayHaveKeys()

	q.Carries = rSets.Dict().Carries() || sSets.Dict().Carries()
	if err := cmp.Or(checkColumns(q, question.R, rSets), checkColumns(q, question.S, sSets)); err != nil {
		return 0, err
	}
	job := join.InMemory{Question: q, Method: method, Setting: join.Setting{Output: out}, Progress: o.Progress}
	stats, err := job.Answer(ctx, rel.Numbered(rSets), rel.Numbered(sSets))
	if err != nil {
		return 0, err
	}
	if o.Stats != nil {
		*o.Stats = Stats(front.StatsOf[Algorithm](stats))
	}
	return stats.Pairs, nil
}

// checkColumns reports a column that the conditions name, and that a side was not read with.
func checkColumns(q question.Question, side question.Side, r *rel.Relation) error {
	values, lists := q.Columns(side)
	if q.Conditions != nil && q.Conditions.Unique && side != q.Contained() {
		lists = append(lists, question.Operand{Text: rel.CountsColumn, Place: "`Unique`"})
	}
	for _, column := range append(values, lists...) {
		if r.Flat().Len() > 0 && !slices.Contains(r.Dict().Columns(), column.Text) {
			return fail.Argument("%s: the relation does not carry what that needs; read it with `Columns`, `Lists` or `CountValues`", column.Place)
		}
	}
	return nil
}
