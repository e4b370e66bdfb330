package scjoin

import (
	"context"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A Side is one of a join's two relations.
type Side = question.Side

// The sides.
const (
	R = question.R
	S = question.S
)

// CountBy returns, for each row of one side, the number of pairs that it is in.
// It does not go through the pairs one by one.
func CountBy(ctx context.Context, r, s *sets.Relation, side Side, opts Options) (counts []int64, err error) {
	keep := func(_ *rel.Table, all []int64) error {
		counts = all
		return nil
	}
	_, err = answer(ctx, r, s, opts, question.CountBy, side, join.Output{Counts: keep})
	return counts, err
}

// Matched returns, in order, the rows of one side that are in at least one pair.
// The search for a row's pairs ends once it has one.
func Matched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return findRows(ctx, r, s, opts, question.Matched, side)
}

// Unmatched returns, in order, the rows of one side that Matched does not.
func Unmatched(ctx context.Context, r, s *sets.Relation, side Side, opts Options) ([]int, error) {
	return findRows(ctx, r, s, opts, question.Unmatched, side)
}

// Maximal returns, in order, the rows that have no proper superset in r. Of rows
// with equal sets, it returns the first. The options may choose the algorithm and
// the threads, but not change the question.
func Maximal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return findRows(ctx, r, r, opts, question.Maximal, "")
}

// Minimal is Maximal for the rows that have no proper subset.
func Minimal(ctx context.Context, r *sets.Relation, opts Options) ([]int, error) {
	return findRows(ctx, r, r, opts, question.Minimal, "")
}

func findRows(ctx context.Context, r, s *sets.Relation, o Options, result question.Result, side Side) (rows []int, err error) {
	keep := func(_ *rel.Table, all []int) error {
		rows = all
		return nil
	}
	_, err = answer(ctx, r, s, o, result, side, join.Output{Rows: keep})
	return rows, err
}
