// Package spool keeps coded sets in working files, as they lie in memory, so that reading
// them back is a copy.
//
// A file is chunks of rows. All numbers have 32 bits, in the machine's byte order:
//
//	header    rows, elements, bytes of IDs, the first row's number, the CRC-32C of the body,
//	          and that of the file's name, the chunk's position and those five numbers
//	numbers   of the rows in their relation, ascending
//	ends      of each row among the elements
//	copies    for how many equal rows each stands; only in a merged file
//	elements  their codes
//	IDs       as table.IDs encodes them; none if each is its row's number plus one
package spool

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// Rows is some rows of a relation. It keeps its memory from one use to the next.
type Rows struct {
	rel.Flat
	Numbers []uint32  // of the rows in their relation
	Copies  []uint32  // nil unless equal rows have been merged
	IDs     table.IDs // empty if each is its row's number plus one
	bounds  rel.Bounds
}

// Relation returns the sets of rows that have been read. It has no dictionary.
func (r *Rows) Relation() *rel.Relation { return rel.Bounded(r.Flat, nil, r.bounds) }

// AllIDs returns an ID for each row. If any of the relation's is text, all must be.
func (r *Rows) AllIDs(textual bool) table.IDs {
	r.numberIDs(r.Len())
	if textual {
		r.IDs.MakeTextual()
	}
	return r.IDs
}

// numberIDs gives the first n rows an ID, where they have none.
func (r *Rows) numberIDs(n int) {
	for _, number := range r.Numbers[r.IDs.Len():n] {
		r.IDs.AppendInt(int64(number) + 1)
	}
}

// A Size is an amount of rows.
type Size struct {
	Rows     int64 `json:"rows"`
	Elements int64 `json:"elements"`
	IDBytes  int64 `json:"id_bytes,omitempty"`
}

// Plus returns the sum of two sizes.
func (s Size) Plus(t Size) Size {
	return Size{s.Rows + t.Rows, s.Elements + t.Elements, s.IDBytes + t.IDBytes}
}

// A Scale says how much memory some rows need for their use.
type Scale func(Size) int64

// A Span is consecutive chunks of a file. The zero value has no rows.
type Span struct {
	File   string `json:"file"`
	From   int64  `json:"from"`
	To     int64  `json:"to"`
	Merged bool   `json:"merged,omitempty"`
	First  uint32 `json:"first"` // the number of its first row
	Size
}

// extend adds the span that follows in the file.
func (s *Span) extend(next Span) {
	if s.Rows == 0 {
		*s = next
		return
	}
	s.To, s.Size = next.To, s.Plus(next.Size)
}

// Remove removes the file that a span is in.
func (s Span) Remove(dir *scratch.Dir) {
	if s.File != "" {
		dir.Remove(scratch.File{Name: s.File})
	}
}

type header [6]uint32

const headerSize = 24

// The places in a header.
const (
	atRows = iota
	atElements
	atIDBytes
	atFirst
	atBodySum
	atOwnSum
)

// sum returns the checksum of a header at a position in a file.
func (h *header) sum(file string, at int64) uint32 {
	place := binary.LittleEndian.AppendUint64([]byte(file), uint64(at))
	return scratch.Continue(scratch.Checksum(place), mem.Bytes(h[:atOwnSum]))
}

// span returns the chunk that has this header, at the start of the rest of a file.
func (h *header) span(rest Span) Span {
	size := Size{int64(h[atRows]), int64(h[atElements]), int64(h[atIDBytes])}
	perRow := int64(2)
	if rest.Merged {
		perRow++
	}
	end := rest.From + headerSize + 4*(perRow*size.Rows+size.Elements) + size.IDBytes
	return Span{File: rest.File, From: rest.From, To: end, Merged: rest.Merged, First: h[atFirst], Size: size}
}

// A body is the parts of a chunk after its header.
type body struct {
	numbers, ends, copies, elements []uint32
	ids                             []byte
}

func (b *body) pieces() [][]byte {
	return [][]byte{mem.Bytes(b.numbers), mem.Bytes(b.ends), mem.Bytes(b.copies), mem.Bytes(b.elements), b.ids}
}

func (b *body) sum() (sum uint32) {
	for _, piece := range b.pieces() {
		sum = scratch.Continue(sum, piece)
	}
	return sum
}
