package spill

import (
	"cmp"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// Columns says which of the optional columns a file of rows has.
type Columns struct {
	Merged bool   `json:"merged,omitempty"`
	HasIDs bool   `json:"ids,omitempty"`
	Others string `json:"others,omitempty"` // the names of the other columns, as the cell of a list
}

// NamesOf returns those of a schema, for Others.
func NamesOf(schema rel.Schema) string {
	var names []byte
	for _, f := range schema {
		names = rel.AppendItem(names, []byte(f.Name))
	}
	return string(names)
}

// The places of the columns that every file has.
const rowColumn, setColumn = 0, 1

// firstOther returns the place of the first of the other columns. Any IDs come just before it.
func (c Columns) firstOther() int {
	place := setColumn + 1
	if c.Merged {
		place++
	}
	if c.HasIDs {
		place++
	}
	return place
}

func (c Columns) layout() arrow.Layout {
	layout := arrow.Layout{{Name: "row", Kind: arrow.Numbers}, {Name: "set", Kind: arrow.NumberLists}}
	if c.Merged {
		layout = append(layout, arrow.Field{Name: "copies", Kind: arrow.Numbers})
	}
	if c.HasIDs {
		layout = append(layout, arrow.Field{Name: "id", Kind: arrow.Strings})
	}
	for name := range rel.Items([]byte(c.Others)) {
		layout = append(layout, arrow.Field{Name: "." + string(name), Kind: arrow.Strings})
	}
	return layout
}

// idOverhead is what an ID counts for in a Size, besides its text.
const idOverhead = 2

// sizeOf returns the size of a batch.
func (c Columns) sizeOf(h *arrow.Header) Size {
	const codeSize = 4
	size := Size{Rows: int64(h.Rows), Elements: h.Columns[setColumn].Values.Size / codeSize}
	if ids := h.Columns[c.firstOther()-1]; c.HasIDs && !ids.IsNull {
		size.IDBytes = ids.Values.Size + idOverhead*size.Rows
	}
	for _, cells := range h.Columns[c.firstOther():] {
		size.CellBytes += cells.Values.Size + rel.CellOverhead*size.Rows
	}
	return size
}

// A batch is rows that wait to be written. Either all have their IDs, or none has.
type batch struct {
	numbers, copies, elements []uint32
	ends, idEnds              []uint32 // each starts with a zero
	ids                       []byte
	others                    []arrow.Column
	cellBytes                 int64
}

func newBatch(c Columns) batch {
	b := batch{others: make([]arrow.Column, len(c.layout())-c.firstOther())}
	b.reset()
	return b
}

func (b *batch) reset() {
	b.numbers, b.copies, b.elements, b.ids = b.numbers[:0], b.copies[:0], b.elements[:0], b.ids[:0]
	b.ends, b.idEnds, b.cellBytes = append(b.ends[:0], 0), append(b.idEnds[:0], 0), 0
	for i, cells := range b.others {
		b.others[i] = arrow.Column{Offsets: append(cells.Offsets[:0], 0), Values: cells.Values[:0]}
	}
}

func (b *batch) hasIDs() bool { return len(b.idEnds) > 1 }

func (b *batch) size() Size {
	return Size{int64(len(b.numbers)), int64(len(b.elements)), int64(len(b.ids) + idOverhead*(len(b.idEnds)-1)), b.cellBytes}
}

func (b *batch) add(rows *Rows, i int, withID bool) {
	b.elements = append(b.elements, rows.Row(uint32(i))...)
	b.ends = append(b.ends, uint32(len(b.elements)))
	b.numbers = append(b.numbers, rows.Numbers[i])
	if rows.Copies != nil {
		b.copies = append(b.copies, rows.Copies[i])
	}
	if withID {
		b.ids = rows.IDs.AppendTo(b.ids, i)
		b.idEnds = append(b.idEnds, uint32(len(b.ids)))
	}
	for k := range b.others {
		cells, cell := &b.others[k], rows.Cells[k].Text(nil, i)
		cells.Values = append(cells.Values, cell...)
		cells.Offsets = append(cells.Offsets, uint32(len(cells.Values)))
		b.cellBytes += int64(len(cell) + rel.CellOverhead)
	}
}

func (b *batch) columns(c Columns) []arrow.Column {
	columns := []arrow.Column{{Values: sys.Bytes(b.numbers)}, {Offsets: b.ends, Values: sys.Bytes(b.elements)}}
	if c.Merged {
		columns = append(columns, arrow.Column{Values: sys.Bytes(b.copies)})
	}
	switch {
	case b.hasIDs():
		columns = append(columns, arrow.Column{Offsets: b.idEnds, Values: b.ids})
	case c.HasIDs:
		columns = append(columns, arrow.Column{Offsets: make([]uint32, len(b.ends)), IsNull: true})
	}
	return append(columns, b.others...)
}

// read fills r with some batches, each on a thread.
func (r *Rows) read(source arrow.Source, c Columns, headers []arrow.Header, threads int) error {
	before := make([]Size, len(headers)+1)
	for i := range headers {
		before[i+1] = before[i].Plus(c.sizeOf(&headers[i]))
	}
	whole := before[len(headers)]
	r.resize(whole, c.Merged)

	texts := make([][]arrow.Column, len(headers))
	bounds := make([]rel.Bounds, len(headers))
	errs := make([]error, len(headers))
	sys.ParallelFor(threads, len(headers), func(_, i int) bool {
		texts[i], bounds[i], errs[i] = r.readBatch(source, c, &headers[i], before[i])
		return errs[i] == nil
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	r.Cells.Reset(len(c.layout()) - c.firstOther())
	for i, columns := range texts {
		r.bounds.Widen(bounds[i])
		if whole.IDBytes > 0 {
			eachText(columns[c.firstOther()-1], r.IDs.Append)
			r.numberIDs(int(before[i+1].Rows))
		}
		for k, cells := range columns[c.firstOther():] {
			eachText(cells, r.Cells[k].AppendText)
		}
	}
	return nil
}

func eachText(c arrow.Column, each func([]byte)) {
	for row := 1; row < len(c.Offsets) && !c.IsNull; row++ {
		each(c.Values[c.Offsets[row-1]:c.Offsets[row]])
	}
}

// readBatch reads a batch into its place, which is after so many other rows. It returns all columns, as
// those of text are yet to be copied.
func (r *Rows) readBatch(
	source arrow.Source, c Columns, h *arrow.Header, before Size,
) (columns []arrow.Column, bounds rel.Bounds, err error) {
	elements := r.Elems[before.Elements:][:c.sizeOf(h).Elements]
	ends := make([]uint32, h.Rows+1)
	columns = []arrow.Column{
		rowColumn: {Values: sys.Bytes(r.Numbers[before.Rows:][:h.Rows])},
		setColumn: {Offsets: ends, Values: sys.Bytes(elements)},
	}
	if c.Merged {
		columns = append(columns, arrow.Column{Values: sys.Bytes(r.Copies[before.Rows:][:h.Rows])})
	}
	for len(columns) < len(h.Columns) {
		columns = append(columns, h.NewColumn(len(columns)))
	}
	if err := h.Read(source, columns); err != nil {
		return nil, bounds, err
	}
	offsets := r.Offsets[before.Rows+1:]
	for i, end := range ends[1:] {
		offsets[i] = int(before.Elements) + int(end)
		bounds.Include(elements[ends[i]:end])
	}
	return columns, bounds, nil
}

func (r *Rows) resize(s Size, isMerged bool) {
	r.Numbers = resize(r.Numbers, s.Rows)
	r.Offsets = resize(r.Offsets, s.Rows+1)
	r.Elems = resize(r.Elems, s.Elements)
	r.Offsets[0] = 0
	if isMerged {
		r.Copies = resize(r.Copies, s.Rows)
	} else {
		r.Copies = nil
	}
	r.IDs.Reset()
	r.Cells.Reset(0)
	r.bounds = rel.Bounds{}
}

// resize returns a slice of length n, with a little room for the next use.
func resize[T uint32 | int](s []T, n int64) []T {
	if int64(cap(s)) < n {
		s = sys.Unset[T](int(n + n/16))
	}
	return s[:n]
}
