package rowfile

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/mem"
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
func (r *Rows) vectors(s shape) []*columnar.Vector {
	n := r.Len()
	vectors := []*columnar.Vector{
		{Len: n, Ints: r.Numbers},
		{Len: n, Ends: r.codes.Offsets[1:], Items: &columnar.Vector{Len: len(r.codes.Elems), Small: r.codes.Elems}},
	}
	if s.ids {
		ids, buf := new(columnar.Vector), make([]byte, 0, 20)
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
		vectors = append(vectors, &columnar.Vector{Len: n, Ends: append(make([]int, n-len(r.ends), n), r.ends...), Items: &r.texts})
	}
	return vectors
}

// Encode writes rows, which are not empty, as an Arrow stream.
func (r *Rows) Encode(out io.Writer) error {
	s := r.shape()
	w := columnar.NewArrowWriter(out, s.columns(), columnar.ArrowOptions{Stream: true})
	return cmp.Or(w.Write(r.vectors(s)), w.Close())
}

// Decode calls f with the rows of an Arrow file or stream, some at a time. They are
// valid until f returns.
func Decode(source io.ReaderAt, size int64, f func(*Rows) error) error {
	file, err := columnar.OpenArrow(source, size, columnar.Limits{Buffer: 1<<31 - 1, Window: 1 << 16})
	if err != nil {
		return err
	}
	var (
		s   shape
		all []int
	)
	for i, c := range file.Columns() {
		s, all = s.or(shape{c.Name == "id", c.Name == "id" && c.Kind == records.Text, c.Name == "texts"}), append(all, i)
	}
	if !slices.EqualFunc(file.Columns(), s.columns(), func(a columnar.Column, b records.Column) bool {
		return a.Unsupported == "" && a.Kind.IsList() == b.Kind.IsList() && a.Kind.Item() == b.Kind.Item()
	}) {
		return errors.New("it is not a partition file")
	}
	for rows := new(Rows); ; {
		vectors, err := file.Next(all)
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = rows.set(vectors, s)
		}
		if err == nil {
			err = f(rows)
		}
		if err != nil {
			return err
		}
	}
}

func (r *Rows) set(vectors []*columnar.Vector, s shape) error {
	numbers := vectors[1]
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
		r.ends, r.texts = vectors[len(vectors)-1].Ends, *vectors[len(vectors)-1].Items
	}
	r.codes.Elems = mem.Resize(r.codes.Elems, numbers.Items.Len)
	if numbers.Items.Plain != nil {
		return numbers.Items.Plain.Narrow(r.codes.Elems, 0, new([]uint64))
	}
	for i, n := range numbers.Items.Ints {
		r.codes.Elems[i] = uint32(n)
	}
	return nil
}
