package disk

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/spill"
)

// A Row is up to three numbers.
type Row [3]uint32

// Rows calls yield with each of some rows, until yield fails.
type Rows func(yield func(Row) error) error

// A RowSorter sorts rows.
type RowSorter struct {
	sorter *spill.Sorter
	width  int
	record [12]byte
}

// NewRowSorter returns a sorter, of rows of some width, that uses one part in so many of the memory.
func (e Env) NewRowSorter(width int, part int64) *RowSorter {
	sorter := spill.NewSorter(e.Ctx, e.Dir, e.Memory/part)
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
