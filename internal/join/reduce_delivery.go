package join

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A delivery is some stored pairs on their way out, as two small tables. That of S has a row for
// each pair, and that of R one for each run of pairs with the same r.
type delivery struct {
	dict    *rel.Dict
	reports [2]rel.Report
	cells   [2]rel.Cells
	sets    [2]rel.Builder
	ids     [2]rel.IDs
	ends    []uint32 // by row of R: where its rows of S end
	lastR   uint32
	bytes   int
}

func newDelivery(stored Stored) *delivery {
	d := &delivery{dict: stored.NewDict(), reports: stored.Reports}
	for side, report := range d.reports {
		d.cells[side].Reset(len(report.Columns))
	}
	return d
}

func (d *delivery) add(pair []byte) {
	const growth = 4 // a byte of a record takes so many in a table
	d.bytes += growth * len(pair)
	rows := rel.Record(pair[pairNumbersSize:])
	if len(d.ends) > 0 && RowOf(pair) == d.lastR {
		rows.SkipRow(len(d.cells[0]))
	} else {
		d.ends, d.lastR = append(d.ends, 0), RowOf(pair)
		d.addRow(0, &rows)
	}
	d.addRow(1, &rows)
	d.ends[len(d.ends)-1] = uint32(d.ids[1].Len())
}

func (d *delivery) addRow(side int, record *rel.Record) {
	record.TakeID(&d.ids[side])
	d.sets[side].Elems = record.TakeSet(d.sets[side].Elems, d.dict.CodeEntry)
	d.sets[side].EndSet()
	record.TakeCells(d.cells[side])
}

func (d *delivery) table(side int) *rel.Table {
	columns := rel.Columns{Schema: d.reports[side].Columns, Cells: d.cells[side]}
	return rel.NewTable(d.sets[side].Take().WithDict(d.dict).WithColumns(columns), d.ids[side], d.reports[side])
}

func (d *delivery) send(to func(r, s *rel.Table) func() sets.Sink) error {
	newSink := to(d.table(0), d.table(1))
	if newSink == nil {
		return ErrNoCallback
	}
	if len(d.ends) == 0 {
		return nil
	}
	sink := newSink()
	if sink == nil {
		return ErrNoCallback
	}
	sRows, from := rel.Sequence(d.ids[1].Len()), uint32(0)
	for r, to := range d.ends {
		if !sink(sets.Block{R: []uint32{uint32(r)}, S: sRows[from:to]}) {
			return ErrStopped
		}
		from = to
	}
	return nil
}
