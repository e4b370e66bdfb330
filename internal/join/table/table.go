// Package table is the representation behind setio.Table: sets with their IDs.
package table

import "github.com/scjoin/scjoin/internal/join/rel"

// A Table is a relation with an ID for each row.
type Table struct {
	relation *rel.Relation
	ids      IDs
	report   Report
}

// A Report says how a file was read.
type Report struct {
	Reading   string   // the format, the columns and the like, for people
	Notes     []string // what was skipped or looks wrong
	Named     bool     // the IDs are from the file, not the rows' numbers
	Ungrouped bool     // rows with the same ID are one set
}

// New returns a table that owns its arguments.
func New(relation *rel.Relation, ids IDs, report Report) *Table { return &Table{relation, ids, report} }

// Relation returns the sets.
func (t *Table) Relation() *rel.Relation {
	if t.relation == nil {
		return new(rel.Relation)
	}
	return t.relation
}

// IDs returns the rows' IDs.
func (t *Table) IDs() *IDs { return &t.ids }

// Report returns how the table was read.
func (t *Table) Report() Report { return t.report }
