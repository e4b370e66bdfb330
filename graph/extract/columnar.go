package extract

import (
	"io"

	columns "github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/rel"
)

// inColumns visits the rows of Arrow or Parquet. A cell is its text, and a NULL is empty.
func inColumns(reader columns.Reader, visit visitor) error {
	r := &row{unreadable: map[int]bool{}}
	var readable []columns.Field
	for i, field := range reader.Fields() {
		r.names = append(r.names, field.Name)
		if field.IsList || field.IsMap || field.Unsupported != "" {
			r.unreadable[i] = true
		} else {
			readable = append(readable, field)
		}
	}
	if readable == nil {
		return format.ErrNoColumn
	}
	reader.Select(readable)
	window := make([]columns.Vector, len(readable))
	for {
		rows, err := reader.Next(window)
		for i := 0; i < rows && err == nil; i++ {
			r.fill(window, i)
			err = r.take(false, ",", visit)
		}
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// fill makes r one row of a window, which has the readable columns.
func (r *row) fill(window []columns.Vector, i int) {
	var digits [20]byte
	r.block, r.fields = r.block[:0], r.fields[:0]
	for position := range r.names {
		from := len(r.block)
		if !r.unreadable[position] {
			r.block = append(r.block, window[0].Text(digits[:], i)...)
			window = window[1:]
		}
		r.fields = append(r.fields, rel.Span{From: uint32(from), To: uint32(len(r.block))})
	}
}
