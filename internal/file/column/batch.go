package column

import (
	"slices"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Batch is some consecutive rows of a file. The vectors that are not in use are empty.
type Batch struct {
	Len int

	// A row of a set file has a list, and an ID if the file has those.
	Sets, IDs Vector
	// A row of a graph file is an edge, or a node if it has no target.
	Sources, Labels, Targets Vector
	// A table is scanned into the columns that its layout uses, and then arranged as above.
	Columns []Vector
	Keys    []rel.Survey // of its first key, for each column of that

	Lines      []uint32            // by row: its line in the batch, from 1; empty if each row is one line
	Extent     int64               // the lines that the batch covers; in a binary format, its rows
	Blanks     int64               // blank lines that were skipped
	Kept       []int               // the rows that stand for blank lines
	Undirected []bool              // by row: the edge goes both ways; may be shorter than Len
	Attributes []map[string]string // by row, if they are wanted and the file is no table
	Notes      []message.Text
	noted      []string // the formats of those
	Fraction   float64  // of the file, up to the batch's end; 0 if that is unknown

	// Err is the earliest fault, at ErrLine. Only the rows before it are counted in Len.
	Err     error
	ErrLine int64
}

// Reset empties b and keeps its memory.
func (b *Batch) Reset() {
	b.Len, b.Extent, b.Blanks, b.Err = 0, 0, 0, nil
	b.Lines = b.Lines[:0]
	b.Keys = b.Keys[:0]
	b.Kept = b.Kept[:0]
	b.Undirected = b.Undirected[:0]
	b.Notes, b.noted = b.Notes[:0], b.noted[:0]
	b.Attributes = b.Attributes[:0]
	b.Sets.ResetLists(Texts)
	for _, v := range []*Vector{&b.IDs, &b.Sources, &b.Labels, &b.Targets} {
		v.Reset(Texts)
	}
	for i := range b.Columns {
		b.Columns[i].Reset(Texts)
	}
}

// Borrow makes a block of text, which has been checked, the Data of every vector.
func (b *Batch) Borrow(block []byte) {
	lend := func(v *Vector) {
		v.Borrow(block)
		v.Untyped, v.Valid = true, true
	}
	for _, v := range []*Vector{b.Sets.Items, &b.IDs, &b.Sources, &b.Labels, &b.Targets} {
		lend(v)
	}
	for i := range b.Columns {
		lend(&b.Columns[i])
	}
}

// EndRow counts a row, whose values have been added, on a line of the batch.
func (b *Batch) EndRow(line int) {
	b.Lines = append(b.Lines, uint32(line))
	b.Len++
}

// Line returns a row's line in the batch, from 1.
func (b *Batch) Line(row int) int64 {
	if len(b.Lines) == 0 {
		return int64(row) + 1
	}
	return int64(b.Lines[row])
}

// SetUndirected makes an edge, which follows any others that were, go both ways.
func (b *Batch) SetUndirected(row int) {
	b.Undirected = append(append(b.Undirected, make([]bool, row-len(b.Undirected))...), true)
}

// Note adds something that a person should be told, unless the batch has a note of that format already.
func (b *Batch) Note(format string, args ...any) {
	if !slices.Contains(b.noted, format) {
		b.Notes, b.noted = append(b.Notes, message.Of(format, args...)), append(b.noted, format)
	}
}

// FailAt records a fault on a line after the last row.
func (b *Batch) FailAt(line int, err error) { b.Err, b.ErrLine = err, int64(line) }

// Fail records a fault in a row, and drops the rows from there on. A row of -1, or one
// that is dropped already, is no fault. So checks may go column by column, in any order.
func (b *Batch) Fail(row int, err error) {
	if row >= 0 && row < b.Len {
		b.Err, b.ErrLine = err, b.Line(row)
		b.Len = row
	}
}

// FailItem is Fail for the row that has an item of Sets.
func (b *Batch) FailItem(item int, err error) {
	if item >= 0 {
		b.Fail(b.Sets.ListOf(item), err)
	}
}
