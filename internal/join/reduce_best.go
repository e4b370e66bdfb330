package join

import (
	"context"

	"github.com/scjoin/scjoin/internal/question"
)

// best keeps each row's best pairs, and gives those to another reducer. A part stores the best
// that it has, so that they sort by row and then from the best on:
//
//	the row
//	the part of the contained set that is missing, in 64 binary places, big-endian
//	the complement of the number of shared elements
//	the pair's own record
//
// Under a ranking, its keys stand in place of the two in the middle, and the record ends with where the pair's starts.
type best struct {
	Reducer
	base base
}

const rankSize = 4 + 8 + 4

func (b best) Needs() Needs {
	needs := b.Reducer.Needs()
	needs.EachRow, needs.Numbers = true, true
	needs.Finishes = needs.Finishes || needs.PairIDs
	return needs
}

func (b best) newCollector(ctx context.Context, join *BlockJoin) (*topCollector, error) {
	q := b.base.Question
	if q.IsRanked() {
		keys, err := join.ranking(ctx)
		return newRankedCollector(q, join.Side(q.Per).Len(), keys), err
	}
	r, s, err := join.Sets(ctx)
	if err != nil {
		return nil, err
	}
	return newTopCollector(q, r, s), nil
}

// pairIn returns the pair's own record.
func (b best) pairIn(record []byte) []byte {
	if !b.base.IsRanked() {
		return record[rankSize:]
	}
	end := len(record) - 4
	return record[numberAt(record[end:], 0):end]
}

func (b best) collect(ctx context.Context, join *BlockJoin) (*topCollector, int64, error) {
	collector, err := b.newCollector(ctx, join)
	if err != nil {
		return nil, 0, err
	}
	pairs, isDone, err := join.searchBest(ctx, collector)
	if !isDone && err == nil {
		pairs, err = join.Run(ctx, Consumer{NewSink: collector.NewSink})
	}
	return collector, pairs, err
}

func (b best) Answer(ctx context.Context, whole Part) (int64, error) {
	collector, _, err := b.collect(ctx, whole.BlockJoin)
	if err != nil {
		return 0, err
	}
	whole.Narrow(collector.Blocks())
	return b.Reducer.Answer(ctx, whole)
}

func (b best) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	collector, pairs, err := b.collect(ctx, part.BlockJoin)
	if err != nil {
		return 0, err
	}
	var record []byte
	put, appendPair := store(), b.base.pairAppender(part)
	for row, number := range part.Side(b.base.Per).Numbers {
		for _, m := range collector.Best(uint32(row)) {
			r, s := collector.Pair(uint32(row), m)
			record = collector.AppendRank(appendNumbers(record[:0], number), uint32(row), m)
			start := uint32(len(record))
			record = appendPair(record, r, s)
			if b.base.IsRanked() {
				record = appendNumbers(record, start)
			}
			put(record)
		}
	}
	return pairs, nil
}

func (b best) Rounds(bool) []Round { return []Round{b.keepBest} }

// keepBest turns the first records of each row into those of the other reducer.
func (b best) keepBest(_ int64, sorted Records, put Put) (pairs int64, err error) {
	var (
		row   uint32
		taken int
	)
	err = sorted(func(record []byte) error {
		if RowOf(record) != row {
			row, taken = RowOf(record), 0
		}
		if taken == b.base.Top {
			return nil
		}
		taken++
		pairs++
		if needed := b.recordOf(b.pairIn(record)); needed != nil {
			put(needed)
		}
		return nil
	})
	return pairs, err
}

// PairRowsAt returns where a pair's two rows start in the records that a part stores for a question,
// and whether those have any.
func PairRowsAt(q question.Question) (start int, hasPairs bool) {
	if q.Top > 0 {
		return rankSize + pairNumbersSize, true
	}
	return pairNumbersSize, q.Result == question.Pairs
}
