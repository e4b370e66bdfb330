// Package diskgraph is k-bisimulation by sorting and scanning (Algorithm 12 of Luo's
// thesis), for graphs whose nodes, names, edges and signatures may each exceed memory.
package diskgraph

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"os"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/arrowio"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// recordBuffer is the bytes that are read or written at a time in a file of records.
const recordBuffer = 64 << 10

// An Env is where the work is done.
type Env struct {
	Ctx     context.Context
	Dir     *scratch.Dir
	Memory  int64 // working memory, in bytes
	Threads int   // that sort rows; zero is one
	*Tuning
}

// Tuning holds the sizes of the work. Tests change them, to reach the paths of large graphs on tiny ones.
type Tuning struct {
	Working    int64                    // replaces the budget's working memory, unless it is zero
	ChunkItems int                      // the most in a chunk of a signature, and at least 3; a part of the store's format
	PageItems  int64                    // the numbers in a page of an array
	Patience   int                      // how many quiet rounds cost as much as making the arrays
	SetupCost  int64                    // of building a store, whatever its size, in lookups
	Fault      func(*scratch.Dir) error // as in a scratch.Dir
}

// Defaults returns the tuning for real use.
func Defaults() *Tuning {
	return &Tuning{ChunkItems: 256, PageItems: 256, Patience: 3, SetupCost: 20_000}
}

// NewEnv makes a temporary folder in parent, which the caller must close. The tuning may be nil.
func NewEnv(ctx context.Context, memory int64, parent string, t *Tuning) (Env, error) {
	b, err := budget.New(memory, 1)
	if err := cmp.Or(err, fail.Context(ctx)); err != nil {
		return Env{}, err
	}
	dir, err := scratch.Temporary(parent)
	if err != nil {
		return Env{}, err
	}
	t = cmp.Or(t, Defaults())
	dir.Fault = t.Fault
	return Env{Ctx: ctx, Dir: dir, Memory: cmp.Or(t.Working, b.Working), Tuning: t}, nil
}

// Limit returns a stream that keeps its buffers in proportion to the memory, if it has a way to.
func (e Env) Limit(stream graph.Stream) graph.Stream {
	if limitable, ok := stream.(interface {
		Within(memory int64) graph.Stream
	}); ok {
		return limitable.Within(e.Memory)
	}
	return stream
}

// A Row is up to three numbers.
type Row [3]uint32

// Rows calls yield with each of some rows, until yield fails.
type Rows func(yield func(Row) error) error

// A RowSorter sorts rows.
type RowSorter struct {
	sorter *extsort.Sorter
	width  int
	record [12]byte
}

// NewRowSorter returns a sorter, of rows of some width, that uses one part in so many of the memory.
func (e Env) NewRowSorter(width int, part int64) *RowSorter {
	sorter := extsort.New(e.Ctx, e.Dir, e.Memory/part)
	sorter.Threads = e.Threads
	return &RowSorter{sorter: sorter, width: width}
}

// Add adds a row.
func (s *RowSorter) Add(row Row) error {
	for i, n := range row {
		binary.BigEndian.PutUint32(s.record[4*i:], n)
	}
	return s.sorter.Add(s.record[:4*s.width])
}

// Each yields the distinct rows in order. It can be called once.
func (s *RowSorter) Each(yield func(Row) error) error {
	var last Row
	first := true
	return s.sorter.Each(func(record []byte) error {
		var row Row
		for i := range s.width {
			row[i] = binary.BigEndian.Uint32(record[4*i:])
		}
		if row == last && !first {
			return nil
		}
		last, first = row, false
		return yield(row)
	})
}

// A table is rows in an Arrow file, in columns of 32 bits.
type table struct {
	file  scratch.File
	width int
	rows  int64
}

const tableBatch = 1 << 14

type tableWriter struct {
	table
	ctx     context.Context
	out     *scratch.Writer
	arrow   *column.Writer
	vectors []column.Vector
}

