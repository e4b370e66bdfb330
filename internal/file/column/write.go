package column

import (
	"cmp"
	"io"
	"math"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
)

// An Output is a columnar file being written. Its methods fail as package intact does.
type Output interface {
	// NewPacker returns one thread's way to write a batch. The threads pack at the same
	// time, and then take turns to commit.
	NewPacker() (pack func(vectors []Vector) (commit func()))
	// Finish writes what follows the last batch.
	Finish()
}

// A Writer writes batches of columns. As a records.Writer, it gathers records into those.
type Writer struct {
	columns   []records.Column
	batchSize int // bytes
	output    Output

	mu  sync.Mutex
	out *trap
	err error
}

// NewWriter starts a file on out, with batches of about so many bytes.
func NewWriter(out io.Writer, columns []records.Column, batchSize int, start func(io.Writer) Output) *Writer {
	w := &Writer{columns: columns, batchSize: batchSize, out: &trap{Writer: out}}
	_ = w.do(func() { w.output = start(w.out) }) // the next call returns it
	return w
}

// A trap keeps a write's own error, which a library may wrap beyond recognition
// or panic with. It also hides Close from the library.
type trap struct {
	io.Writer
	err      error
	panicked any // what the caller's writer did
}

func (t *trap) Write(p []byte) (n int, err error) {
	defer func() {
		if p := recover(); p != nil {
			t.panicked = p
			t.err, err = io.ErrShortWrite, io.ErrShortWrite
		}
	}()
	if t.err == nil {
		n, t.err = t.Writer.Write(p)
	}
	return n, t.err
}

// do runs a step that writes, unless an earlier one failed.
func (w *Writer) do(step func()) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		func() {
			defer func() {
				if w.out.err != nil {
					_ = recover() // the library's, about that error
				}
			}()
			defer Guard(&w.err)
			step()
		}()
		w.err = cmp.Or(w.out.err, w.err)
		if w.out.panicked != nil {
			panic(w.out.panicked)
		}
	}
	return w.err
}

// Write writes one batch, which is not empty.
func (w *Writer) Write(vectors []Vector) error {
	return w.do(func() { w.output.NewPacker()(vectors)() })
}

// Close implements records.Writer.
func (w *Writer) Close() error { return w.do(func() { w.output.Finish() }) }

// A gatherer is one thread's next batch.
type gatherer struct {
	w       *Writer
	vectors []Vector
	size    int
	pack    func([]Vector) func()
}

// write writes the batch, unless it is empty.
func (g *gatherer) write() error {
	size := g.size
	g.size = 0
	if size == 0 || size > math.MaxInt32 || g.w.output == nil {
		return g.w.do(func() {
			if size > 0 {
				Must(fail.Errorf("a row of %d bytes is too large for this format", size))
			}
		})
	}
	if g.pack == nil {
		g.pack = g.w.output.NewPacker()
	}
	return g.w.do(g.pack(g.vectors))
}

// NewEncoder implements records.Writer.
func (w *Writer) NewEncoder() records.Encoder {
	e := &encoder{gatherer: gatherer{w: w, vectors: make([]Vector, len(w.columns))}}
	e.reset()
	return e
}

type encoder struct {
	gatherer
	column int
}

func formOf(kind records.Kind) Form {
	if kind.Item() == records.Text {
		return Texts
	}
	return Ints
}

func (e *encoder) reset() {
	for i, c := range e.w.columns {
		if c.Kind.IsList() {
			e.vectors[i].ResetLists(formOf(c.Kind))
		} else {
			e.vectors[i].Reset(formOf(c.Kind))
		}
	}
}

func (e *encoder) next() *Vector {
	e.column++
	e.size += 8
	return &e.vectors[e.column-1]
}

func (e *encoder) Int(n int64) { e.next().AddInt(n) }

// Float keeps a number as its bits, which is how both Arrow and Parquet store it.
func (e *encoder) Float(x float64) { e.Int(int64(math.Float64bits(x))) }

func (e *encoder) Text(text []byte) {
	e.next().AddText(text)
	e.size += len(text)
}

func (e *encoder) Null() { e.next().AddNull() }

func (e *encoder) List(n int, item func(int) []byte) {
	v := e.next()
	e.size -= v.Items.Size()
	for i := range n {
		switch text := item(i); {
		case text == nil:
			v.Items.AddNull()
		case v.Items.Form == Texts:
			v.Items.AddText(text)
		default:
			number, _ := rel.ParseInt(text)
			v.Items.AddInt(number)
		}
	}
	e.size += v.Items.Size()
	v.EndList()
}

func (e *encoder) End() error {
	e.column = 0
	if e.size >= e.w.batchSize {
		return e.Flush()
	}
	return nil
}

func (e *encoder) Flush() error {
	defer e.reset()
	return e.write()
}
