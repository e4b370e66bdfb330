package rel

import (
	"bytes"
	"iter"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// A row's other columns lie beside its set. A cell is the spelling of its value, or empty for NULL. It
// stays just that unless a condition compares it: see value.go.

// Cells has those of some rows, by column. Each column is held as a list of textual IDs is.
type Cells []IDs

// Reset makes c so many empty columns, and keeps its memory.
func (c *Cells) Reset(columns int) {
	*c = slices.Grow((*c)[:0], columns)[:columns]
	for i := range *c {
		(*c)[i].Reset()
	}
}

// widenFor gives cells that have had no rows yet the columns of others.
func (c *Cells) widenFor(other Cells) {
	if len(*c) < len(other) {
		c.Reset(len(other))
	}
}

// AppendFrom adds one row of other cells.
func (c *Cells) AppendFrom(other Cells, row int) {
	c.widenFor(other)
	for i := range other {
		(*c)[i].AppendText(other[i].textAt(row))
	}
}

// Extend adds all rows of other cells, after which c has some fraction of all to come.
func (c *Cells) Extend(other Cells, fraction float64) {
	c.widenFor(other)
	for i := range other {
		(*c)[i].Reserve(&other[i], fraction)
		(*c)[i].Extend(&other[i])
	}
}

// CellOverhead is what a cell counts for in a size, besides its text.
const CellOverhead = 4

// Size returns the bytes of all cells, with their overhead.
func (c Cells) Size() (size int64) {
	for i := range c {
		size += int64(c[i].TextBytes() + CellOverhead*c[i].Len())
	}
	return size
}

// Columns are cells, and what they hold.
type Columns struct {
	Schema Schema
	Cells  Cells // may be empty if there are no rows
}

// A Column is one of them.
type Column struct {
	Field
	cells *IDs
}

// Named returns a column, and whether there is one of that name. If not, it has no rows.
func (c Columns) Named(name string) (Column, bool) {
	switch i := c.Schema.Index(name); {
	case i < 0:
		return Column{Field{Name: name}, new(IDs)}, false
	case len(c.Cells) == 0:
		return Column{c.Schema[i], new(IDs)}, true
	default:
		return Column{c.Schema[i], &c.Cells[i]}, true
	}
}

// Len returns the number of rows.
func (c Column) Len() int { return c.cells.Len() }

// Cell returns that of a row, which must not be changed.
func (c Column) Cell(row int) []byte { return c.cells.textAt(row) }

// So many rows are one thread's task. The table of their distinct cells stays in its cache.
const partRows = 1 << 15

// parts returns the column in pieces of that size.
func (c Column) parts() (parts []Column) {
	for from := 0; from < c.Len(); from += partRows {
		to, start := min(from+partRows, c.Len()), c.cells.start(from)
		part := &IDs{n: to - from, textual: true, ends: slices.Clone(c.cells.ends[from:to])}
		part.text = c.cells.text[start:c.cells.ends[to-1]]
		for i := range part.ends {
			part.ends[i] -= start
		}
		parts = append(parts, Column{c.Field, part})
	}
	return parts
}

// distinct returns the first row that has each distinct cell, and for each row its cell's position among those.
func (c Column) distinct() (firsts, positions []uint32) {
	if positions, firsts = c.cells.Classes(AsWritten); positions == nil {
		positions = Sequence(c.Len())
		firsts = positions
	}
	return firsts, positions
}

// AppendItem adds an item to the cell of a list: its length in decimal, a colon and its text.
func AppendItem(cell, item []byte) []byte {
	return append(append(strconv.AppendInt(cell, int64(len(item)), 10), ':'), item...)
}

// Items yields those of the cell of a list.
func Items(cell []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := cell; len(rest) > 0; {
			digits, after, _ := bytes.Cut(rest, []byte(":"))
			length, _ := ParseInt(digits)
			if !yield(after[:length]) {
				return
			}
			rest = after[length:]
		}
	}
}

// SortedItems returns the distinct items of the cell of a list, in the order of CompareTexts.
func SortedItems(cell []byte) (items []string) {
	for item := range Items(cell) {
		items = append(items, string(item))
	}
	slices.SortFunc(items, CompareTexts)
	return slices.Compact(items)
}

// Sets returns the lists of a column as sets of a dictionary's elements.
func (c Column) Sets(dict *Dict) *Flat {
	b := Builder{dict: dict}
	for row := range c.Len() {
		for item := range Items(c.Cell(row)) {
			b.Add(item)
		}
		b.EndSet()
	}
	return &b.Flat
}

// CountsColumn says, for a set that is a table's column, how many values that has with its repeats.
const CountsColumn = "count of values"

// grouped returns a row for each group of a long table's rows.
func (c Columns) grouped(groups *Flat, ids *IDs) (Cells, error) {
	cells := make(Cells, len(c.Cells))
	for i := range cells {
		column := Column{c.Schema[i], &c.Cells[i]}
		for group := range uint32(groups.Len()) {
			cell, isOne := column.merged(groups.Row(group))
			if !isOne {
				return nil, fail.Errorf("the rows with the ID %s differ in the column %s, which needs one value for each set",
					message.Excerpt(ids.Text(nil, int(group))), column.Name)
			}
			cells[i].AppendText(cell)
		}
	}
	return cells, nil
}

// merged returns the cell that stands for those of some rows, and false if they contradict each other.
func (c Column) merged(rows []uint32) (cell []byte, isOne bool) {
	var (
		count int64
		lists []byte
	)
	for _, row := range rows {
		next := c.Cell(int(row))
		switch {
		case c.Type.Kind == CountKind:
			n, _ := ParseInt(next)
			count += n
		case len(next) == 0 || bytes.Equal(next, cell):
		case c.Type.Kind == ListKind:
			cell, lists = next, append(lists, next...)
		case cell == nil:
			cell = next
		default:
			return nil, false
		}
	}
	if c.Type.Kind == CountKind {
		return strconv.AppendInt(nil, count, 10), true
	}
	if len(lists) > len(cell) {
		cell = nil
		for _, item := range SortedItems(lists) {
			cell = AppendItem(cell, asBytes(item))
		}
	}
	return cell, true
}
