// Package rel is the representation behind sets.Relation and sets.Dict: how
// elements become 32-bit codes, and how coded sets lie in memory.
package rel

import (
	"math"
	"sort"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// MaxRows is the most rows that a relation may have. It keeps a row number
// within 32 bits and a count of pairs within 64.
const MaxRows = math.MaxInt32

// Flat is a list of lists in two arrays. When it holds sets, each row ascends
// strictly. The zero value has no rows.
type Flat struct {
	Offsets []int // row i is Elems[Offsets[i]:Offsets[i+1]]
	Elems   []uint32
}

// Len returns the number of rows.
func (f *Flat) Len() int { return max(len(f.Offsets)-1, 0) }

// Row returns row i, which the caller must not change.
func (f *Flat) Row(i uint32) []uint32 { return f.Elems[f.Offsets[i]:f.Offsets[i+1]] }

// PrefetchBatch is about how many rows are worth one call of Prefetch.
const PrefetchBatch = 64

// Prefetch says that these rows are about to be read. Their cache misses then overlap.
func (f *Flat) Prefetch(rows []uint32) { simd.PrefetchRows(f.Offsets, f.Elems, rows) }

// PrefetchFrom is Prefetch for a loop that is about to read rows[i], and goes on from there.
func (f *Flat) PrefetchFrom(rows []uint32, i int) {
	if i%PrefetchBatch == 0 {
		f.Prefetch(rows[i:min(i+PrefetchBatch, len(rows))])
	}
}

// Size returns the length of row i.
func (f *Flat) Size(i uint32) int { return f.Offsets[i+1] - f.Offsets[i] }

// MeanSize returns the mean length of the rows, rounded up.
func (f *Flat) MeanSize() int { return (len(f.Elems) + max(f.Len(), 1) - 1) / max(f.Len(), 1) }

// Reset removes all rows and keeps the memory.
func (f *Flat) Reset() { f.Offsets, f.Elems = f.Offsets[:0], f.Elems[:0] }

// EndRow makes a row of the elements appended since the last one.
func (f *Flat) EndRow() {
	if len(f.Offsets) == 0 {
		f.Offsets = append(f.Offsets, 0)
	}
	f.Offsets = append(f.Offsets, len(f.Elems))
}

// Pending returns the elements appended since the last row ended.
func (f *Flat) Pending() []uint32 {
	if len(f.Offsets) == 0 {
		return f.Elems
	}
	return f.Elems[f.Offsets[len(f.Offsets)-1]:]
}

// Append adds a row.
func (f *Flat) Append(row []uint32) {
	f.Elems = append(f.Elems, row...)
	f.EndRow()
}

// Extend adds the rows of g.
func (f *Flat) Extend(g *Flat) { f.ExtendFrom(g, 0) }

// ExtendFrom adds the rows of g from one on.
func (f *Flat) ExtendFrom(g *Flat, row int) {
	if g.Len() <= row {
		return
	}
	f.Offsets = sys.Grow(f.Offsets, len(g.Offsets))
	if len(f.Offsets) == 0 {
		f.Offsets = append(f.Offsets, 0)
	}
	start := g.Offsets[row]
	for _, end := range g.Offsets[row+1:] {
		f.Offsets = append(f.Offsets, len(f.Elems)+end-start)
	}
	f.Elems = append(sys.Grow(f.Elems, len(g.Elems)), g.Elems[start:]...)
}

// Span returns the i-th of parts ranges of rows that are equal work to read.
func (f *Flat) Span(parts, i int) (from, to uint32) {
	rowAt := func(work int) uint32 {
		return uint32(sort.Search(f.Len(), func(row int) bool { return row+f.Offsets[row] >= work }))
	}
	begin, end := sys.NthPart(f.Len()+len(f.Elems), parts, i)
	return rowAt(begin), rowAt(end)
}

// Invert returns, for each element below domain, the rows that hold it.
func (f *Flat) Invert(domain int) Flat {
	// While filling, entry e+1 is the cursor of element e; it ends as its end.
	offsets := sys.Make[int](domain + 2)
	for _, e := range f.Elems {
		offsets[int(e)+2]++
	}
	for e := 2; e < len(offsets); e++ {
		offsets[e] += offsets[e-1]
	}
	rows := sys.Unset[uint32](len(f.Elems))
	for i := range uint32(f.Len()) {
		for _, e := range f.Row(i) {
			rows[offsets[e+1]] = i
			offsets[e+1]++
		}
	}
	return Flat{offsets[:domain+1], rows}
}

// Sequence returns the row numbers 0 to n-1.
func Sequence(n int) []uint32 {
	rows := sys.Unset[uint32](n)
	for i := range rows {
		rows[i] = uint32(i)
	}
	return rows
}

// SortRows sorts each row, none of which has a value twice.
func (f *Flat) SortRows() {
	var sorter simd.Sorter
	for i := range uint32(f.Len()) {
		sorter.Set(f.Row(i))
	}
}
