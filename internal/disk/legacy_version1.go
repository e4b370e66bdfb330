package disk

import (
	"io"
	"math"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/spill"
)

// Version 1 has its rows in Arrow files, with these columns:
//
//	row      int64         the row's number in its relation, from 0
//	numbers  list<int32>   the elements from 0 to 2³¹-1; then -2 for a NULL element, or -1 alone for a NULL set
//	id       int64, utf8   left out if each ID is row + 1
//	texts    list<utf8>    the other elements; left out if there are none

func scanArrow(dir *spill.Dir, stored spill.File, code func(text []byte) uint32, each func(*spill.Rows) error) error {
	file, err := dir.Open(stored)
	if err != nil {
		return err
	}
	defer file.Close()
	reader, err := arrow.Open(file, stored.Size, column.Limits{Buffer: math.MaxInt32, Window: 1 << 16})
	if err != nil {
		return err
	}
	reader.Select(reader.Fields())
	vectors := make([]column.Vector, len(reader.Fields()))
	byName := map[string]*column.Vector{}
	for i, f := range reader.Fields() {
		byName[f.Name] = &vectors[i]
	}
	for {
		if _, err := reader.Next(vectors); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if err := each(rowsOf(byName, code)); err != nil {
			return err
		}
	}
}

func rowsOf(columns map[string]*column.Vector, code func(text []byte) uint32) *spill.Rows {
	rows := new(spill.Rows)
	numbers, ids, texts := columns["numbers"], columns["id"], columns["texts"]
	for row, number := range columns["row"].Ints {
		rows.Numbers = append(rows.Numbers, uint32(number))
		from, to := numbers.List(row)
		rows.Elems = append(rows.Elems, numbers.Items.Small[from:to]...)
		if texts != nil {
			for item, end := texts.List(row); item < end; item++ {
				rows.Elems = append(rows.Elems, code(texts.Items.Text(nil, item)))
			}
		}
		rows.EndRow()
		if ids != nil {
			rows.IDs.Append(ids.Text(nil, row))
		}
	}
	return rows
}
