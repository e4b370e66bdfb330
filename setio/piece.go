package setio

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A piece is some consecutive rows of a source.
type piece struct {
	rel.Builder
	ids   rel.IDs
	cells rel.Cells
	tally

	isNamed  bool  // the IDs are from the file; otherwise they count from the piece's start
	numbered int64 // how far that count has come
}

// reset empties p and keeps its memory.
func (p *piece) reset(dict *rel.Dict) {
	p.Reset()
	p.UseDict(dict)
	p.ids.Reset()
	p.cells.Reset(0)
	p.Bounds, p.tally = rel.Bounds{}, tally{}
	p.isNamed, p.numbered = false, 0
}

// table returns p's rows, which are valid until p is reset.
func (p *piece) table(report rel.Report) *Table {
	return rel.NewTable(p.View().WithColumns(rel.Columns{Schema: report.Columns, Cells: p.cells}), p.ids, report)
}

// renumber makes the rows' numbers count on from so many.
func (p *piece) renumber(before int64) {
	if !p.isNamed {
		p.ids.Shift(before)
	}
}

// extend adds the rows that follow p's, after which it has some fraction of all.
func (p *piece) extend(next *piece, mayGoOn bool, fraction float64) {
	p.add(&next.tally)
	next.renumber(p.numbered)
	p.numbered += next.numbered
	if next.Len() == 0 {
		return
	}
	p.isNamed = next.isNamed
	p.Offsets = sys.Reserve(p.Offsets, len(next.Offsets), fraction)
	p.Elems = sys.Reserve(p.Elems, len(next.Elems), fraction)
	p.ids.Reserve(&next.ids, fraction)
	from := 0
	if mayGoOn && p.goesOnIn(next) {
		p.Reopen()
		p.Elems = append(p.Elems, next.Row(0)...)
		p.EndSet()
		from = 1
	}
	p.ExtendFrom(&next.Flat, from)
	p.Widen(next.Bounds)
	p.ids.ExtendFrom(&next.ids, from)
	p.cells.Extend(next.cells, fraction)
}

// mostReopened is the size up to which a set is sorted again when more of it comes. A
// larger one stays in parts until the rows are grouped.
const mostReopened = 1 << 16

// goesOnIn reports whether the first row of a long table's next piece belongs to p's last set.
func (p *piece) goesOnIn(next *piece) bool {
	last := p.Len() - 1
	return last >= 0 && p.Size(uint32(last)) < mostReopened && string(p.ids.Text(nil, last)) == string(next.ids.Text(nil, 0))
}
