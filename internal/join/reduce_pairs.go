package join

import (
	"cmp"
	"context"
	"errors"
	"sort"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// pairs is the pairs themselves. They are delivered as they are found. Those that must be sorted,
// or must outlast the process, are stored first, as records of:
//
//	the number of r, and that of s
//	the row r and the row s, as package rel encodes them; the sets are empty unless they are needed
type pairs struct {
	base
	lastNeeded uint32 // of the rows of R; a sort with a limit needs none after it
}

const pairNumbersSize = 8

func (p *pairs) Needs() Needs {
	return Needs{EachRow: true, Numbers: p.Self, PairIDs: true, Finishes: p.Sort || p.IsDurable}
}

func (p *pairs) Answer(ctx context.Context, whole Part) (int64, error) {
	newSink := p.Pairs(whole.Tables())
	switch {
	case newSink == nil:
		return 0, ErrNoCallback
	case p.Sort:
		return p.sorted(ctx, whole.BlockJoin, whole.R.Len(), newSink())
	}
	return withoutEnough(p.runToLimit(ctx, whole, Consumer{NewSink: newSink}))
}

func (p *pairs) Reduce(ctx context.Context, part Part, store Store) (int64, error) {
	switch {
	case p.Sort && p.Limit > 0:
		return p.storeFirst(ctx, part, store)
	case p.Needs().Finishes:
		return p.runToLimit(ctx, part, Consumer{NewSink: p.storing(ctx, part, store)})
	}
	newSink := p.Pairs(part.Tables())
	if newSink == nil {
		return 0, ErrNoCallback
	}
	var isStopped atomic.Bool
	found, err := p.runToLimit(ctx, part, Consumer{NewSink: engine.Through(newSink, engine.Watch(&isStopped))})
	if isStopped.Load() {
		return found, ErrStopped
	}
	return found, err
}

// storeFirst stores only as many pairs as the limit, in their order.
func (p *pairs) storeFirst(ctx context.Context, part Part, store Store) (int64, error) {
	numbers := part.R.Numbers
	rows := sort.Search(len(numbers), func(row int) bool { return numbers[row] > p.lastNeeded })
	if rows == 0 {
		return 0, nil
	}
	var last uint32
	sink := p.storing(ctx, part, store)()
	found, err := p.sorted(ctx, part.BlockJoin, rows, func(b sets.Block) bool {
		last = numbers[b.R[0]]
		return sink(b)
	})
	if found == p.Limit {
		p.lastNeeded = last
	}
	return found, err
}

// storing returns what makes the sinks that store each pair.
func (p *pairs) storing(ctx context.Context, part Part, store Store) func() sets.Sink {
	appendPair := p.pairAppender(part)
	return func() sets.Sink {
		var record []byte
		put := store()
		return func(b sets.Block) bool {
			for _, r := range b.R {
				for _, s := range b.S {
					record = appendPair(record[:0], r, s)
					if !put(record) {
						return false
					}
				}
				if ctx.Err() != nil {
					return false
				}
			}
			return true
		}
	}
}

// pairAppender returns the function that appends the record of one of a part's pairs.
func (b base) pairAppender(part Part) func(dst []byte, r, s uint32) []byte {
	rowAppender := func(t *rel.Table) func(dst []byte, row uint32) []byte {
		setOf, entries := func(uint32) []uint32 { return nil }, rel.Entries{}
		if b.NeedSets {
			setOf, entries = t.Relation().Flat().Row, t.Relation().Dict().Entries()
		}
		cells := t.Columns().Cells
		return func(dst []byte, row uint32) []byte {
			dst = rel.AppendSet(rel.AppendID(dst, t.IDs(), int(row)), setOf(row), entries)
			return rel.AppendCells(dst, cells, int(row))
		}
	}
	rTable, sTable := part.Tables()
	appendR, appendS := rowAppender(rTable), rowAppender(sTable)
	return func(dst []byte, r, s uint32) []byte {
		dst = appendNumbers(dst, part.R.Numbers[r], part.S.Numbers[s])
		return appendS(appendR(dst, r), s)
	}
}

func (*pairs) recordOf(pair []byte) []byte { return pair }

func (p *pairs) Finish(ctx context.Context, stored Stored) (int64, error) {
	const shareOfMemory, mostWaiting = 8, 1 << 20 // bytes of records
	room := sys.BufferSize(p.Memory, shareOfMemory, 0, mostWaiting)
	waiting := newDelivery(stored)
	var taken int64
	err := stored.Records(p.Sort)(func(record []byte) error {
		waiting.add(record)
		taken++
		if taken == p.Limit {
			return ErrEnough
		}
		if waiting.bytes <= room {
			return nil
		}
		full := waiting
		waiting = newDelivery(stored)
		return cmp.Or(full.send(p.Pairs), ctx.Err())
	})
	if err == nil || errors.Is(err, ErrEnough) {
		err = waiting.send(p.Pairs)
	}
	return p.limited(stored.Pairs), err
}
