package question

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/join/meaning"
)

// Conditions are what a question asks beyond the containment of plain sets.
type Conditions struct {
	Rules    *meaning.Rules // nil for the plain meaning
	Excludes string         // a column of lists of the contained side
	Where    []Comparison
	Rank     []RankKey
	Unique   bool

	// Known has the elements of all rows, if a join has only some of them and the rank needs them.
	Known []string
}

// An Operand is a column of one side, or else a constant.
type Operand struct {
	Side   Side
	Text   string // the column's name, or the constant
	IsText bool   // the constant was in quotes, so it is no number
	Place  string // where it was written, for messages
}

// A Comparison is a condition on a pair.
type Comparison struct {
	Left, Right Operand
	// Holds says whether it does if the left is less, equal and greater.
	Holds [3]bool
}

// A RankKind is a kind of key to rank pairs by.
type RankKind string

// The kinds.
const (
	ByScore  RankKind = "score"
	ByShared RankKind = "shared"
	ByNarrow RankKind = "narrow"
	ByHas    RankKind = "has"
	ByColumn RankKind = "column"
)

// A RankKey is one key of the order for Top.
type RankKey struct {
	Kind          RankKind
	Column        Operand // of ByHas and ByColumn; the former is of the contained side
	IsLargerFirst bool
}

// Meaning returns the rules of a question, or nil.
func (q Question) Meaning() *meaning.Rules { return q.Conditions.orNone().Rules }

func (c *Conditions) orNone() *Conditions { return cmp.Or(c, new(Conditions)) }

// IsRanked reports whether Top needs more than the sets as they are.
func (q Question) IsRanked() bool { return q.Meaning() != nil || q.Conditions.orNone().Rank != nil }

// RanksByNarrow reports whether the rank needs the elements of all rows.
func (q Question) RanksByNarrow() bool {
	return slices.ContainsFunc(q.Conditions.orNone().Rank, func(k RankKey) bool { return k.Kind == ByNarrow })
}

func (q Question) hasAlternatives() bool { return q.Meaning() != nil && q.Meaning().AnyOf != "" }

// isUnordered reports whether the pairs are no longer those of an order among the sets.
func (q Question) isUnordered() bool {
	return q.hasAlternatives() || q.Conditions.orNone().Excludes != ""
}

// Columns returns those of a side that the conditions look at: of values, and of lists.
func (q Question) Columns(side Side) (values, lists []Operand) {
	c := q.Conditions.orNone()
	for _, comparison := range c.Where {
		values = append(values, comparison.Left, comparison.Right)
	}
	if c.Excludes != "" {
		lists = append(lists, Operand{Side: q.Contained(), Text: c.Excludes, Place: "`Excludes`"})
	}
	for _, key := range c.Rank {
		if key.Kind == ByHas {
			key.Column.Side = q.Contained()
			lists = append(lists, key.Column)
		} else {
			values = append(values, key.Column)
		}
	}
	isOther := func(o Operand) bool { return o.Side != side }
	return slices.DeleteFunc(values, isOther), slices.DeleteFunc(lists, isOther)
}
