// Package question declares the options of a join and of reading sets, and says which of them cannot be
// combined. A Question is what is asked of a join, as one plain value.
package question

import (
	"cmp"
	"math"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// An Op is what must hold between the sets of a pair.
type Op string

// The operators.
const (
	Contains Op = "contains"
	Within   Op = "within"
	Equal    Op = "equal"
	Hamming  Op = "hamming"
	Overlap  Op = "overlap"
	Jaccard  Op = "jaccard"
)

// A Side is one of a join's two relations.
type Side string

// The sides.
const (
	R Side = "r"
	S Side = "s"
)

// Other returns the opposite side.
func (s Side) Other() Side { return Pick(s, S, R) }

// Index returns 0 for R and 1 for S.
func (s Side) Index() int { return Pick(s, 0, 1) }

// Pick returns the one of two things that belongs to a side.
func Pick[T any](side Side, r, s T) T {
	if side == S {
		return s
	}
	return r
}

// A Result is a kind of answer.
type Result string

// The kinds of answer. All but the first two are about the rows of one side.
const (
	Pairs     Result = "pairs"
	Count     Result = "count"
	CountBy   Result = "count-by"
	Matched   Result = "matched"
	Unmatched Result = "unmatched"
	Maximal   Result = "maximal"
	Minimal   Result = "minimal"
)

// Mention returns the advice that names the flag of a result.
func (r Result) Mention() message.Advice { return message.Name(string(r)) }

// A Question is some options, and what follows from them and from the rows.
type Question struct {
	Options
	Result Result
	Side   Side // whose rows the result is about

	Keyed   bool        // the rows have keys
	Folding rel.Folding // as the elements were read
	Surveys Surveys     `json:"-" beam:"-"`

	Comparisons []Comparison `json:"-" beam:"-"` // those of Where
	RankKeys    []RankKey    `json:"-" beam:"-"` // those of Rank

	// Known has the elements of all rows, if a join has only some of them and the rank needs them.
	Known []string
}

// New returns the question for a kind of result. It fails if that cannot be answered even in memory.
func New(o Options, result Result, side Side) (q Question, err error) {
	q = Question{Options: o}.For(result, side)
	if q.Meaning != nil && len(q.Meaning.Implies) == 0 && !q.Meaning.Wildcards && q.Meaning.AnyOf == "" {
		q.Meaning = nil
	}
	for _, text := range o.Where {
		comparison, err := parseWhere(text)
		if err != nil {
			return q, err
		}
		q.Comparisons = append(q.Comparisons, comparison)
	}
	if o.Rank != "" {
		q.RankKeys, err = parseRank(o.Rank)
	}
	return q, cmp.Or(err, q.Check(Memory))
}

// For returns the question with a kind of result, and with what that implies.
func (q Question) For(result Result, side Side) Question {
	q.Op = cmp.Or(q.Op, Contains)
	q.Result, q.Side = result, side
	switch result {
	case Count:
		q.Sort = false
	case Maximal:
		q.Side, q.Self, q.Proper = S, true, false
	case Minimal:
		q.Side, q.Self, q.Proper = R, true, false
	}
	return q
}

// IsAboutRows reports whether the result has an answer for each row of one side.
func (q Question) IsAboutRows() bool { return q.Result != Pairs && q.Result != Count }

// IsExtremal reports whether the result is the maximal or the minimal rows.
func (q Question) IsExtremal() bool { return q.Result == Maximal || q.Result == Minimal }

// IsContainment reports whether one set is to lie within the other, wholly or nearly.
func (q Question) IsContainment() bool { return q.Op == Contains || q.Op == Within }

// IsOverlap reports whether the sets need only share some elements.
func (q Question) IsOverlap() bool { return q.Op == Overlap || q.Op == Jaccard }

// IsSymmetric reports whether the elements that only one set has count against a pair, whichever set that is.
func (q Question) IsSymmetric() bool { return q.Op == Equal || q.Op == Hamming }

// LeastShared returns how many elements the sets of a pair must share.
func (q Question) LeastShared() int {
	if q.IsOverlap() {
		return max(q.MinShared, 1)
	}
	return q.MinShared
}

// Contained returns the side whose sets lie within the others. That is S, unless the operator is Within.
func (q Question) Contained() Side {
	if q.Op == Within {
		return R
	}
	return S
}

// AllowsMissing reports whether the contained set may have elements that the other lacks.
func (q Question) AllowsMissing() bool {
	return q.IsOverlap() || q.MinContainment < 1 && (q.Missing > 0 || q.MinContainment > 0)
}

// IsExact reports whether, in every pair, one set has all elements of the other.
func (q Question) IsExact() bool { return !q.AllowsMissing() && q.Distance == 0 }

// TakesAnyPairs reports whether the answer is known as soon as Limit pairs are, whichever they are.
func (q Question) TakesAnyPairs() bool { return q.Limit > 0 && !q.Sort && q.Top == 0 }

// NeedsTexts reports whether a join must know what the codes of its sets stand for.
func (q Question) NeedsTexts() bool {
	_, lists := q.Columns(q.Contained())
	return q.Keyed || q.Meaning != nil || len(lists) > 0
}

// Check reports a value that is out of range, and a combination that cannot work in a place.
func (q Question) Check(place Place) error {
	switch {
	case !q.IsContainment() && !q.IsSymmetric() && !q.IsOverlap():
		return fail.Option("Op", "unknown operator %q", q.Op)
	case q.Distance < 0:
		return fail.Negative("Distance")
	case q.Missing < 0:
		return fail.Negative("Missing")
	case q.MinShared < 0:
		return fail.Negative("MinShared")
	case q.Limit < 0:
		return fail.Negative("Limit")
	case q.Top < 0:
		return fail.Negative("Top")
	case math.IsNaN(q.MinContainment) || q.MinContainment < 0 || q.MinContainment > 1:
		return fail.Option("MinContainment", "the least containment must be from 0 to 1, not %v", q.MinContainment)
	case math.IsNaN(q.MinSimilarity) || q.MinSimilarity < 0 || q.MinSimilarity > 1:
		return fail.Option("MinSimilarity", "the least similarity must be from 0 to 1, not %v", q.MinSimilarity)
	case q.Per != "" && q.Per != R && q.Per != S:
		return fail.Option("Per", "unknown side %q", q.Per)
	case q.IsAboutRows() && q.Side != R && q.Side != S:
		return fail.Argument("unknown side %q", q.Side)
	}
	for _, gap := range Gaps {
		if gap.IsIn(q, place) {
			return gap.Err()
		}
	}
	return q.checkMethod()
}
