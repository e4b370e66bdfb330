package records

import (
	"io"
	"strconv"
	"sync"
)

// A Dialect is a text format with one record a line.
type Dialect interface {
	// header returns what precedes the first record.
	header(columns []Column) []byte
	null() string
	// around returns what goes before and after column i.
	around(columns []Column, i int) (before, after string)
	appendText(dst, text []byte) []byte
	appendList(dst []byte, kind Kind, n int, item func(int) []byte) []byte
}

// flushSize is how much an encoder gathers before it writes. It fits the
// second-level cache, and makes system calls rare.
const flushSize = 128 << 10

// A TextWriter writes records in a Dialect.
type TextWriter struct {
	dialect       Dialect
	columns       []Column
	before, after []string

	mu  sync.Mutex
	out io.Writer
	err error
}

// NewText starts a text file. An error in writing its header shows at the next write.
func NewText(out io.Writer, dialect Dialect, columns []Column) *TextWriter {
	w := &TextWriter{dialect: dialect, columns: columns, out: out}
	for i := range columns {
		before, after := dialect.around(columns, i)
		w.before, w.after = append(w.before, before), append(w.after, after)
	}
	w.err = w.write(dialect.header(columns))
	return w
}

func (w *TextWriter) write(p []byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil && len(p) > 0 {
		_, w.err = w.out.Write(p)
	}
	return w.err
}

// Close implements Writer.
func (w *TextWriter) Close() error { return w.write(nil) }

// NewEncoder implements Writer.
func (w *TextWriter) NewEncoder() Encoder { return &TextEncoder{w: w} }

// A TextEncoder is the Encoder of a TextWriter.
type TextEncoder struct {
	w      *TextWriter
	buf    []byte
	column int
}

func (e *TextEncoder) open() []byte { return append(e.buf, e.w.before[e.column]...) }

func (e *TextEncoder) close(buf []byte) {
	buf = append(buf, e.w.after[e.column]...)
	e.buf = buf
	e.column++
}

// Int implements Encoder.
func (e *TextEncoder) Int(v int64) { e.close(strconv.AppendInt(e.open(), v, 10)) }

// Float implements Encoder.
func (e *TextEncoder) Float(v float64) { e.close(strconv.AppendFloat(e.open(), v, 'f', -1, 64)) }

// Text implements Encoder.
func (e *TextEncoder) Text(v []byte) { e.close(e.w.dialect.appendText(e.open(), v)) }

// Null implements Encoder.
func (e *TextEncoder) Null() { e.close(append(e.open(), e.w.dialect.null()...)) }

// List implements Encoder.
func (e *TextEncoder) List(n int, item func(int) []byte) {
	e.close(e.w.dialect.appendList(e.open(), e.w.columns[e.column].Kind, n, item))
}

// End implements Encoder.
func (e *TextEncoder) End() error {
	e.column = 0
	if len(e.buf) >= flushSize {
		return e.Flush()
	}
	return nil
}

// Flush implements Encoder.
func (e *TextEncoder) Flush() error {
	err := e.w.write(e.buf)
	e.buf = e.buf[:0]
	return err
}
