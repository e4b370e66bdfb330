package format

import (
	"errors"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquet"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/rel"
)

// Arrow and Parquet are read at any offset, and only the columns in use. One thread at a
// time takes a window of rows, while pages and batches are decompressed ahead of it.

func openArrow(f *File) error { return f.openColumnar(arrow.Open) }

func openParquet(f *File) error { return f.openColumnar(parquet.Open) }

// The Python package says in a table's metadata that its rows go by their positions, or that its elements
// are those of a matrix's columns.
const rowsKey, elementsKey, fromZero = "scjoin:rows", "scjoin:elements", "positions from 0"

var errNoColumn = errors.New("none of the file's own columns can be read")

// mostAhead bounds the pages that wait in memory. That many keep a window's one thread busy.
const mostAhead = 4

func (f *File) openColumnar(open func(io.ReaderAt, int64, column.Limits) (column.Reader, error)) error {
	s := f.source
	source, size, err := f.in.RandomAccess(s.TempDir)
	if err != nil {
		return err
	}
	limits := column.Limits{Buffer: s.Limits.Buffer, Window: s.Limits.Window, Ahead: min(s.Threads-1, mostAhead)}
	if s.Frugal {
		limits.Ahead = 0
		limits.Spill = func(r io.Reader) (io.ReaderAt, func(), error) { return f.in.Spill(s.TempDir, r) }
	}
	reader, err := open(source, size, limits)
	if err != nil {
		return err
	}
	f.closers = append(f.closers, reader.Close)
	for _, note := range reader.Notes() {
		f.Note("%s", note)
	}
	if f.Records != "" {
		records, err := f.FindRecords(columnsOf(reader))
		if err != nil {
			return err
		}
		reader.Descend(records)
	}
	columns := columnsOf(reader)
	if f.Records == "" && f.Subject == nil {
		columns = sniff.WithPandasIndex(columns, reader.Metadata("pandas"), reader.Rows())
	}
	f.HasPositions = reader.Metadata(rowsKey) == fromZero && f.IDCol == "" && !f.IsLong()
	if reader.Metadata(elementsKey) == fromZero {
		f.Numbering = rel.FromZero
	}
	if err := f.Table(columns); err != nil {
		return err
	}
	return f.addWindows(reader)
}

func columnsOf(reader column.Reader) (columns []sniff.Column) {
	for i, field := range reader.Fields() {
		columns = append(columns, sniff.Column{Field: field, Number: i})
	}
	return columns
}

// addWindows adds the pass over a reader. Its first window is the sample of the cells.
func (f *File) addWindows(reader column.Reader) error {
	var (
		fields    []column.Field
		positions []int // in a batch's Columns
	)
	for i, c := range f.Roles.Used {
		if c.IsStored() {
			fields, positions = append(fields, c.Field), append(positions, i)
		}
	}
	if fields == nil { // then any tells the number of rows
		i := slices.IndexFunc(reader.Fields(), func(field column.Field) bool { return field.Unsupported == "" })
		if i < 0 {
			return errNoColumn
		}
		fields = reader.Fields()[i : i+1]
	}
	reader.Select(fields)
	window := make([]column.Vector, len(fields))
	rows, err := reader.Next(window)
	if err == nil {
		if err := f.weighWindow(window, positions); err != nil {
			return err
		}
	}
	var before int64 // rows
	isTaken := false
	if share, isShared := f.source.Reader.(Share); isShared && (err == nil || err == io.EOF) {
		before, isTaken = parquet.Restrict(reader, share.Part, share.Parts)
	}
	f.AddSerialPass(func(b *column.Batch) error {
		if isTaken {
			rows, err = reader.Next(window)
		}
		for i, position := range positions {
			Swap(&b.Columns[position], &window[i])
		}
		isTaken = true
		b.Len, b.Extent = rows, int64(rows)
		b.Fraction = reader.Fraction()
		f.fillRanges(b, before)
		before += int64(rows)
		return err
	})
	return nil
}

// weighWindow tells how the set's columns hold elements, unless their types say so.
func (f *File) weighWindow(window []column.Vector, positions []int) error {
	for _, c := range f.Roles.Carried {
		if i := slices.Index(positions, c.Position); c.IsList && i >= 0 && window[i].Form != column.Lists {
			f.Roles.Used[c.Position].Cells = sampleOf(&window[i])
		}
	}
	if err := f.WeighCarried(); err != nil || f.IsMatrix || f.Roles.Set == nil {
		return err
	}
	needsWeighing := f.IsGroup || f.HasParts
	for i, position := range positions {
		isOfSet := position >= f.Roles.Set[0] && position <= f.Roles.Set[len(f.Roles.Set)-1]
		if v := &window[i]; isOfSet && v.Form != column.Lists && (f.IsGroup || !v.IsInteger()) {
			f.Roles.Used[position].Cells, needsWeighing = sampleOf(v), true
		}
	}
	if !needsWeighing {
		return nil
	}
	return f.WeighCells()
}

// fillRanges makes the columns that count the rows, of which so many came before a batch.
func (f *File) fillRanges(b *column.Batch, before int64) {
	for i := range f.Roles.Used {
		if counts := f.Roles.Used[i].Range; counts.Step != 0 {
			b.Columns[i].Reset(column.Ints)
			for row := range int64(b.Len) {
				b.Columns[i].AddInt(counts.Start + (before+row)*counts.Step)
			}
		}
	}
}

func sampleOf(v *column.Vector) (cells []string) {
	const most = 2000
	for i := range min(v.Len, most) {
		cells = append(cells, string(input.Trim(v.Text(nil, i))))
	}
	return cells
}

// A batch of Arrow or a row group of Parquet is held once by each thread.
const batchSize = 2 << 20

func writeArrow(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return arrow.NewWriter(out, columns, arrow.Options{Zstd: o.Codec == "zstd", BatchSize: batchSize})
}

func writeArrowStream(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return arrow.NewWriter(out, columns, arrow.Options{Stream: true, Zstd: o.Codec == "zstd", BatchSize: batchSize})
}

func writeParquet(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return parquet.NewWriter(out, columns, o.Codec, batchSize)
}
