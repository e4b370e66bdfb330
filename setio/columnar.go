package setio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// A vectorReader adds the rows of an Arrow or Parquet file.
type vectorReader struct {
	*loader
	idKind, setKind records.Kind
	cells           *splitter // for a column of text
	row             int64     // rows of this file so far
	text            []byte
	scratch         [][]uint64 // by thread
}

func (l *loader) readColumnar(format Format, open columnar.Opener) error {
	if l.Format != "" && !l.Format.isColumnar() {
		return fmt.Errorf("it is %s, not %s; --r-format and --s-format apply to one side", format, l.Format)
	}
	l.Format = format
	l.describeFile(format)
	file, err := columnar.OpenInput(l.in, open, l.TempDir, columnar.Limits{Buffer: l.buffer, Window: l.window}, l.emit != nil)
	if err != nil {
		return err
	}
	v := &vectorReader{loader: l, scratch: make([][]uint64, par.Threads(l.Threads))}
	wanted, err := v.choose(file.Columns())
	for err == nil {
		var vectors []*columnar.Vector
		if vectors, err = file.Next(wanted); err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("after row %d: %w", v.row, err)
		}
		err = v.addWindow(vectors, file.Fraction())
	}
	return err
}

// choose returns the columns to read: the sets, and then the IDs if there are any.
func (v *vectorReader) choose(all []columnar.Column) ([]int, error) {
	usable := count(all, func(c columnar.Column) bool { return c.IsList && c.Unsupported == "" })
	columns := make([]column, len(all))
	for i, c := range all {
		// A list that cannot be read is chosen only so that it is refused by name.
		columns[i] = column{c.Name, c.IsList && (c.Unsupported == "" || usable == 0)}
	}
	r, err := v.chooseColumns(columns, "")
	if err != nil {
		return nil, err
	}
	wanted := []int{r.set}
	if v.setKind = all[r.set].Kind; r.id >= 0 {
		if wanted, v.idKind = append(wanted, r.id), all[r.id].Kind; all[r.id].IsList {
			return nil, fmt.Errorf("the column %q is a list, and cannot be the ID", all[r.id].Name)
		}
	}
	for _, i := range wanted {
		if c := all[i]; c.Unsupported != "" {
			return nil, fmt.Errorf("not supported: the column %q is %s", c.Name, c.Unsupported)
		}
	}
	return wanted, nil
}

// addWindow adds rows that end at some fraction of the file.
func (v *vectorReader) addWindow(vectors []*columnar.Vector, fraction float64) (err error) {
	sets := vectors[0]
	if v.setKind.IsList() {
		if v.emit == nil {
			v.reserve(sets.Len, sets.Items.Len, fraction)
		}
		if done, err := v.addPlain(vectors); done || err != nil {
			return err
		}
		if err := sets.Items.Load(); err != nil {
			return err
		}
	} else if v.cells == nil {
		var sample []string
		for i := range min(sets.Len, 2000) {
			sample = append(sample, string(csvio.Trim(sets.Text(nil, i))))
		}
		if v.cells, err = v.newSplitter(sample); err != nil {
			return err
		}
	}
	for i := range sets.Len {
		v.row++
		if err := cmp.Or(v.begin(vectors, i), v.addSet(sets, i)); err != nil {
			return &textio.PlaceError{Unit: "row", Number: v.row, Err: err}
		}
	}
	return nil
}

var errNotText = errors.New("a value is bytes that are not UTF-8 text")

func (v *vectorReader) begin(vectors []*columnar.Vector, i int) error {
	if !v.namedRows {
		return v.beginRow(nil, unnamed)
	}
	switch id := vectors[1].Text(v.text, i); {
	case vectors[1].IsNull(i):
		return fmt.Errorf("the ID in the column %s is NULL", v.IDCol)
	case v.idKind == records.Int:
		v.text = id
		return v.beginRow(id, untyped)
	case !utf8.Valid(id):
		return errNotText
	default:
		return v.beginRow(csvio.Trim(id), textual)
	}
}

