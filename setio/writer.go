package setio

import (
	"cmp"
	"io"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/message"
)

// A Writer writes one result. For a result that comes in parts, a call may be
// repeated with other tables, whose IDs are of the same type.
//
// A write that fails makes Close fail too.
type Writer struct {
	out   io.Writer
	opts  WriteOptions
	notes []message.Text
	rows  int64 // of sets written

	elements []string // the columns of a matrix
	columns  []records.Column
	file     *format.Output
	encoders []records.Encoder     // one for each thread, kept from part to part
	pairs    []*column.PairEncoder // of the current part
	err      error

	isOutOfRange atomic.Bool           // a pair had a row that its table lacks
	failure      atomic.Pointer[error] // a value that its column cannot hold
	rules        *meaning.Rules
}

// NewWriter returns a Writer on out, which it does not close.
func NewWriter(out io.Writer, opts WriteOptions) (*Writer, error) {
	if out == nil {
		return nil, fail.Nil("output")
	}
	if err := opts.Check(); err != nil {
		return nil, err
	}
	return &Writer{out: out, opts: opts, rules: meaning.NewRules(opts.Meaning)}, nil
}

// begin starts a result, or checks that it has these columns.
func (w *Writer) begin(columns []records.Column) error {
	if holdsOnlySets(w.opts.Format) {
		w.err = cmp.Or(w.err, fail.Option("Format", "the %s format holds sets, not the results of a join", w.opts.Format))
	}
	return w.open(columns, false)
}

func (w *Writer) open(columns []records.Column, setFile bool) error {
	w.flushPairs()
	switch {
	case w.err != nil:
	case w.file == nil:
		w.columns, w.file = columns, w.opts.newFile(w.out, columns, setFile, w.elements)
	case !slices.Equal(columns, w.columns):
		w.err = fail.Argument("the parts of one result have different columns")
	}
	return w.err
}

func (w *Writer) flushPairs() {
	if w.isOutOfRange.Load() {
		w.err = cmp.Or(w.err, fail.Argument("the pairs are not of the tables that were given"))
	}
	if err := w.failure.Load(); err != nil {
		w.err = cmp.Or(w.err, *err)
	}
	for _, e := range w.pairs {
		w.err = cmp.Or(w.err, e.Flush())
	}
	w.pairs = nil
}

func (w *Writer) encoder(thread int) records.Encoder {
	for thread >= len(w.encoders) {
		w.encoders = append(w.encoders, w.file.NewEncoder())
	}
	return w.encoders[thread]
}

// Rows writes the IDs of some rows of t, as a column of the given name.
func (w *Writer) Rows(t *Table, name string, rows []int) error {
	view := w.newView(t, name, w.opts.ShowSets)
	if err := w.begin(view.columns()); err != nil {
		return err
	}
	e := w.encoder(0)
	for _, row := range rows {
		if row < 0 || row >= view.ids.Len() {
			w.err = fail.Argument("the table has no row %d", row)
			break
		}
		view.write(e, uint32(row))
		if w.err = e.End(); w.err != nil {
			break
		}
	}
	return w.err
}

// Counts writes each row's ID, as a column of the given name, and its count.
func (w *Writer) Counts(t *Table, name string, counts []int64) error {
	view := w.newView(t, name, w.opts.ShowSets)
	if len(counts) != view.ids.Len() {
		w.err = cmp.Or(w.err, fail.Argument("there are %d counts for %d rows", len(counts), view.ids.Len()))
	}
	if err := w.begin(append(view.columns(), records.Column{Name: "count", Kind: records.Int})); err != nil {
		return err
	}
	e := w.encoder(0)
	for row, count := range counts {
		view.write(e, uint32(row))
		e.Int(count)
		if w.err = e.End(); w.err != nil {
			break
		}
	}
	return w.err
}

// Count writes one number, as a column named count.
func (w *Writer) Count(n int64) error {
	if err := w.begin([]records.Column{{Name: "count", Kind: records.Int}}); err != nil {
		return err
	}
	w.encoder(0).Int(n)
	return w.encoder(0).End()
}

// Close finishes the output.
func (w *Writer) Close() error {
	w.flushPairs()
	for _, e := range w.encoders {
		w.err = cmp.Or(w.err, e.Flush())
	}
	if w.err == nil && w.file != nil {
		w.err = w.file.Close()
	}
	err := w.err
	w.encoders, w.err = nil, fail.Argument("the writer is closed")
	return err
}