func (e Env) newTable(names ...string) (*tableWriter, error) {
	out, err := e.Dir.Create(names[0]+"-*.arrow", 4096)
	if err != nil {
		return nil, err
	}
	w := &tableWriter{table: table{width: len(names)}, ctx: e.Ctx, out: out}
	var columns []records.Column
	for _, name := range names {
		columns = append(columns, records.Column{Name: name, Kind: records.SmallInt})
		w.vectors = append(w.vectors, column.Vector{Form: column.Smalls})
	}
	w.arrow = arrowio.NewWriter(out, columns, arrowio.Options{})
	return w, nil
}

func (w *tableWriter) add(row Row) error {
	for i := range w.vectors {
		w.vectors[i].AddSmall(row[i])
	}
	w.rows++
	if w.rows%tableBatch == 0 {
		return w.flush()
	}
	return nil
}

func (w *tableWriter) flush() (err error) {
	if w.vectors[0].Len > 0 {
		err = w.arrow.Write(w.vectors)
	}
	for i := range w.vectors {
		w.vectors[i].Reset(column.Smalls)
	}
	return cmp.Or(err, w.ctx.Err())
}

func (w *tableWriter) finish() (_ table, err error) {
	err = cmp.Or(w.flush(), w.arrow.Close())
	if err == nil {
		w.file, err = w.out.Finish()
	}
	return w.table, err
}

// write makes a table of rows.
func (e Env) write(rows Rows, names ...string) (table, error) {
	w, err := e.newTable(names...)
	if err != nil {
		return table{}, err
	}
	defer w.out.Abandon()
	if err := rows(w.add); err != nil {
		return table{}, err
	}
	return w.finish()
}

// A cursor reads a table. After an error it has no more rows, and close reports it.
type cursor struct {
	ctx     context.Context
	file    *os.File
	reader  column.Reader
	vectors []column.Vector
	batch   []Row
	left    []Row
	err     error
}

func (e Env) open(t table) *cursor {
	c := &cursor{ctx: e.Ctx, vectors: make([]column.Vector, t.width)}
	if c.file, c.err = e.Dir.Open(t.file); c.err == nil {
		c.reader, c.err = arrowio.Open(c.file, t.file.Size, column.Limits{Buffer: 1 << 30, Window: tableBatch})
	}
	if c.err == nil {
		c.reader.Select(c.reader.Fields())
	}
	return c
}

// nextBatch returns the next rows, which the caller may change, or none at the end.
func (c *cursor) nextBatch() []Row {
	var rows int
	c.err = cmp.Or(c.err, c.ctx.Err())
	if c.err == nil {
		rows, c.err = c.reader.Next(c.vectors)
	}
	if c.err != nil {
		return nil
	}
	c.batch = slices.Grow(c.batch[:0], rows)[:rows]
	for field := range c.vectors {
		for i, n := range c.vectors[field].Small {
			c.batch[i][field] = n
		}
	}
	return c.batch
}

// next returns the next row, or zeros after the last.
func (c *cursor) next() (row Row) {
	if len(c.left) == 0 {
		c.left = c.nextBatch()
	}
	if len(c.left) > 0 {
		row, c.left = c.left[0], c.left[1:]
	}
	return row
}

func (c *cursor) close() error {
	_ = c.file.Close()
	if c.err == io.EOF {
		return nil
	}
	return c.err
}

// scan returns a table's rows. If prepare is set, it may change each batch first.
func (e Env) scan(t table, prepare func([]Row)) Rows {
	return func(yield func(Row) error) (err error) {
		c := e.open(t)
		for batch := c.nextBatch(); len(batch) > 0 && err == nil; batch = c.nextBatch() {
			if prepare != nil {
				prepare(batch)
			}
			for i := 0; i < len(batch) && err == nil; i++ {
				err = yield(batch[i])
			}
		}
		return cmp.Or(c.close(), err)
	}
}

// WriteRecords makes a file of the records that produce yields.
func (e Env) WriteRecords(name string, produce func(yield func(record []byte) error) error) (scratch.File, error) {
	return extsort.Write(e.Dir, name+"-*.run", recordBuffer, produce)
}

// Keep writes rows to a file, so that they can be gone through again.
func (e Env) Keep(rows Rows) (Rows, error) {
	t, err := e.write(rows, "kept", "second", "third")
	return e.scan(t, nil), err
}
