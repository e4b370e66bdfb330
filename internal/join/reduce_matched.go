package join

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// matched is the rows of one side that are in a pair, or those that are in none. A row is settled
// by its first pair, and the whole join once all rows are.
type matched struct {
	byRow
	settled     []uint64 // a bit for each row that an earlier part has settled, as far as memory allows
	settledRows int64    // with their copies
}

// A filter returns those of a block's own rows that the others settle. It may reuse dst.
type filter func(dst, own, others []uint32) []uint32

func (m *matched) Answer(ctx context.Context, whole Part) (int64, error) {
	marks := newMarks(whole.Side(m.Side).Len())
	pairs, err := m.mark(ctx, whole.BlockJoin, marks, nil)
	if err != nil {
		return 0, err
	}
	return pairs, m.Rows(m.ownTable(whole), marks.rows(m.Result == question.Matched))
}

func (m *matched) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	return m.reduce(ctx, part, store, nil)
}

func (m *matched) reduce(ctx context.Context, part Part, store Store, settles filter) (int64, error) {
	own := part.Side(m.Side)
	marks := newMarks(own.Len())
	for row, number := range own.Numbers {
		if m.isSettled(number) {
			marks.add([]uint32{uint32(row)})
		}
	}
	if marks.left.Load() == 0 {
		return 0, nil
	}
	pairs, err := m.mark(ctx, part.BlockJoin, marks, settles)
	if err != nil {
		return 0, err
	}

	var record []byte
	put := store()
	for row, number := range own.Numbers {
		if !marks.has(uint32(row)) || m.isSettled(number) {
			continue
		}
		record = appendNumbers(record[:0], number, 1)
		put(record)
		if m.settle(number) {
			m.settledRows += engine.Count([]uint32{uint32(row)}, own.Copies)
		}
	}
	if part.OwnRows > 0 && m.settledRows == part.OwnRows {
		return pairs, ErrEnough
	}
	return pairs, nil
}

func (m *matched) isSettled(number uint32) bool {
	return int(number/64) < len(m.settled) && m.settled[number/64]>>(number%64)&1 != 0
}

// settle remembers a row, and reports whether there was room to.
func (m *matched) settle(number uint32) bool {
	const shareOfMemory, wordSize, leastWords = 16, 8, 1 << 10
	word := int(number / 64)
	if word >= sys.BufferSize(m.Memory, shareOfMemory*wordSize, leastWords, math.MaxInt) {
		return false
	}
	m.settled = append(m.settled, make([]uint64, max(0, word+1-len(m.settled)))...)
	m.settled[word] |= 1 << (number % 64)
	return true
}

// mark marks the rows that have a pair which the filter, if there is one, lets through.
func (m *matched) mark(ctx context.Context, join *BlockJoin, marks *marks, settles filter) (int64, error) {
	newSink := func() sets.Sink {
		var kept []uint32
		return func(b sets.Block) bool {
			own, others := split(b, m.Side)
			if settles != nil {
				kept = settles(kept[:0], own, others)
				own = kept
			}
			return marks.add(own)
		}
	}
	return join.Run(ctx, Consumer{NewSink: newSink, Skip: marks.has, SkipSide: m.Side})
}

func (m *matched) Finish(_ context.Context, stored Stored) (int64, error) {
	wantsPairs := m.Result == question.Matched
	return stored.Pairs, eachWithCounts(stored, func(part *rel.Table, counts []int64) error {
		var rows []int
		for row, count := range counts {
			if (count > 0) == wantsPairs {
				rows = append(rows, row)
			}
		}
		return m.Rows(part, rows)
	})
}

// marks is a bit for each of some rows. It is safe for concurrent use.
type marks struct {
	words []atomic.Uint64
	len   int
	left  atomic.Int64 // rows without a mark
}

func newMarks(rows int) *marks {
	m := &marks{words: make([]atomic.Uint64, rows/64+1), len: rows}
	m.left.Store(int64(rows))
	return m
}

func (m *marks) has(row uint32) bool { return m.words[row/64].Load()>>(row%64)&1 != 0 }

// add marks some rows. It returns false if those were the last.
func (m *marks) add(rows []uint32) bool {
	var fresh int64
	for _, row := range rows {
		if bit := uint64(1) << (row % 64); !m.has(row) && m.words[row/64].Or(bit)&bit == 0 {
			fresh++
		}
	}
	return fresh == 0 || m.left.Add(-fresh) > 0
}

// rows returns the rows that have a mark, or those that have none.
func (m *marks) rows(isMarked bool) []int {
	size := int(m.left.Load())
	if isMarked {
		size = m.len - size
	}
	rows := sys.Make[int](size)[:0]
	for row := range m.len {
		if m.has(uint32(row)) == isMarked {
			rows = append(rows, row)
		}
	}
	return rows
}
