package sets

import "github.com/scjoin/scjoin/internal/join/rel"

// A Dict gives elements the codes by which joins compare them. Both sides of a
// join must come from one Dict. It is safe for concurrent use.
type Dict rel.Dict

// ErrDifferentDicts is the error for a join of relations from two dictionaries.
var ErrDifferentDicts = rel.ErrDifferentDicts

// NewDict returns an empty dictionary, in which letter case counts.
func NewDict() *Dict { return (*Dict)(rel.NewDict(false)) }

// NewFoldingDict returns an empty dictionary that ignores letter case. Its
// relations report their elements in Unicode's case-folded form.
func NewFoldingDict() *Dict { return (*Dict)(rel.NewDict(true)) }

// NewExactDict returns an empty dictionary that compares elements byte for byte. It neither trims
// nor normalizes them, and they need not be UTF-8.
func NewExactDict() *Dict { return (*Dict)(rel.NewVerbatimDict()) }

// inner takes nil for a new dictionary.
func (d *Dict) inner() *rel.Dict {
	if d == nil {
		return rel.NewDict(false)
	}
	return (*rel.Dict)(d)
}

// Relation returns a relation with one set for each row. It keeps no reference to rows.
func (d *Dict) Relation(rows [][]string) *Relation {
	return build(d.inner(), rows, func(b *rel.Builder, row []string) {
		for _, element := range row {
			b.AddString(element)
		}
	})
}
