package setio

import (
	"slices"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// A Table is a relation with an ID for each row. One from Read or NewTable never changes.
// Its methods for users are:
//
//	Relation() *sets.Relation  // the sets, in the order of the file
//	ID(row int) string         // a row's ID; without a column of those, its line or record number
//	Notes() []fault.Message    // what a person should be told, such as how many blank lines were skipped
//	Reading() string           // how the file was read, for people
type Table = rel.Table

// NewTable returns a table of sets that came from no file, for a Writer. Without IDs, the rows are
// numbered from 1. IDs that are all integers are written as such.
func NewTable(relation *sets.Relation, ids []string) (*Table, error) {
	switch {
	case relation == nil:
		return nil, fail.Nil("relation")
	case !isUTF8(relation) || slices.ContainsFunc(ids, func(id string) bool { return !utf8.ValidString(id) }):
		return nil, fail.Argument("an element or an ID is not UTF-8, so no format could hold it")
	case ids == nil:
		return rel.Numbered(relation), nil
	case len(ids) != relation.Len():
		return nil, fail.Argument("there are %d IDs for %d rows", len(ids), relation.Len())
	}
	var list rel.IDs
	for _, id := range ids {
		list.Append([]byte(id))
	}
	return rel.NewTable(relation, list, rel.Report{Named: true}), nil
}

func isUTF8(r *rel.Relation) bool {
	texts := r.Dict().Texts()
	return !slices.ContainsFunc(r.Flat().Elems, func(code uint32) bool {
		return rel.IsText(code) && !utf8.ValidString(texts.Text(code))
	})
}
