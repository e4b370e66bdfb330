package reduce

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/scjoin/scjoin/internal/join/blockjoin"
	"github.com/scjoin/scjoin/internal/join/question"
	"github.com/scjoin/scjoin/internal/join/top"
)

// best keeps each row's best pairs, and gives those to another reducer. A part stores the best
// that it has, so that they sort by row and then from the best on:
//
//	the row
//	the part of the contained set that is missing, in 64 binary places, big-endian
//	the complement of the number of shared elements
//	the pair's own record
type best struct {
	Reducer
	base base
}

const rankSize = 4 + 8 + 4

func appendRank(dst []byte, row uint32, m top.Match) []byte {
	missing := uint64(math.MaxUint64)
	if m.Shared > 0 || m.Size == 0 { // fractions of 32-bit numbers differ within 64 places
		missing, _ = bits.Div64(uint64(m.Size-m.Shared), 0, uint64(max(m.Size, 1)))
	}
	dst = binary.BigEndian.AppendUint64(appendNumbers(dst, row), missing)
	return appendNumbers(dst, ^m.Shared)
}

func (b best) Needs() Needs {
	needs := b.Reducer.Needs()
	needs.EachRow, needs.Numbers = true, true
	needs.Finishes = needs.Finishes || needs.PairIDs
	return needs
}

func (b best) collect(ctx context.Context, join *blockjoin.Join) (*top.Collector, int64, error) {
	r, s, err := join.Sets()
	if err != nil {
		return nil, 0, err
	}
	collector := top.NewCollector(b.base.Question, r, s)
	pairs, err := join.Run(ctx, blockjoin.Consumer{NewSink: collector.NewSink})
	return collector, pairs, err
}

func (b best) Answer(ctx context.Context, whole Part) (int64, error) {
	collector, _, err := b.collect(ctx, whole.Join)
	if err != nil {
		return 0, err
	}
	whole.Narrow(collector.Blocks())
	return b.Reducer.Answer(ctx, whole)
}

func (b best) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	collector, pairs, err := b.collect(ctx, part.Join)
	if err != nil {
		return 0, err
	}
	var record []byte
	put, appendPair := store(), b.base.pairAppender(part)
	for row, number := range part.Side(b.base.Per).Numbers {
		for _, m := range collector.Best(uint32(row)) {
			r, s := collector.Pair(uint32(row), m)
			record = appendPair(appendRank(record[:0], number, m), r, s)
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
		if needed := b.recordOf(record[rankSize:]); needed != nil {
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
