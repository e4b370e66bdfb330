package setio

import (
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A carrier is the values of one column of a batch, as elements that ride along.
type carrier struct {
	texts column.Vector
	codes []uint32
	ends  []int // by row: where its codes end
}

// carry codes the batch's other columns.
func (b *builder) carry(batch *column.Batch) {
	carried := b.layout.Roles.Carried
	n := len(carried)
	if b.layout.IsLong() && n > 0 {
		n++
	}
	b.carriers = slices.Grow(b.carriers[:0], n)[:n]
	for i, c := range carried {
		b.Dict().Declare(c.Name)
		b.carriers[i].fill(b.Dict(), c.Name, &batch.Columns[c.Position], batch.Len)
	}
	if n > len(carried) {
		b.carriers[n-1].fill(b.Dict(), rel.IDColumn, &batch.IDs, batch.Len)
	}
}

// fill leaves out the values that are NULL or empty.
func (c *carrier) fill(dict *rel.Dict, name string, v *column.Vector, rows int) {
	role, values := rel.Cell, v
	if v.Form == column.Lists {
		role, values = rel.Item, v.Items
	}
	c.texts.Reset(column.Texts)
	c.ends = c.ends[:0]
	text := rel.AppendPrefix(nil, name)
	prefix := len(text)
	var digits [20]byte
	for row := range rows {
		from, to := row, row+1
		if role == rel.Item {
			from, to = v.List(row)
		}
		for i := from; i < to; i++ {
			text = append(text[:prefix], values.Text(digits[:], i)...)
			if role == rel.Item {
				text = append(text[:prefix], dict.Normalize(string(text[prefix:]))...)
			}
			if len(text) > prefix {
				c.texts.AddText(text)
			}
		}
		c.ends = append(c.ends, c.texts.Len)
	}
	c.codes = sys.Resize(c.codes, c.texts.Len)
	dict.CodeCarried(c.codes, c.texts.Data, c.texts.Spans, role)
}

// appendCarried appends what rides along with a row.
func (b *builder) appendCarried(set []uint32, row int) []uint32 {
	for i := range b.carriers {
		c, from := &b.carriers[i], 0
		if row > 0 {
			from = c.ends[row-1]
		}
		set = append(set, c.codes[from:c.ends[row]]...)
	}
	return set
}

// countOf returns the element that says how many values a batch has in one of a table's columns.
func (b *builder) countOf(values int) uint32 {
	b.Dict().Declare(rel.CountsColumn)
	text := fmt.Appendf(rel.AppendPrefix(nil, rel.CountsColumn), "%d %d", values, b.loader.counted.Add(1))
	return b.Dict().CodeEntry(string(text), rel.Item)
}
