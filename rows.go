package scjoin

import (
	"context"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A Side is one of a join's two relations.
type Side string

// The sides.
const (
	R Side = "r"
	S Side = "s"
)

// CountBy returns, for each row of one side, the number of pairs that it is in.
// It does not go through the pairs one by one.
func CountBy(ctx context.Context, r, s *sets.Relation, side Side, opts Options) (counts []int64, err error) {
	keep := func(_ *rel.Table, all []int64) error {
		counts = all
		return nil
	}
	_, err = opts.answer(ctx, r, s, question.CountBy, side, join.Output{Counts: keep})
	return counts, err
}

// Matched returns, in order, the rows of one side that are in at least one pair.
// The search for a row's pairs ends once it has one.
func Matched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return opts.rows(ctx, r, s, question.Matched, side)
}

// Unmatched returns, in order, the rows of one side that Matched does not.
func Unmatched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return opts.rows(ctx, r, s, question.Unmatched, side)
}

// Maximal returns, in order, the rows that have no proper superset in r. Of rows
// with equal sets, it returns the first. The options may choose the algorithm and
// the threads, but not change the question.
func Maximal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return opts.rows(ctx, r, r, question.Maximal, "")
}

// Minimal is Maximal for the rows that have no proper subset.
func Minimal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return opts.rows(ctx, r, r, question.Minimal, "")
}

func (o Options) rows(ctx context.Context, r, s *sets.Relation, result question.Result, side Side) (rows []int, err error) {
	keep := func(_ *rel.Table, all []int) error {
		rows = all
		return nil
	}
	_, err = o.answer(ctx, r, s, result, side, join.Output{Rows: keep})
	return rows, err
}
