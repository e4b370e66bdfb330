package spill

import (
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/rel"
)

// This file keeps coded rows outside memory, as Arrow IPC files: in a working folder, and in
// the parcels that travel between the workers of a cluster.
//
// A file of rows has these columns. Package arrow says how its batches are checked.
//
//	row     uint32        the row's number in its relation, from 0
//	set     list<uint32>  the codes of its elements, ascending
//	copies  uint32        for how many equal rows it stands; only in a merged file
//	id      utf8          only if IDs are kept; null if it is the row's number plus one
//	.NAME   utf8          a cell of the other column NAME, as package rel spells it; there may be several
//
// The texts of the codes are in a file of their own: see Vocabulary.

// Rows is some rows of a relation. It keeps its memory from one use to the next.
type Rows struct {
	rel.Flat
	Numbers []uint32  // of the rows in their relation
	Copies  []uint32  // nil unless equal rows have been merged
	IDs     rel.IDs   // empty if each is its row's number plus one
	Cells   rel.Cells // of the other columns

	bounds rel.Bounds
}

// RowsOf returns the rows of a table, numbered on from some number. They share its memory.
func RowsOf(t *rel.Table, first uint32) *Rows {
	rows := &Rows{Flat: *t.Relation().Flat(), Cells: t.Columns().Cells, Numbers: rel.Sequence(t.IDs().Len())}
	for i := range rows.Numbers {
		rows.Numbers[i] += first
	}
	if !t.IDs().IsOrdinal(int64(first) + 1) {
		rows.IDs = *t.IDs()
	}
	return rows
}

// Relation returns the sets of rows that have been read. It has no dictionary.
func (r *Rows) Relation() *rel.Relation { return rel.Bounded(r.Flat, nil, r.bounds) }

// AllIDs returns an ID for each row. If any of the relation's is text, all must be.
func (r *Rows) AllIDs(textual bool) *rel.IDs {
	r.numberIDs(r.Len())
	if textual {
		r.IDs.MakeTextual()
	}
	return &r.IDs
}

// numberIDs gives the first n rows an ID, where they have none.
func (r *Rows) numberIDs(n int) {
	for _, number := range r.Numbers[r.IDs.Len():n] {
		r.IDs.AppendInt(int64(number) + 1)
	}
}

// NormalID returns the form in which the ID of row i is compared. It uses buf for an integer.
func (r *Rows) NormalID(buf []byte, i int, folding rel.Folding) []byte {
	if r.IDs.Len() == 0 {
		return strconv.AppendInt(buf[:0], int64(r.Numbers[i])+1, 10)
	}
	return r.IDs.Normal(buf, i, folding)
}

// Amount returns the size of the rows.
func (r *Rows) Amount() Size {
	return Size{int64(r.Len()), int64(len(r.Elems)), int64(r.IDs.TextBytes()), r.Cells.Size()}
}

// Add adds row i of other rows, which are not merged.
func (r *Rows) Add(other *Rows, i int) {
	r.numberIDs(r.Len())
	if other.IDs.Len() > 0 {
		r.IDs.AppendFrom(&other.IDs, i)
	} else {
		r.IDs.AppendInt(int64(other.Numbers[i]) + 1)
	}
	r.Numbers = append(r.Numbers, other.Numbers[i])
	r.Append(other.Row(uint32(i)))
	r.Cells.AppendFrom(other.Cells, i)
	r.bounds.Include(other.Row(uint32(i)))
}

// AddAll is Add for each row.
func (r *Rows) AddAll(other *Rows) {
	r.AllIDs(false).Extend(other.AllIDs(false))
	r.Numbers = append(r.Numbers, other.Numbers...)
	r.Extend(&other.Flat)
	r.Cells.Extend(other.Cells, 0)
	r.bounds.Widen(other.bounds)
}

// SortByNumber puts rows that are not merged in the order of their numbers.
func (r *Rows) SortByNumber() {
	if slices.IsSorted(r.Numbers) {
		return
	}
	order := make([]uint64, r.Len())
	for i, number := range r.Numbers {
		order[i] = uint64(number)<<32 | uint64(i)
	}
	slices.Sort(order)
	sorted := Rows{Flat: rel.Flat{Elems: make([]uint32, 0, len(r.Elems))}}
	for _, key := range order {
		sorted.Add(r, int(uint32(key)))
	}
	*r = sorted
}

// A Size is an amount of rows.
type Size struct {
	Rows      int64 `json:"rows"`
	Elements  int64 `json:"elements"`
	IDBytes   int64 `json:"id_bytes,omitempty"`
	CellBytes int64 `json:"cell_bytes,omitempty"`
}

// Plus returns the sum of two sizes.
func (s Size) Plus(t Size) Size {
	return Size{s.Rows + t.Rows, s.Elements + t.Elements, s.IDBytes + t.IDBytes, s.CellBytes + t.CellBytes}
}

// A Scale says how much memory some rows need for their use.
type Scale func(Size) int64

// Weights say how much memory a row and an element need for their use, in bytes.
type Weights struct{ Row, Element int64 }

// Of is the scale of the weights. An ID counts twice, for its label in the output, and so does a cell.
func (w Weights) Of(s Size) int64 {
	return w.Row*s.Rows + w.Element*s.Elements + 2*(s.IDBytes+s.CellBytes)
}
