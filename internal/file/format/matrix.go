package format

import (
	"fmt"
	"strconv"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/report/message"
)

// A one-hot matrix is a table with a set in each row and an element in each column. It may
// be in any format that holds tables.

// elementsOfMatrix returns the element for which each column stands.
func (a *arranger) elementsOfMatrix() *column.Vector {
	names := &column.Vector{Valid: true}
	for i, position := range a.Roles.Set {
		if c := a.Roles.Used[position]; c.Name != "" {
			names.AddString(c.Name)
		} else {
			names.AddString(strconv.Itoa(i + 1))
		}
	}
	return names
}

func (a *arranger) arrangeMatrix(b *column.Batch) {
	if a.elements == nil {
		a.elements = a.elementsOfMatrix()
	}
	b.Sets.ResetLists(column.Coded)
	items := b.Sets.Items
	items.Dictionary = a.elements
	var digits [20]byte
	for row := range b.Len {
		for i, position := range a.Roles.Set {
			text := input.Trim(b.Columns[position].Text(digits[:], row))
			switch mark := cell.MarkOf(text); {
			case mark == cell.Absent || a.isNullWord(text):
			case mark == cell.NoMark:
				b.Fail(row, fmt.Errorf("%s in the column %s says neither present nor absent; `NullWords` makes a word mean absent",
					message.Excerpt(text), a.elements.Text(nil, i)))
				return
			default:
				items.AddSmall(uint32(i))
			}
		}
		b.Sets.EndList()
	}
}

func writeMatrix(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.NewMatrix(o.Elements, o.Terminal), columns)
}
