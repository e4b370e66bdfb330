package setio

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A shownColumn is one of a table's other columns, as a column of a result.
type shownColumn struct {
	records.Column
	cells rel.Column
}

// resultColumn returns the column that has values of some type. Only Arrow and Parquet have all types.
func (w *Writer) resultColumn(name string, t rel.Type) records.Column {
	c := records.Column{Name: name, Kind: records.Text}
	isJSON := w.opts.Format == JSON || w.opts.Format == JSONLines
	switch {
	case t.Kind == rel.ListKind:
		c.Kind = records.TextList
	case t.Kind == rel.IntegerKind:
		c.Kind = records.Int
	case t.Kind == rel.FloatKind && (isJSON || isColumnar(w.opts.Format)):
		c.Kind = records.Float
	case !isColumnar(w.opts.Format) || !column.IsWritable(t):
	case t.Kind == rel.DecimalKind:
		c.Type = t
	default:
		c.Kind, c.Type = records.Int, t
	}
	return c
}

// idColumn returns that of a table's IDs. Text formats have them as integers or as text.
func (w *Writer) idColumn(name string, t *Table) records.Column {
	switch {
	case !t.IDs().Textual():
		return records.Column{Name: name, Kind: records.Int}
	case isColumnar(w.opts.Format):
		return w.resultColumn(name, t.Report().IDType)
	}
	return records.Column{Name: name, Kind: records.Text}
}

// showColumns lets a view write some columns, which have commas between them.
func (w *Writer) showColumns(v *view, t *Table, names string) {
	if names == "" {
		return
	}
	for name := range strings.SplitSeq(names, ",") {
		cells, isThere := t.Columns().Named(name)
		if !isThere && v.ids.Len() > 0 {
			w.err = cmp.Or(w.err, fail.Argument("the table lacks the column %q; read it with {Columns}", name))
		}
		v.shown = append(v.shown, shownColumn{w.resultColumn(v.id.Name+"_"+name, cells.Type), cells})
	}
}

func (v *view) writeColumns(e records.Encoder, row uint32) {
	for i := range v.shown {
		c := &v.shown[i]
		if cell := c.cells.Cell(int(row)); len(cell) > 0 || c.Kind.IsList() {
			v.writeValue(e, &c.Column, cell)
		} else {
			e.Null()
		}
	}
}

// writeValue writes one, given its spelling. JSON has no numbers that are not finite, so there those are NULL.
func (v *view) writeValue(e records.Encoder, c *records.Column, cell []byte) {
	fits := true
	switch {
	case c.Kind.IsList():
		items := rel.SortedItems(cell)
		e.List(len(items), func(i int) []byte { return []byte(items[i]) })
	case c.Type.Kind == rel.DecimalKind:
		v.text, fits = column.AppendStoredDecimal(v.text[:0], c.Type, string(cell))
		e.Text(v.text)
	case c.Kind == records.Text:
		e.Text(cell)
	case c.Kind == records.Float:
		x, _ := strconv.ParseFloat(string(cell), 64) // the reader has spelled it
		if v.isText && (math.IsNaN(x) || math.IsInf(x, 0)) {
			e.Null()
		} else {
			e.Float(x)
		}
	default:
		var n int64
		n, fits = column.Stored(c.Type, string(cell))
		e.Int(n)
	}
	if !fits {
		v.fail(fail.Errorf("the column %s cannot hold %s", c.Name, message.Excerpt(cell)))
	}
}
