package scjoin

import (
	"context"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
	"github.com/scjoin/scjoin/sets"
)

// leastSortBuffer is the number of pairs that one part may always hold: 32 MiB.
// Tests lower it.
var leastSortBuffer int64 = 1 << 23

// sorted delivers the pairs in order. It counts the pairs of each row of R, and then
// joins as many rows at a time as fit in a buffer. The buffer is at least as large
// as S, so that preparing S again for each part costs less than the part's pairs.
func (q *query) sorted(ctx context.Context, sink sets.Sink) (delivered int64, err error) {
	if sink == nil {
		return 0, errNoCallback
	}
	progress := q.Progress
	q.Progress = nil
	counts, total, err := q.countBy(ctx, R)
	if err != nil {
		return 0, err
	}
	room := max(leastSortBuffer, int64(q.s.Flat().Len()+len(q.s.Flat().Elems)))
	if q.Limit > 0 {
		room, total = min(room, q.Limit), min(total, q.Limit)
	}
	buffer := mem.Make[uint32](int(min(room, total)))
	for from, to := 0, 0; delivered < total; from = to {
		// Each row's count becomes the place of its first pair.
		var size int64
		for ; to < len(counts) && (size == 0 || size+counts[to] <= room); to++ {
			counts[to], size = size, size+counts[to]
		}
		buffer = mem.Resize(buffer, int(size))
		if err := q.fill(ctx, buffer, counts, from, to); err != nil {
			return delivered, err
		}
		for r, start := from, int64(0); r < to && delivered < total; r, start = r+1, counts[r] {
			row := buffer[start:min(counts[r], start+total-delivered)]
			delivered += int64(len(row))
			if len(row) > 0 && (ctx.Err() != nil || !sink(sets.Block{R: []uint32{uint32(r)}, S: row})) {
				return delivered, ctx.Err()
			}
		}
		if progress != nil {
			progress(float64(delivered) / float64(total))
		}
	}
	return delivered, nil
}

// fill puts the matches of some rows of R into buffer, in order. It moves each
// row's cursor from the start of its matches to their end.
func (q *query) fill(ctx context.Context, buffer []uint32, cursors []int64, from, to int) error {
	scatter := func(b sets.Block) bool {
		for _, r := range b.R {
			end := atomic.AddInt64(&cursors[r], int64(len(b.S)))
			copy(buffer[end-int64(len(b.S)):], b.S)
		}
		return true
	}
	if _, err := q.run(ctx, sets.Job{NewSink: func() sets.Sink { return scatter }}, from, to); err != nil {
		return err
	}
	sorters := make([]simd.Sorter, q.Threads)
	par.Each(q.Threads, to-from, func(worker, i int) bool {
		var start int64
		if i > 0 {
			start = cursors[from+i-1]
		}
		sorters[worker].Set(buffer[start:cursors[from+i]])
		return ctx.Err() == nil
	})
	return ctx.Err()
}
