package setio

import (
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
)

// addCells copies the batch's other columns.
func (b *builder) addCells(batch *column.Batch) {
	b.cells.Reset(len(b.layout.Roles.Carried))
	for i, c := range b.layout.Roles.Carried {
		v := &batch.Columns[c.Position]
		for row := range batch.Len {
			if v.Form == column.Lists {
				b.cells[i].AppendText(b.listCell(v, row))
			} else {
				b.cells[i].AppendText(v.Text(b.digits[:], row))
			}
		}
	}
}

// listCell leaves out the items that are NULL or empty. The cell is valid until the next call.
func (b *builder) listCell(lists *column.Vector, row int) []byte {
	b.cell = b.cell[:0]
	for i, end := lists.List(row); i < end; i++ {
		if item := input.Trim(lists.Items.Text(b.digits[:], i)); len(item) > 0 {
			b.cell = rel.AppendItem(b.cell, item)
		}
	}
	return b.cell
}
