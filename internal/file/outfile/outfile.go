// Package outfile writes records in a format that is given by its name, with the
// compression asked for.
package outfile

import (
	"cmp"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/records"
)

// Options are those of setio.WriteOptions, already checked.
type Options struct {
	Format, Compression, Codec string
	NoFormulaGuard, Terminal   bool
	// Table makes TSV a table that can be read back, with a header and CSV's quoting.
	Table bool
}

// A Stream compresses what is written to it.
type Stream struct {
	io.Writer
	layers []io.Closer
}

// Compress returns a Stream on out, which it does not close.
func Compress(out io.Writer, compression string) *Stream {
	s := &Stream{Writer: out}
	switch compression {
	case "gzip":
		s.wrap(gzip.NewWriter(out))
	case "zstd":
		z, _ := zstd.NewWriter(out, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true)) // the options are valid
		s.wrap(z)
	}
	return s
}

func (s *Stream) wrap(layer io.WriteCloser) { s.Writer, s.layers = layer, append(s.layers, layer) }

// Close ends the stream.
func (s *Stream) Close() (err error) {
	for _, layer := range slices.Backward(s.layers) {
		err = cmp.Or(err, layer.Close())
	}
	return err
}

// A File is records on a Stream.
type File struct {
	records.Writer
	stream *Stream
}

// A batch of Arrow or a row group of Parquet is held once by each thread.
const batchSize = 2 << 20

// New starts a file on out, which it does not close.
func New(out io.Writer, o Options, columns []records.Column) *File {
	f := &File{stream: Compress(out, o.Compression)}
	var dialect records.Dialect
	switch o.Format {
	case "arrow", "arrows":
		f.Writer = columnar.NewArrowWriter(f.stream, columns, columnar.ArrowOptions{Stream: o.Format == "arrows", Zstd: o.Codec == "zstd", BatchSize: batchSize})
		return f
	case "parquet":
		f.Writer = columnar.NewParquetWriter(f.stream, columns, o.Codec, batchSize)
		return f
	case "json":
		f.stream.wrap(&records.JSONArray{Out: f.stream.Writer})
		fallthrough
	case "jsonl":
		dialect = records.JSONLines{Terminal: o.Terminal}
	case "csv":
		dialect = records.CSV{Delimiter: ',', Guard: !o.NoFormulaGuard, Terminal: o.Terminal}
	case "basket":
		dialect = records.Flat{Separator: ',', Terminal: o.Terminal}
	case "lines", "spmf":
		dialect = records.Flat{Separator: ' ', Terminal: o.Terminal}
	default:
		if dialect = (records.TSV{Terminal: o.Terminal}); o.Table {
			dialect = records.CSV{Delimiter: '\t', Terminal: o.Terminal}
		}
	}
	f.Writer = records.NewText(f.stream, dialect, columns)
	return f
}

// Close ends the file, once every encoder is flushed.
func (f *File) Close() error { return cmp.Or(f.Writer.Close(), f.stream.Close()) }

// Write writes a whole file from one thread.
func Write(out io.Writer, o Options, columns []records.Column, produce func(records.Encoder) error) error {
	f := New(out, o, columns)
	e := f.NewEncoder()
	if err := produce(e); err != nil {
		return err
	}
	return cmp.Or(e.Flush(), f.Close())
}
