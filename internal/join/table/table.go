// Package table is the representation behind setio.Table: sets with their IDs.
package table

import (
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A Table is a relation with an ID for each row.
type Table struct {
	relation func() *rel.Relation
	ids      IDs
	report   Report
}

// A Report says how a file was read.
type Report struct {
	Format    string   // of the last file
	Reading   string   // the format, the columns and the like, for people
	Notes     []string // what was skipped or looks wrong
	Named     bool     // the IDs are from the file, not the rows' numbers
	Ungrouped bool     // rows with the same ID are one set
	Multiset  bool     // the repeats of an element count
	TextIDs   bool     // a schema says that the IDs are text
	Elements  Holding  // what a schema says of the elements
	Columns   Types    // that ride along with the sets
	Whole     *Whole   // if the table is a part of one that has been read to its end
}

// A Whole is what a writer must know of all parts of a table before it has seen them.
type Whole struct {
	HasOwnIDs bool // not each ID is its row's number
	HasTexts  bool // some element needs a dictionary
	HasWords  bool // some element is no 64-bit integer
}

// New returns a table that owns its arguments.
func New(relation *rel.Relation, ids IDs, report Report) *Table {
	return Lazy(func() *rel.Relation { return relation }, ids, report)
}

// Lazy returns a table whose sets are made only if they are asked for.
func Lazy(relation func() *rel.Relation, ids IDs, report Report) *Table {
	if report.TextIDs {
		ids.MakeTextual()
	}
	return &Table{relation, ids, report}
}

// Relation returns the sets.
func (t *Table) Relation() *rel.Relation {
	if t.relation == nil {
		return new(rel.Relation)
	}
	return t.relation()
}

// IDs returns the rows' IDs.
func (t *Table) IDs() *IDs { return &t.ids }

// Report returns how the table was read.
func (t *Table) Report() Report { return t.report }

// Numbered returns a table whose IDs are the rows' numbers, from 1.
func Numbered(relation *rel.Relation) *Table {
	return New(relation, Run(1, relation.Flat().Len()), Report{})
}

// Concatenate returns a table with a copy of the rows of some parts, which share a dictionary. It
// has the report of the last.
func Concatenate(parts []*Table) *Table {
	var (
		sets           rel.Builder
		ids            IDs
		rows, elements int
	)
	for _, part := range parts {
		rows += part.Relation().Flat().Len()
		elements += len(part.Relation().Flat().Elems)
	}
	sets.Offsets, sets.Elems = mem.Unset[int](rows + 2*len(parts))[:0], mem.Unset[uint32](elements)[:0]
	for _, part := range parts {
		sets.UseDict(part.Relation().Dict())
		sets.Extend(part.Relation().Flat())
		sets.Widen(part.Relation().Bounds())
		ids.Extend(&part.ids)
	}
	return New(sets.Take(), ids, parts[len(parts)-1].report)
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