func (v *vectorReader) addSet(sets *columnar.Vector, i int) error {
	switch {
	case sets.IsNull(i) && v.long && !v.setKind.IsList():
		return v.addNullElement()
	case sets.IsNull(i):
		return v.addNullSet()
	case v.setKind == records.Int:
		return v.addItem(sets, i)
	case v.setKind == records.Text && !utf8.Valid(sets.Text(nil, i)):
		return errNotText
	case v.setKind == records.Text:
		return v.cells.addCell(csvio.Trim(sets.Text(nil, i)))
	}
	k, end := sets.Span(i)
	if items := sets.Items; len(items.Ints) > 0 && len(items.Nulls) == 0 && !items.Unsigned {
		rel.AddInts(&v.Builder, items.Ints[k:end])
		return nil
	}
	for ; k < end; k++ {
		if err := v.addItem(sets.Items, k); err != nil {
			return err
		}
	}
	return nil
}

func (v *vectorReader) addItem(items *columnar.Vector, k int) error {
	switch {
	case items.IsNull(k):
		return v.addNullElement()
	case len(items.Ints) > 0 && uint64(items.Ints[k]) < rel.FirstText:
		v.Elems = append(v.Elems, uint32(items.Ints[k]))
		return nil
	}
	text := items.Text(nil, k)
	if !utf8.Valid(text) {
		return errNotText
	}
	return v.addElement(text)
}

// addPlain reads lists of integers from the file straight into the relation, on all
// threads. That works if each is its own code and none repeats; otherwise it adds
// nothing, and returns false.
func (v *vectorReader) addPlain(vectors []*columnar.Vector) (bool, error) {
	sets := vectors[0]
	if sets.Items.Plain == nil || v.long || v.namedRows && (v.idKind != records.Int || len(vectors[1].Nulls) > 0 || vectors[1].Unsigned) {
		return false, nil
	}
	if err := v.endRow(); err != nil {
		return false, err
	}
	v.Elems = mem.Grow(v.Elems, sets.Items.Len)
	base, elems := len(v.Elems), v.Elems[len(v.Elems):][:sets.Items.Len]
	bounds := make([]rel.Bounds, len(v.scratch))
	var failed atomic.Bool // the plain path then meets any error again, and reports it
	parts := 1 + len(elems)/v.window
	par.Each(len(v.scratch), min(parts, sets.Len), func(thread, part int) bool {
		first, last := par.Span(sets.Len, min(parts, sets.Len), part)
		from, _ := sets.Span(first)
		ok := sets.Items.Plain.Narrow(elems[from:sets.Ends[last-1]], from, &v.scratch[thread]) == nil
		var (
			sorter simd.Sorter
			seen   rel.Bounds
		)
		for i := first; i < last && ok; from, i = sets.Ends[i], i+1 {
			set := elems[from:sets.Ends[i]]
			ok = len(sorter.Set(set)) == len(set) && (len(set) == 0 || set[len(set)-1] < rel.FirstText)
			seen.Include(set)
		}
		bounds[thread].Widen(seen)
		if !ok {
			failed.Store(true)
		}
		return !failed.Load()
	})
	if failed.Load() {
		return false, nil
	}
	for _, b := range bounds {
		v.Widen(b)
	}
	v.Offsets = mem.Grow(v.Offsets, sets.Len+1)
	for i, end := range sets.Ends {
		v.Elems = v.Elems[:base+end]
		v.EndRow()
		if v.row, v.records = v.row+1, v.records+1; v.namedRows {
			v.ids.AppendInt(vectors[1].Ints[i])
		} else {
			v.ids.AppendInt(v.records)
		}
	}
	if v.work += len(elems) + 4*sets.Len; v.work < v.part {
		return true, nil
	}
	return true, v.checkpoint(&v.piece)
}
