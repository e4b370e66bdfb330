package format

import (
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/file/arrowio"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquetio"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// Arrow and Parquet are read at any offset, and only the columns in use. One thread at a
// time takes a window of rows, while pages and batches are decompressed ahead of it.

func openArrow(f *File) error { return f.openColumnar(arrowio.Open) }

func openParquet(f *File) error { return f.openColumnar(parquetio.Open) }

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
		f.Doubt(note)
	}
	if f.Records != "" {
		records, err := f.FindRecords(columnsOf(reader))
		if err != nil {
			return err
		}
		reader.Descend(records)
	}
	if err := f.Table(columnsOf(reader)); err != nil {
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
		if !c.IsKey {
			fields, positions = append(fields, c.Field), append(positions, i)
		}
	}
	if fields == nil {
		return errors.New("none of the file's own columns is in use")
	}
	reader.Select(fields)
	window := make([]column.Vector, len(fields))
	rows, err := reader.Next(window)
	if err == nil && len(f.Roles.Set) == 1 && !f.IsMatrix && positions[0] == f.Roles.Set[0] {
		if v := &window[0]; v.Form != column.Lists && !v.IsInteger() {
			if err := f.ChooseCells(sampleOf(v)); err != nil {
				return err
			}
		}
	}
	isTaken := false
	if own, isShared := f.ctx.Value(shareKey{}).(share); isShared && (err == nil || err == io.EOF) {
		isTaken = parquetio.Restrict(reader, own.part, own.parts)
	}
	f.addSerialPass(func(b *column.Batch) error {
		if isTaken {
			rows, err = reader.Next(window)
		}
		for i, position := range positions {
			swap(&b.Columns[position], &window[i])
		}
		isTaken = true
		b.Len, b.Extent = rows, int64(rows)
		b.Fraction = reader.Fraction()
		return err
	})
	return nil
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
	return arrowio.NewWriter(out, columns, arrowio.Options{Zstd: o.Codec == "zstd", BatchSize: batchSize})
}

func writeArrowStream(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return arrowio.NewWriter(out, columns, arrowio.Options{Stream: true, Zstd: o.Codec == "zstd", BatchSize: batchSize})
}

func writeParquet(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return parquetio.NewWriter(out, columns, o.Codec, batchSize)
}
