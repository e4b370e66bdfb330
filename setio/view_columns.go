package setio

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A shownColumn is one that has ridden along with a table's sets.
type shownColumn struct {
	records.Column
	values rel.Values
	lists  *rel.Flat // nil unless it has those
}

// showColumns lets a view write some columns, which have commas between them.
func (w *Writer) showColumns(v *view, t *Table, names string) {
	if names == "" {
		return
	}
	w.addSets(v, t)
	for name := range strings.SplitSeq(names, ",") {
		columnType, isThere := t.Report().Columns[name]
		if !isThere && v.ids.Len() > 0 {
			w.err = cmp.Or(w.err, fail.Argument("the table lacks the column %q; read it with {Columns}", name))
		}
		c := shownColumn{Column: records.Column{Name: v.name + "_" + name, Kind: records.Text}, values: v.cells.Values(name)}
		isJSON := w.opts.Format == JSON || w.opts.Format == JSONLines
		switch {
		case columnType == rel.ListType:
			c.Kind, c.lists = records.TextList, v.cells.Lists(name)
		case columnType == rel.IntegerType:
			c.Kind = records.Int
		case columnType == rel.FloatType && (isJSON || isColumnar(w.opts.Format)):
			c.Kind = records.Float
		case columnType != rel.AnyText && isColumnar(w.opts.Format):
			c.Kind, c.Type = records.Int, columnType
		}
		v.shown = append(v.shown, c)
	}
}

// writeColumns writes a row's values. JSON has no numbers that are not finite, so there those are NULL.
func (v *view) writeColumns(e records.Encoder, row uint32) {
	for i := range v.shown {
		c := &v.shown[i]
		value, isThere := c.values.At(row)
		switch {
		case c.lists != nil:
			v.writeTexts(e, c.lists.Row(row))
		case !isThere:
			e.Null()
		case c.Kind == records.Text:
			v.text = append(v.text[:0], value...)
			e.Text(v.text)
		case c.Kind == records.Float:
			x, _ := strconv.ParseFloat(value, 64) // the reader has spelled it
			if v.isText && (math.IsNaN(x) || math.IsInf(x, 0)) {
				e.Null()
			} else {
				e.Float(x)
			}
		default:
			n, err := column.Stored(c.Type, value)
			if err != nil {
				v.fail(fail.Errorf("the column %s cannot hold %s", c.Name, message.Excerpt(value)))
			}
			e.Int(n)
		}
	}
}

func (v *view) writeTexts(e records.Encoder, codes []uint32) {
	v.codes = append(v.codes[:0], codes...)
	slices.SortFunc(v.codes, v.texts.Compare)
	e.List(len(codes), func(i int) []byte {
		v.text = v.texts.Append(v.text[:0], v.codes[i])
		return v.text
	})
}
