package question

import (
	"slices"

	"github.com/scjoin/scjoin/internal/message"
)

// An Operand is a column of one side, or else a constant.
type Operand struct {
	Side   Side
	Text   string       // the column's name, or the constant
	IsText bool         // the constant was in quotes
	Place  message.Text // where it was written, for messages
}

// A Comparison is a condition on a pair.
type Comparison struct {
	Left, Right Operand
	Operator    Operator
}

// Reversed returns the same comparison, with its operands swapped.
func (c Comparison) Reversed() Comparison {
	reversed := Comparison{c.Right, c.Left, c.Operator}
	if c.Operator.IsOfOrder() {
		reversed.Operator ^= Less | Greater
	}
	return reversed
}

// An Operator is that of a comparison. It has a bit for each order of two values in which it holds.
type Operator uint8

// The operators.
const (
	Less Operator = 1 << iota
	Same
	Greater

	AtMost  = Less | Same
	AtLeast = Greater | Same
	Other   = Less | Greater
)

// Holds reports whether it holds between two values, whose order is as cmp.Compare gives it.
func (o Operator) Holds(order int) bool { return o>>uint(order+1)&1 != 0 }

// IsOfOrder reports whether it asks which of two values is the larger.
func (o Operator) IsOfOrder() bool { return o != Same && o != Other }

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

// HasConditions reports whether the question asks more than the containment of plain sets.
func (q Question) HasConditions() bool {
	return q.IsRanked() || q.Excludes != "" || q.Unique || len(q.Where) > 0
}

// IsRanked reports whether Top needs more than the sets as they are.
func (q Question) IsRanked() bool { return q.Meaning != nil || q.Rank != "" }

// RanksByNarrow reports whether the rank needs the elements of all rows.
func (q Question) RanksByNarrow() bool {
	return slices.ContainsFunc(q.RankKeys, func(k RankKey) bool { return k.Kind == ByNarrow })
}

func (q Question) hasAlternatives() bool { return q.Meaning != nil && q.Meaning.AnyOf != "" }

// isUnordered reports whether the pairs are no longer those of an order among the sets.
func (q Question) isUnordered() bool {
	return q.hasAlternatives() || q.Excludes != ""
}

// Columns returns those of a side that the conditions look at: of values, and of lists.
func (q Question) Columns(side Side) (values, lists []Operand) {
	for _, comparison := range q.Comparisons {
		values = append(values, comparison.Left, comparison.Right)
	}
	if q.Excludes != "" {
		lists = append(lists, Operand{Side: q.Contained(), Text: q.Excludes, Place: message.Of("{Excludes}")})
	}
	for _, key := range q.RankKeys {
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
