package disk

import (
	"cmp"
	"context"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/spill"
)

// A Table is rows of one width in a file of records. Each record is a batch of them.
type Table struct {
	File  spill.File
	Rows  int64
	width int
}

const batchRows = 1 << 12

// A TableWriter makes a Table.
type TableWriter struct {
	table Table
	ctx   context.Context
	out   *spill.Writer
	batch []byte
}

// NewTable starts a table.
func (e Env) NewTable(name string, width int) (*TableWriter, error) {
	out, err := e.Dir.Create(name+"-*.run", recordBuffer)
	if err != nil {
		return nil, err
	}
	return &TableWriter{table: Table{width: width}, ctx: e.Ctx, out: out}, nil
}

// Add adds a row.
func (w *TableWriter) Add(row Row) error {
	for _, n := range row[:w.table.width] {
		w.batch = binary.LittleEndian.AppendUint32(w.batch, n)
	}
	w.table.Rows++
	if w.table.Rows%batchRows == 0 {
		return w.flush()
	}
	return nil
}

func (w *TableWriter) flush() error {
	_, err := w.out.Write(spill.AppendRecord(w.out.AvailableBuffer(), w.batch))
	w.batch = w.batch[:0]
	return cmp.Or(err, w.ctx.Err())
}

// Finish returns the table.
func (w *TableWriter) Finish() (_ Table, err error) {
	if err := w.flush(); err != nil {
		return Table{}, err
	}
	w.table.File, err = w.out.Finish()
	return w.table, err
}

// Abandon gives up a table, unless it is finished.
func (w *TableWriter) Abandon() { w.out.Abandon() }

// WriteTable makes a table of rows.
func (e Env) WriteTable(rows Rows, name string, width int) (Table, error) {
	w, err := e.NewTable(name, width)
	if err != nil {
		return Table{}, err
	}
	defer w.Abandon()
	if err := rows(w.Add); err != nil {
		return Table{}, err
	}
	return w.Finish()
}

// A Cursor reads a table. After an error it has no more rows, and Close reports it.
type Cursor struct {
	ctx         context.Context
	records     *spill.RunReader
	width       int
	batch, left []Row
	err         error
}

// OpenTable returns a cursor before a table's first row.
func (e Env) OpenTable(t Table) *Cursor {
	c := &Cursor{ctx: e.Ctx, width: t.width}
	c.records, c.err = e.OpenRecords(t.File)
	return c
}

// nextBatch returns the next rows, which the caller may change, or none at the end.
func (c *Cursor) nextBatch() []Row {
	c.err = cmp.Or(c.err, c.ctx.Err())
	if c.err != nil || !c.records.Next() {
		return nil
	}
	c.batch = c.batch[:0]
	for rest := c.records.Record; len(rest) >= 4*c.width; rest = rest[4*c.width:] {
		var row Row
		for i := range c.width {
			row[i] = binary.LittleEndian.Uint32(rest[4*i:])
		}
		c.batch = append(c.batch, row)
	}
	return c.batch
}

// Next returns the next row, or zeros after the last.
func (c *Cursor) Next() (row Row) {
	if len(c.left) == 0 {
		c.left = c.nextBatch()
	}
	if len(c.left) > 0 {
		row, c.left = c.left[0], c.left[1:]
	}
	return row
}

// Close closes the file, and returns what went wrong.
func (c *Cursor) Close() error {
	if c.records == nil {
		return c.err
	}
	return cmp.Or(c.err, c.records.Close())
}

// ScanTable returns a table's rows. If prepare is set, it may change each batch first.
func (e Env) ScanTable(t Table, prepare func([]Row)) Rows {
	return func(yield func(Row) error) (err error) {
		c := e.OpenTable(t)
		for batch := c.nextBatch(); len(batch) > 0 && err == nil; batch = c.nextBatch() {
			if prepare != nil {
				prepare(batch)
			}
			for i := 0; i < len(batch) && err == nil; i++ {
				err = yield(batch[i])
			}
		}
		return cmp.Or(c.Close(), err)
	}
}

// Keep writes rows to a file, so that they can be gone through again.
func (e Env) Keep(rows Rows) (Rows, error) {
	t, err := e.WriteTable(rows, "kept", len(Row{}))
	return e.ScanTable(t, nil), err
}
