package setio

import (
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
)

// buildColumns makes a set of each of a batch's columns. They are grouped with those of the
// other batches as a long table's rows are.
func (b *builder) buildColumns(batch *column.Batch) {
	limit := b.loader.limits.element
	for i := range batch.Columns {
		batch.Fail(batch.Columns[i].FindLonger(limit), input.TooLong("element", limit))
	}
	if batch.Err != nil || b.Dict() == nil {
		return
	}
	b.notes, b.isNamed = slices.Clone(batch.Notes), true
	b.cells.Reset(len(b.layout.CarriedSchema()))
	for i, name := range b.layout.ColumnIDs {
		codes := b.coder.Codes(b.Dict(), &batch.Columns[i])
		codes = slices.DeleteFunc(codes, func(code uint32) bool { return code == rel.NullElement })
		if len(codes) > 0 {
			if b.loader.CountValues {
				b.cells[0].AppendText(strconv.AppendInt(b.digits[:0], int64(len(codes)), 10))
			}
			b.ids.AppendText([]byte(name))
			b.AddSet(codes)
		}
	}
}
