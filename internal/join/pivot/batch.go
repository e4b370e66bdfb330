package pivot

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A batch is the signed elements of some rows, end to end, so that kernels can take many rows at once.
type batch struct {
	rel.Flat          // only to be read: it may be part of a relation
	owners   []uint32 // by element, from the first row's on: its row. It has simd.Slack to spare.
	selected rel.Flat // backs Flat otherwise
}

// A batch ends at either limit.
const (
	batchRows     = 256
	batchElements = 1024
)

// A source is the rows that batches are made of.
type source struct {
	*rel.Flat
	picked []uint32          // if not nil, the rows to take in place of all
	skip   func(uint32) bool // if not nil, tells the rows to take as empty
}

func (s source) row(i uint32) []uint32 {
	if s.skip != nil && s.skip(i) {
		return nil
	}
	return s.Row(rowAt(s.picked, i))
}

// fill takes the first of the rows from..to and as many more as fit, and stores their signatures in sigs.
func (b *batch) fill(sigs []uint64, s *signer, rows source, from, to uint32) {
	to = min(to, from+batchRows)
	if s.keep == nil && rows.picked == nil && rows.skip == nil {
		n, _ := slices.BinarySearch(rows.Offsets[from:to], rows.Offsets[from]+batchElements)
		b.Flat = rel.Flat{Offsets: rows.Offsets[from:][:n+1], Elems: rows.Elems}
	} else {
		b.selectFrom(s, rows, from, to)
	}
	n := len(b.elements())
	b.owners = sys.Resize(b.owners, n+simd.Slack)[:n]
	simd.SignRows(sigs, s.words, b.owners, b.Elems, b.Offsets)
}

func (b *batch) selectFrom(s *signer, rows source, from, to uint32) {
	selected := &b.selected
	selected.Reset()
	for row := from; row < to && len(selected.Elems) < batchElements; row++ {
		if rows.picked == nil {
			s.tail.prefetch(rows.Flat, row)
		}
		selected.Elems = s.appendSigned(selected.Elems, rows.row(row))
		selected.EndRow()
	}
	b.Flat = *selected
}

func (b *batch) rows() uint32 { return uint32(b.Len()) }

func (b *batch) elements() []uint32 { return b.Elems[b.Offsets[0]:b.Offsets[b.Len()]] }
