package join

import (
	"context"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// counts is the number of pairs of each row of one side.
type counts struct{ byRow }

func (c counts) Answer(ctx context.Context, whole Part) (int64, error) {
	byRow, pairs, err := c.count(ctx, whole.BlockJoin)
	if err != nil {
		return 0, err
	}
	return pairs, c.Counts(c.ownTable(whole), byRow)
}

func (c counts) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	byRow, pairs, err := c.count(ctx, part.BlockJoin)
	var record []byte
	put, numbers := store(), part.Side(c.Side).Numbers
	for row, count := range byRow {
		if count > 0 {
			record = appendNumbers(record[:0], numbers[row], uint32(count))
			put(record)
		}
	}
	return pairs, err
}

func (c counts) Finish(_ context.Context, stored Stored) (int64, error) {
	return stored.Pairs, eachWithCounts(stored, c.Counts)
}

func (c counts) count(ctx context.Context, join *BlockJoin) (byRow []int64, pairs int64, err error) {
	if byRow, ok := join.CountSupports(ctx, c.Side); ok {
		for _, count := range byRow {
			pairs += count
		}
		return byRow, pairs, nil
	}
	tally := newTally(join, c.Side)
	pairs, err = join.Run(ctx, Consumer{NewSink: tally.newSink})
	return tally.sums(), pairs, err
}

// A tally counts the pairs of each row of a side, without going through them one by one.
type tally struct {
	side        question.Side
	rows        int
	otherCopies []uint32
	byThread    [][]uint32 // a count is at most a relation's rows
}

func newTally(join *BlockJoin, side question.Side) *tally {
	return &tally{side: side, rows: join.Side(side).Len(), otherCopies: join.Side(side.Other()).Copies}
}

func (t *tally) newSink() sets.Sink {
	counts := sys.Make[uint32](t.rows)
	t.byThread = append(t.byThread, counts)
	isOfS := t.side == question.S
	return func(b sets.Block) bool {
		if isOfS {
			b.R, b.S = b.S, b.R
		}
		others := uint32(engine.Count(b.S, t.otherCopies))
		for _, row := range b.R {
			counts[row] += others
		}
		return true
	}
}

func (t *tally) sums() []int64 {
	sums := sys.Make[int64](t.rows)
	for _, counts := range t.byThread {
		for row, count := range counts {
			sums[row] += int64(count)
		}
	}
	return sums
}
