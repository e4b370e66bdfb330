package format

import (
	"cmp"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/question"
)

// WriteOptions are those of setio.WriteOptions, already checked.
type WriteOptions struct {
	Format                   question.Format
	Compression, Codec       string
	NoFormulaGuard, Terminal bool
	// Elements are the columns of a matrix.
	Elements []string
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
		// The options are valid.
		z, _ := zstd.NewWriter(out, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true))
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

// A writer starts a file of records.
type writer func(out *Stream, o WriteOptions, columns []records.Column) records.Writer

// An Output is records on a Stream.
type Output struct {
	records.Writer
	stream *Stream
}

// Create starts a file on out, which it does not close. Without a format, it is TSV.
func Create(out io.Writer, o WriteOptions, columns []records.Column) *Output {
	stream := Compress(out, o.Compression)
	return &Output{Sets.Named(cmp.Or(o.Format, sniff.TSV)).write(stream, o, columns), stream}
}

// Close ends the file, once every encoder is flushed.
func (f *Output) Close() error {
	if err := f.Writer.Close(); err != nil {
		return err
	}
	return f.stream.Close()
}

// Write writes a whole file from one thread.
func Write(out io.Writer, o WriteOptions, columns []records.Column, produce func(records.Encoder) error) error {
	f := Create(out, o, columns)
	e := f.NewEncoder()
	if err := produce(e); err != nil {
		return err
	}
	if err := e.Flush(); err != nil {
		return err
	}
	return f.Close()
}
