package setio

import (
	"slices"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/sets"
)

// A Table is a relation with an ID for each row. One from Read or NewTable never changes.
type Table table.Table

// NewTable returns a table of sets that came from no file, for a Writer. Without IDs, the rows are
// numbered from 1. IDs that are all integers are written as such.
func NewTable(relation *sets.Relation, ids []string) (*Table, error) {
	switch {
	case relation == nil:
		return nil, fail.Nil("relation")
	case !isUTF8((*rel.Relation)(relation)) || slices.ContainsFunc(ids, func(id string) bool { return !utf8.ValidString(id) }):
		return nil, fail.Argument("an element or an ID is not UTF-8, so no format could hold it")
	case ids == nil:
		return (*Table)(table.Numbered((*rel.Relation)(relation))), nil
	case len(ids) != relation.Len():
		return nil, fail.Argument("there are %d IDs for %d rows", len(ids), relation.Len())
	}
	var list table.IDs
	for _, id := range ids {
		list.Append([]byte(id))
	}
	return (*Table)(table.New((*rel.Relation)(relation), list, table.Report{Named: true})), nil
}

func isUTF8(r *rel.Relation) bool {
	texts := r.Dict().Texts()
	return !slices.ContainsFunc(r.Flat().Elems, func(code uint32) bool { return rel.IsText(code) && !utf8.ValidString(texts.Text(code)) })
}

// inner takes nil for a table without rows.
func (t *Table) inner() *table.Table {
	if t == nil {
		return new(table.Table)
	}
	return (*table.Table)(t)
}

// Relation returns the sets, in the order of the file.
func (t *Table) Relation() *sets.Relation { return (*sets.Relation)(t.inner().Relation()) }

// ID returns the value in a row's ID column. Without such a column, it is the
// row's line number in a line format, and otherwise its record number, from 1.
// It is empty for a row that the table does not have.
func (t *Table) ID(row int) string {
	ids := t.inner().IDs()
	if row < 0 || row >= ids.Len() {
		return ""
	}
	return string(ids.Text(nil, row))
}

// Notes returns what a person should be told about the file, such as how many
// blank lines were skipped. The wording may change.
func (t *Table) Notes() []string { return t.inner().Report().Notes }

// Reading says, for people, how the file was read: its format, its columns and so
// on. The wording may change.
func (t *Table) Reading() string { return t.inner().Report().Reading }

// Ungrouped reports whether t is a part of a long table, from Scan. Rows with the
// same ID, in this part or in any other, then make up one set.
func (t *Table) Ungrouped() bool { return t.inner().Report().Ungrouped }
