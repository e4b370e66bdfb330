package rel

import (
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file takes the values of other columns out of the sets that have carried them, and
// compares those values.

// Two columns are added by the reader.
const (
	// IDColumn has the ID of a long table's set, for messages.
	IDColumn = "\x01id"
	// CountsColumn lists, for a set that is a table's column, how many values each batch of it had. Each
	// item is that number, a space and what tells the batches apart.
	CountsColumn = "\x01counts"
)

// AppendPrefix appends what stands before each value of a column.
func AppendPrefix(dst []byte, column string) []byte { return append(append(dst, column...), 0) }

// A Carried is sets, and beside them the columns that they carried.
type Carried struct {
	Sets *Relation

	texts   Texts
	columns map[string]*column
}

type column struct {
	name  string
	cells []uint32 // by row: the code of its value, or 0
	items Flat     // by row, up to the last that has any: the codes of plain elements
}

// SplitCarried takes a relation apart. It fails if a long table has given a set two values of one column.
func SplitCarried(r *Relation) (*Carried, error) {
	t := &Carried{Sets: r, columns: map[string]*column{}}
	if !r.Dict().Carries() {
		return t, nil
	}
	entries, all := r.Dict().Entries(), r.Flat()
	t.texts = entries.Texts
	s := splitter{Carried: t, dict: r.Dict(), rows: all.Len(), known: make([]carried, len(entries.Roles))}
	plain := Flat{Offsets: sys.Make[int](all.Len() + 1)[:1], Elems: sys.Unset[uint32](len(all.Elems))[:0]}
	for row := range uint32(all.Len()) {
		for _, code := range all.Row(row) {
			if role := entries.Role(code); role.IsCarried() {
				s.take(row, code, role)
			} else {
				plain.Elems = append(plain.Elems, code)
			}
		}
		if s.conflict != nil {
			return nil, s.conflictIn(row)
		}
		plain.EndRow()
	}
	t.Sets = r.WithSets(plain)
	for _, c := range t.columns {
		c.endRowsBefore(uint32(all.Len()))
		c.items.SortRows()
	}
	return t, nil
}

type splitter struct {
	*Carried
	dict     *Dict
	rows     int
	known    []carried // by code, from FirstText
	conflict *column   // of which a row has two values
}

// A carried element belongs to a column. An item also stands for a plain element.
type carried struct {
	column *column
	plain  uint32
}

func (s *splitter) take(row, code uint32, role Role) {
	known := &s.known[code-FirstText]
	if known.column == nil {
		name, value, _ := strings.Cut(s.texts.Text(code), "\x00")
		if s.columns[name] == nil {
			s.columns[name] = &column{name: name, cells: make([]uint32, s.rows)}
		}
		known.column = s.columns[name]
		if role == Item {
			known.plain = s.dict.CodeEntry(value, Plain)
		}
	}
	switch c := known.column; {
	case role == Item:
		c.endRowsBefore(row)
		c.items.Elems = append(c.items.Elems, known.plain)
	case c.cells[row] != 0:
		s.conflict = c
	default:
		c.cells[row] = code
	}
}

func (c *column) endRowsBefore(row uint32) {
	for c.items.Len() < int(row) {
		c.items.EndRow()
	}
}

func (s *splitter) conflictIn(row uint32) error {
	id, _ := s.Values(IDColumn).At(row)
	return fail.Errorf("the rows with the ID %s differ in the column %s, which needs one value for each set",
		message.Excerpt(id), s.conflict.name)
}

// Values is one value for each row.
type Values struct {
	codes []uint32 // nil if all are NULL
	texts Texts
}

// Values returns those of a column.
func (t *Carried) Values(name string) Values {
	if c := t.columns[name]; c != nil {
		return Values{c.cells, t.texts}
	}
	return Values{codes: make([]uint32, t.Sets.Len())}
}

// Constant returns one row with a value.
func Constant(value string) Values { return Values{[]uint32{FirstText}, Texts{"\x00" + value}} }

// At returns a row's value, and false for NULL.
func (v Values) At(row uint32) (value string, isThere bool) {
	if v.codes[row] == 0 {
		return "", false
	}
	_, value, _ = strings.Cut(v.texts.Text(v.codes[row]), "\x00")
	return value, true
}

// Lists returns the elements of a column of lists, in the codes of the sets.
func (t *Carried) Lists(name string) *Flat {
	if c := t.columns[name]; c != nil {
		return &c.items
	}
	return &Flat{Offsets: make([]int, t.Sets.Len()+1)}
}

// HaveRepeats reports for each set that is a table's column whether that has a value twice.
func (t *Carried) HaveRepeats() []bool {
	sets, counts, texts := t.Sets.Flat(), t.Lists(CountsColumn), t.Sets.Dict().Texts()
	repeats := make([]bool, sets.Len())
	for row := range uint32(len(repeats)) {
		values := 0
		for _, code := range counts.Row(row) {
			count, _, _ := strings.Cut(texts.Text(code), " ")
			n, _ := strconv.Atoi(count) // the reader has written it
			values += n
		}
		repeats[row] = values > sets.Size(row)
	}
	return repeats
}
