// Package rowfile holds the rows of a split join in a form that needs no dictionary,
// and stores them as Arrow.
package rowfile

import (
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// Rows is some rows of a relation, with their text spelled out. The zero value is empty.
type Rows struct {
	Numbers []int64 // of the rows in their relation
	IDs     table.IDs
	codes   rel.Flat      // the elements that are their own codes, and the codes for NULL
	ends    []int         // by row: where its texts end; empty if there are none at all
	texts   column.Vector // all other elements
}

// Len returns the number of rows.
func (r *Rows) Len() int { return len(r.Numbers) }

// Reset removes all rows and keeps the memory.
func (r *Rows) Reset() {
	r.Numbers, r.ends = r.Numbers[:0], r.ends[:0]
	r.IDs.Reset()
	r.codes.Reset()
	r.texts.Reset(column.Texts)
}

// Bytes returns about how much memory the rows take.
func (r *Rows) Bytes() int {
	return 32*r.Len() + r.IDs.TextBytes() + 4*len(r.codes.Elems) + 8*r.texts.Len + len(r.texts.Data)
}

// Size returns the number of elements of row i.
func (r *Rows) Size(i int) int {
	from, to := r.textSpan(i)
	return r.codes.Size(uint32(i)) + to - from
}

func (r *Rows) textSpan(i int) (from, to int) {
	switch {
	case len(r.ends) == 0:
		return 0, 0
	case i > 0:
		from = r.ends[i-1]
	}
	return from, r.ends[i]
}

// endRow ends a row whose codes and texts have been added.
func (r *Rows) endRow(number int64) {
	if r.texts.Len > 0 {
		r.ends = append(append(r.ends, make([]int, r.Len()-len(r.ends))...), r.texts.Len)
	}
	r.Numbers = append(r.Numbers, number)
	r.codes.EndRow()
}

// Append adds row i of other.
func (r *Rows) Append(other *Rows, i int) {
	r.IDs.AppendFrom(&other.IDs, i)
	r.codes.Elems = append(r.codes.Elems, other.codes.Row(uint32(i))...)
	for k, end := other.textSpan(i); k < end; k++ {
		r.texts.AddText(other.texts.Text(nil, k))
	}
	r.endRow(other.Numbers[i])
}

// FromTable returns the rows of t, numbered from first. They may share its memory.
func FromTable(t *table.Table, first int64) *Rows {
	sets, texts := t.Relation().Flat(), t.Relation().Dict().Texts()
	r := &Rows{IDs: *t.IDs(), Numbers: make([]int64, 0, sets.Len())}
	if len(texts) == 0 {
		r.codes = *sets
		for r.Len() < sets.Len() {
			r.Numbers = append(r.Numbers, first+int64(r.Len()))
		}
		return r
	}
	var text []byte
	for row := range uint32(sets.Len()) {
		for _, code := range sets.Row(row) {
			if code < rel.FirstText || code >= rel.NullElement {
				r.codes.Elems = append(r.codes.Elems, code)
			} else {
				text = texts.Append(text[:0], code)
				r.texts.AddText(text)
			}
		}
		r.endRow(first + int64(row))
	}
	return r
}

// Hashes appends a hash of each element of row i. An element has the same hash in
// every process. A NULL has none.
func (r *Rows) Hashes(dst []uint64, i int) []uint64 {
	codes := rel.WithoutNulls(r.codes.Row(uint32(i)))
	dst = slices.Grow(dst, len(codes))
	hashes := dst[len(dst):][:len(codes)]
	for k, code := range codes {
		h := (uint64(code) + 1) * 0x9e3779b97f4a7c15
		hashes[k] = (h ^ h>>32) * 0xbf58476d1ce4e5b9
	}
	dst = dst[:len(dst)+len(codes)]
	for k, end := r.textSpan(i); k < end; k++ {
		dst = append(dst, xxh3.Hash(r.texts.Text(nil, k)))
	}
	return dst
}

// A Block is rows that are coded and ready to join. It keeps its memory from one
// use to the next.
type Block struct {
	Numbers []int64
	ids     table.IDs
	sets    rel.Builder
}

// Start empties b, for about so many rows and elements to be coded with dict.
func (b *Block) Start(dict *rel.Dict, rows, elements int) {
	b.ids.Reset()
	b.Numbers, b.sets.Bounds = reserve(b.Numbers, rows), rel.Bounds{}
	b.sets.Offsets, b.sets.Elems = reserve(b.sets.Offsets, rows+1), reserve(b.sets.Elems, elements)
	b.sets.UseDict(dict)
}

// reserve returns an empty slice with room for n, and not for very many more.
func reserve[T any](s []T, n int) []T {
	const slack = 1 << 16
	if cap(s) < n || cap(s) > 2*n+slack {
		return mem.Unset[T](n + n/16)[:0]
	}
	return s[:0]
}

// Add adds rows.
func (b *Block) Add(rows *Rows) {
	b.Numbers = append(b.Numbers, rows.Numbers...)
	b.ids.Extend(&rows.IDs)
	if len(rows.ends) == 0 {
		b.sets.Extend(&rows.codes)
		for i := range uint32(rows.Len()) {
			b.sets.Include(rows.codes.Row(i))
		}
		return
	}
	for i := range rows.Len() {
		b.sets.Elems = append(b.sets.Elems, rows.codes.Row(uint32(i))...)
		for k, end := rows.textSpan(i); k < end; k++ {
			b.sets.Add(rows.texts.Text(nil, k))
		}
		b.sets.EndSet()
	}
}

// Table returns the rows, which are valid until the next Start. If any of the
// relation's IDs is text, all must be.
func (b *Block) Table(textual bool) *table.Table {
	if textual {
		b.ids.MakeTextual()
	}
	return table.New(b.sets.View(), b.ids, table.Report{})
}
