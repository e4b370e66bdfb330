package columnar

import (
	"cmp"
	"fmt"
	"io"
	"sync"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/table"
)

// A Writer writes batches of columns. As a records.Writer, it gathers records into those.
type Writer struct {
	columns   []records.Column
	batchSize int // bytes

	mu     sync.Mutex
	out    *trap
	batch  func(vectors []*Vector)
	finish func() error
	err    error
}

// A trap keeps a write's own error, which the library may wrap beyond recognition
// or panic with. It also hides Close from the library.
type trap struct {
	io.Writer
	err error
}

func (t *trap) Write(p []byte) (n int, err error) {
	if t.err == nil {
		n, t.err = t.Writer.Write(p)
	}
	return n, t.err
}

// do runs a step of the library, unless an earlier one failed.
func (w *Writer) do(step func()) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		func() {
			defer guard(&w.err)
			step()
		}()
		w.err = cmp.Or(w.out.err, w.err)
	}
	return w.err
}

// Write writes one batch, which is not empty.
func (w *Writer) Write(vectors []*Vector) error { return w.do(func() { w.batch(vectors) }) }

// Close implements records.Writer.
func (w *Writer) Close() error { return w.do(func() { check(w.finish()) }) }

// NewEncoder implements records.Writer.
func (w *Writer) NewEncoder() records.Encoder {
	e := &encoder{w: w}
	for _, c := range w.columns {
		e.vectors = append(e.vectors, newVector(c.Kind))
	}
	return e
}

type encoder struct {
	w       *Writer
	vectors []*Vector
	column  int
	size    int
}

func (e *encoder) next() (*Vector, records.Kind) {
	e.column, e.size = e.column+1, e.size+8
	return e.vectors[e.column-1], e.w.columns[e.column-1].Kind
}

func (e *encoder) Int(n int64) {
	v, _ := e.next()
	v.AddInt(n)
}

func (e *encoder) Text(text []byte) {
	v, _ := e.next()
	v.AddText(text)
	e.size += len(text)
}

func (e *encoder) Null() {
	v, kind := e.next()
	v.addNull(kind)
}

func (e *encoder) List(n int, item func(int) []byte) {
	v, kind := e.next()
	e.size -= v.Items.size()
	for i := range n {
		switch text := item(i); {
		case text == nil:
			v.Items.addNull(kind.Item())
		case kind == records.TextList:
			v.Items.AddText(text)
		default:
			number, _ := table.ParseInt(text)
			v.Items.AddInt(number)
		}
	}
	e.size += v.Items.size()
	v.endList()
}

func (e *encoder) End() error {
	if e.column = 0; e.size >= e.w.batchSize {
		return e.Flush()
	}
	return nil
}

func (e *encoder) Flush() error {
	err := e.w.do(func() {
		if e.size >= 1<<31 {
			check(fmt.Errorf("a row of %d bytes is too large for this format", e.size))
		}
		if e.size > 0 {
			e.w.batch(e.vectors)
		}
	})
	for _, v := range e.vectors {
		v.Reset()
	}
	e.size = 0
	return err
}

// narrow converts numbers that are known to fit.
func narrow[From int | int64](dst []int32, numbers []From) []int32 {
	for _, n := range numbers {
		dst = append(dst, int32(n))
	}
	return dst
}
