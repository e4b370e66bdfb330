package sets

import "github.com/scjoin/scjoin/internal/rel"

// A Dict gives elements the codes by which joins compare them. Both sides of a
// join must come from one Dict. It is safe for concurrent use. Its methods for users are:
//
//	Relation(rows [][]string) *Relation  // a relation with one set for each row
//	NewBuilder() *Builder                // to make one a row at a time
type Dict = rel.Dict

// ErrDifferentDicts is the error for a join of relations from two dictionaries.
var ErrDifferentDicts = rel.ErrDifferentDicts

// NewDict returns an empty dictionary, in which letter case counts.
func NewDict() *Dict { return rel.NewDict(rel.AsWritten) }

// NewFoldingDict returns an empty dictionary that ignores letter case. Its
// relations report their elements in Unicode's case-folded form.
func NewFoldingDict() *Dict { return rel.NewDict(rel.AnyCase) }

// NewLooseDict returns an empty dictionary that takes variants for one element. Those are spellings that
// differ only in letter case, width, invisible characters, spacing or the form of a number, as 1.0 and 01 do.
func NewLooseDict() *Dict { return rel.NewDict(rel.Loose) }

// NewExactDict returns an empty dictionary that compares elements byte for byte. It neither trims
// nor normalizes them, and they need not be UTF-8.
func NewExactDict() *Dict { return rel.NewVerbatimDict() }
