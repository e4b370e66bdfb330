package join

import (
	"context"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// sortRoom returns how many pairs are sorted at a time. If the memory allows, that is at least
// the size of S, so that preparing S again for each part costs less than the part's pairs.
func (p *pairs) sortRoom(s *rel.Flat) int64 {
	const (
		usualRoom     = 1 << 23
		bytesEachPair = 4
		shareOfMemory = 8
	)
	room := max(usualRoom, s.Len()+len(s.Elems))
	return p.limited(int64(sys.BufferSize(p.Memory, shareOfMemory*bytesEachPair, 1, room)))
}

// sorted delivers the pairs of the first so many rows of R in order, up to the limit. It counts
// the pairs of each row, and then joins as many rows at a time as fit in a buffer.
func (p *pairs) sorted(ctx context.Context, join *BlockJoin, rows int, sink sets.Sink) (delivered int64, err error) {
	if sink == nil {
		return 0, ErrNoCallback
	}
	tally := newTally(join, question.R)
	total, err := join.RunRows(ctx, Consumer{NewSink: tally.newSink}, 0, rows)
	if err != nil {
		return 0, err
	}
	total = p.limited(total)
	counts, room := tally.sums()[:rows], p.sortRoom(join.S.Sets.Flat())
	buffer := sys.Make[uint32](int(min(room, total)))
	for from, to := 0, 0; delivered < total; from = to {
		// Each row's count becomes the place of its first pair.
		var size int64
		for ; to < len(counts) && (size == 0 || size+counts[to] <= room); to++ {
			counts[to], size = size, size+counts[to]
		}
		buffer = sys.Resize(buffer, int(size))
		if err := fill(ctx, join, buffer, counts, from, to); err != nil {
			return delivered, err
		}
		for r, start := from, int64(0); r < to && delivered < total; r, start = r+1, counts[r] {
			row := buffer[start:min(counts[r], start+total-delivered)]
			delivered += int64(len(row))
			if len(row) > 0 && (ctx.Err() != nil || !sink(sets.Block{R: []uint32{uint32(r)}, S: row})) {
				return delivered, ctx.Err()
			}
		}
		if join.Progress != nil {
			join.Progress(float64(delivered) / float64(total))
		}
	}
	return delivered, nil
}

// fill puts the matches of some rows of R into buffer, in order. It moves each
// row's cursor from the start of its matches to their end.
func fill(ctx context.Context, join *BlockJoin, buffer []uint32, cursors []int64, from, to int) error {
	scatter := func(b sets.Block) bool {
		for _, r := range b.R {
			end := atomic.AddInt64(&cursors[r], int64(len(b.S)))
			copy(buffer[end-int64(len(b.S)):], b.S)
		}
		return true
	}
	if _, err := join.RunRows(ctx, Consumer{NewSink: func() sets.Sink { return scatter }}, from, to); err != nil {
		return err
	}
	sorters := make([]simd.Sorter, join.Threads())
	sys.ParallelFor(join.Threads(), to-from, func(worker, i int) bool {
		var start int64
		if i > 0 {
			start = cursors[from+i-1]
		}
		sorters[worker].Set(buffer[start:cursors[from+i]])
		return ctx.Err() == nil
	})
	return ctx.Err()
}
