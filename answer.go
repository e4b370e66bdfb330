package scjoin

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/message"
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

	q.Carries = r.Dict().Carries() || s.Dict().Carries()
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

// checkColumns reports a column that the conditions name, and that a side was not read with.
func checkColumns(q question.Question, side question.Side, r *rel.Relation) error {
	values, lists := q.Columns(side)
	if q.Unique && side != q.Contained() {
		lists = append(lists, question.Operand{Text: rel.CountsColumn, Place: message.Of("{Unique}")})
	}
	for _, column := range append(values, lists...) {
		if r.Flat().Len() > 0 && !slices.Contains(r.Dict().Columns(), column.Text) {
			return fail.Argument("%v: the relation does not carry what that needs; "+
				"read it with {Columns}, {Lists} or {CountValues}", column.Place)
		}
	}
	return nil
}
