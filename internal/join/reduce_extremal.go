package join

import (
	"context"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
)

// extremal is the maximal or the minimal rows: those that no rival beats. A rival beats a row that
// it pairs with if their sets differ, or if it comes first.
type extremal struct{ matched }

// Answer keeps the first row of each set. Among those, any rival beats a row, unless a meaning makes them equal.
func (e *extremal) Answer(ctx context.Context, whole Part) (pairs int64, err error) {
	if !e.HasConditions() {
		if rows, ok := whole.FindFewExtremal(ctx); ok {
			return int64(whole.R.Len() - len(rows)), e.Rows(e.ownTable(whole), rows)
		}
	}
	firsts := engine.Firsts(whole.R.Sets.Flat(), whole.Threads())
	distinct, beaten := whole.With(e.Question, whole.R.Sets.Select(firsts)), newMarks(len(firsts))
	var beats filter
	if e.HasConditions() {
		if beats, err = e.byMeaning(ctx, distinct); err != nil {
			return 0, err
		}
	}
	if pairs, err = e.mark(ctx, distinct, beaten, beats); err != nil {
		return 0, err
	}
	rows := beaten.rows(false)
	for i, row := range rows {
		rows[i] = int(firsts[row])
	}
	return pairs, e.Rows(e.ownTable(whole), rows)
}

// Reduce goes by the sizes of the sets: where one contains the other, they differ if those do.
func (e *extremal) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	if e.HasConditions() {
		beats, err := e.byMeaning(ctx, part.BlockJoin)
		if err != nil {
			return 0, err
		}
		return e.reduce(ctx, part, store, beats)
	}
	own, other := part.Side(e.Side), part.Side(e.Side.Other())
	ownSets, otherSets := own.Sets.Flat(), other.Sets.Flat()
	return e.reduce(ctx, part, store, func(beaten, rows, rivals []uint32) []uint32 {
		smallest, largest := math.MaxInt, 0
		for _, rival := range rivals {
			smallest = min(smallest, otherSets.Size(rival))
			largest = max(largest, otherSets.Size(rival))
		}
		for _, row := range rows {
			size := ownSets.Size(row)
			if smallest != size || largest != size || other.Numbers[rivals[0]] < own.Numbers[row] {
				beaten = append(beaten, row)
			}
		}
		return beaten
	})
}

// byMeaning returns the filter for sets whose codes do not tell whether they are equal.
func (e *extremal) byMeaning(ctx context.Context, join *BlockJoin) (filter, error) {
	areEqual, err := join.Equality(ctx)
	own, other := join.Side(e.Side), join.Side(e.Side.Other())
	return func(beaten, rows, rivals []uint32) []uint32 {
		for _, row := range rows {
			differs := func(rival uint32) bool {
				return !areEqual(question.Pick(e.Side, row, rival), question.Pick(e.Side, rival, row))
			}
			if other.Number(rivals[0]) < own.Number(row) || slices.ContainsFunc(rivals, differs) {
				beaten = append(beaten, row)
			}
		}
		return beaten
	}, err
}
