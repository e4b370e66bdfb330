package rel

import (
	"cmp"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Table is a relation with an ID for each row.
type Table struct {
	relation func() *Relation
	ids      IDs
	cells    Cells
	report   Report
}

// noRows stands for a table that is nil.
var noRows Table

// A Report says how a file was read.
type Report struct {
	Format    string         // of the last file
	Reading   string         // the format, the columns and the like, for people
	Notes     []message.Text // what was skipped or looks wrong
	Named     bool           // the IDs are from the file, not the rows' numbers
	Ungrouped bool           // rows with the same ID are one set
	Multiset  bool           // the repeats of an element count
	TextIDs   bool           // a schema says that the IDs are text
	Elements  Holding        // what a schema says of the elements
	Numbering Numbering      // if the elements are those of a matrix
	IDType    Type           // what a schema says of the IDs
	Columns   Schema         // that lie beside the sets
	Keys      []Survey       // of some keys, for each column of On
	Whole     *Whole         // if the table is a part of one that has been read to its end
}

// Numbering says how the columns of a matrix are numbered, if they have no names.
type Numbering uint8

// The ways. Python has the first, and files the second.
const (
	FromZero Numbering = iota + 1
	FromOne
)

// A Whole is what a writer must know of all parts of a table before it has seen them.
type Whole struct {
	HasOwnIDs bool // not each ID is its row's number
	HasTexts  bool // some element needs a dictionary
	HasWords  bool // some element is no 64-bit integer
}

// NewTable returns a table that owns its arguments. It has the columns of the relation.
func NewTable(relation *Relation, ids IDs, report Report) *Table {
	var cells Cells
	if relation != nil {
		cells, report.Columns = relation.columns.Cells, relation.columns.Schema
	}
	return LazyTable(func() *Relation { return relation }, ids, cells, report)
}

// LazyTable returns a table whose sets are made only if they are asked for.
func LazyTable(relation func() *Relation, ids IDs, cells Cells, report Report) *Table {
	if report.TextIDs {
		ids.MakeTextual()
	}
	return &Table{relation, ids, cells, report}
}

// Relation returns the sets.
func (t *Table) Relation() *Relation {
	if t == nil || t.relation == nil {
		return new(Relation)
	}
	return t.relation()
}

// IDs returns the rows' IDs.
func (t *Table) IDs() *IDs { return &cmp.Or(t, &noRows).ids }

// Columns returns those that lie beside the sets.
func (t *Table) Columns() Columns { return Columns{t.Report().Columns, cmp.Or(t, &noRows).cells} }

// Report returns how the table was read.
func (t *Table) Report() Report { return cmp.Or(t, &noRows).report }

// Numbered returns a table whose IDs are the rows' numbers, from 1.
func Numbered(relation *Relation) *Table {
	return NewTable(relation, RunOfIDs(1, relation.Flat().Len()), Report{})
}

// Concatenate returns a table with a copy of the rows of some parts, which share a dictionary. It
// has the report of the last.
func Concatenate(parts []*Table) *Table {
	var (
		sets           Builder
		ids            IDs
		cells          Cells
		rows, elements int
	)
	for _, part := range parts {
		rows += part.Relation().Len()
		elements += len(part.Relation().Flat().Elems)
	}
	sets.Offsets, sets.Elems = sys.Unset[int](rows + 2*len(parts))[:0], sys.Unset[uint32](elements)[:0]
	for _, part := range parts {
		sets.UseDict(part.Relation().Dict())
		sets.Extend(part.Relation().Flat())
		sets.Widen(part.Relation().Bounds())
		ids.Extend(&part.ids)
		cells.Extend(part.cells, float64(ids.Len())/float64(max(rows, 1)))
	}
	report := parts[len(parts)-1].report
	return NewTable(sets.Take().WithColumns(Columns{report.Columns, cells}), ids, report)
}

// A Holding is what a schema says of a column's values. Each can hold those of the one before.
type Holding uint8

// The holdings.
const (
	Unsaid Holding = iota
	Int32
	Int64
	Text // or anything else that is spelled out
)

// ID returns the value in a row's ID column. Without such a column, it is the
// row's line number in a line format, and otherwise its record number, from 1.
// It is empty for a row that the table does not have.
func (t *Table) ID(row int) string {
	ids := t.IDs()
	if row < 0 || row >= ids.Len() {
		return ""
	}
	return string(ids.Text(nil, row))
}

// Notes returns what a person should be told about the file, such as how many
// blank lines were skipped. The wording may change.
func (t *Table) Notes() []message.Text { return t.Report().Notes }

// Reading says, for people, how the file was read: its format, its columns and so
// on. The wording may change.
func (t *Table) Reading() string { return t.Report().Reading }
