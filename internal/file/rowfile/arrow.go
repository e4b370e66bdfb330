package rowfile

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/arrowio"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/table"
)

// Rows are stored as Arrow IPC, with these columns:
//
//	row      int64         the row's number in its relation, from 0
//	numbers  list<int32>   the elements from 0 to 2³¹-1, ascending; then -2 for a NULL
//	                       element, or -1 alone for a NULL set
//	id       int64, utf8   left out if each ID is row + 1
//	texts    list<utf8>    the other elements; left out if there are none

// A shape says which columns a file has.
type shape struct{ ids, textIDs, texts bool }

func (r *Rows) shape() shape {
	s := shape{r.IDs.Textual(), r.IDs.Textual(), len(r.ends) > 0}
	for i := 0; i < r.Len() && !s.ids; i++ {
		s.ids = r.IDs.Int(i) != r.Numbers[i]+1
	}
	return s
}

// or returns the shape that holds what either does.
func (s shape) or(t shape) shape {
	return shape{s.ids || t.ids, s.textIDs || t.textIDs, s.texts || t.texts}
}

func (s shape) columns() []records.Column {
	columns := []records.Column{{Name: "row", Kind: records.Int}, {Name: "numbers", Kind: records.SmallIntList}}
	if s.textIDs {
		columns = append(columns, records.Column{Name: "id", Kind: records.Text})
	} else if s.ids {
		columns = append(columns, records.Column{Name: "id", Kind: records.Int})
	}
	if s.texts {
		columns = append(columns, records.Column{Name: "texts", Kind: records.TextList})
	}
	return columns
}

// vectors returns rows, which are not empty, as the columns of a shape.
func (r *Rows) vectors(s shape) []column.Vector {
	n := r.Len()
	codes := &column.Vector{Form: column.Smalls, Len: len(r.codes.Elems), Small: r.codes.Elems}
	vectors := []column.Vector{
		{Form: column.Ints, Len: n, Ints: r.Numbers},
		{Form: column.Lists, Len: n, Ends: r.codes.Offsets[1:], Items: codes},
	}
	if s.ids {
		var ids column.Vector
		buf := make([]byte, 0, 20)
		for i := range n {
			if s.textIDs {
				ids.AddText(r.IDs.Text(buf, i))
			} else {
				ids.AddInt(r.IDs.Int(i))
			}
		}
		vectors = append(vectors, ids)
	}
	if s.texts {
		ends := append(make([]int, n-len(r.ends), n), r.ends...)
		vectors = append(vectors, column.Vector{Form: column.Lists, Len: n, Ends: ends, Items: &r.texts})
	}
	return vectors
}

// Encode writes rows, which are not empty, as an Arrow stream.
func (r *Rows) Encode(out io.Writer) error {
	s := r.shape()
	w := arrowio.NewWriter(out, s.columns(), arrowio.Options{Stream: true})
	return cmp.Or(w.Write(r.vectors(s)), w.Close())
}

// Decode calls f with the rows of an Arrow file or stream, some at a time. They are
// valid until f returns.
func Decode(source io.ReaderAt, size int64, f func(*Rows) error) error {
	file, err := arrowio.Open(source, size, column.Limits{Buffer: 1<<31 - 1, Window: 1 << 16})
	if err != nil {
		return err
	}
	file.Select(file.Fields())
	if !hasColumns(file.Fields()) {
		return errForeign
	}
	vectors := make([]column.Vector, len(file.Fields()))
	for rows := new(Rows); ; {
		if _, err := file.Next(vectors); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if vectors[0].Form != column.Ints || vectors[1].Items.Form != column.Smalls {
			return errForeign
		}
		rows.set(vectors)
		if err := f(rows); err != nil {
			return err
		}
	}
}

var errForeign = errors.New("it is not a partition file")

func hasColumns(fields []column.Field) bool {
	var s shape
	for _, f := range fields {
		s = s.or(shape{ids: f.Name == "id", texts: f.Name == "texts"})
	}
	return slices.EqualFunc(fields, s.columns(), func(f column.Field, c records.Column) bool {
		return f.Unsupported == "" && f.Name == c.Name && f.IsList == c.Kind.IsList()
	})
}

func (r *Rows) set(vectors []column.Vector) {
	numbers, last := &vectors[1], &vectors[len(vectors)-1]
	var s shape
	s.ids = len(vectors) > 2 && vectors[2].Form != column.Lists
	s.textIDs = s.ids && vectors[2].Form != column.Ints
	s.texts = len(vectors) > 2 && last.Form == column.Lists
	r.Numbers, r.codes.Offsets = vectors[0].Ints, append(append(r.codes.Offsets[:0], 0), numbers.Ends...)
	r.IDs.Reset()
	if n := len(r.Numbers); !s.ids && r.Numbers[n-1]-r.Numbers[0] == int64(n-1) {
		r.IDs = table.Run(r.Numbers[0]+1, n)
	}
	for i := r.IDs.Len(); i < len(r.Numbers); i++ {
		switch {
		case s.textIDs:
			r.IDs.AppendText(vectors[2].Text(nil, i))
		case s.ids:
			r.IDs.AppendInt(vectors[2].Ints[i])
		default:
			r.IDs.AppendInt(r.Numbers[i] + 1)
		}
	}
	if s.texts {
		r.ends, r.texts = last.Ends, *last.Items
	}
	r.codes.Elems = numbers.Items.Small
}
