package scjoin

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
)

// A Tolerance says which near matches an Index returns. Its fields are those of Options.
// The zero value gives all exact matches or, for Overlap and Jaccard, all rows that share an element.
type Tolerance struct {
	Missing        int
	MinContainment float64
	MinShared      int
	MinSimilarity  float64
	Top            int
}

// A Match is a row that is near a query.
type Match struct {
	Row    int
	Shared int     // the elements that both sets have
	Score  float64 // the fraction of the contained set that the other has, and 1 if it is empty; or that of the union
}

// NearSubsets returns the rows that are subsets of set, but for what t allows. The best come
// first: by score, then by shared elements, then the earlier row.
func (x *Index[E]) NearSubsets(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear(Within, set, t))
}

// NearSupersets is NearSubsets for the rows that are supersets of set.
func (x *Index[E]) NearSupersets(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear(Contains, set, t))
}

// Overlap is NearSubsets for the rows that share elements with set. The score is the fraction of set that a row has.
func (x *Index[E]) Overlap(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear(Overlap, set, t))
}

// Jaccard is Overlap with another score: the fraction of their union that both sets have.
func (x *Index[E]) Jaccard(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear(Jaccard, set, t))
}

func numberedMatches(found []near.Match, names rowNames, err error) ([]Match, error) {
	if err != nil {
		return nil, err
	}
	matches := make([]Match, len(found))
	for i, m := range found {
		matches[i] = Match{Row: names.numbers[m.Row], Shared: int(m.Shared), Score: m.Score()}
	}
	return matches, nil
}

// askNear answers for the rows as R, and the set as S.
func (x *Index[E]) askNear(op Op, set []E, t Tolerance) ([]near.Match, rowNames, error) {
	o := Options{Op: op, Missing: t.Missing, MinContainment: t.MinContainment}
	o.MinShared, o.MinSimilarity = t.MinShared, t.MinSimilarity
	q, err := question.New(o, question.Pairs, "")
	if t.Top < 0 {
		err = fail.Negative("Top")
	}
	if err != nil {
		return nil, rowNames{}, err
	}
	distinct := make([]E, len(set))
	for i, e := range set {
		distinct[i] = x.canonical(e)
	}
	slices.Sort(distinct)
	distinct = slices.Compact(distinct)
	rule := join.RuleOf(q)
	query := index.NearQuery{Size: len(distinct), Measure: rule.Measure(op != Within), Slack: rule.Slack, Top: t.Top}
	found, names := x.findNear(distinct, query)
	return near.KeepBest(found, cmp.Or(t.Top, len(found))), names, nil
}

func (x *Index[E]) findNear(set []E, query index.NearQuery) ([]near.Match, rowNames) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	for _, e := range set {
		if code, known := x.codes[e]; known {
			query.Known = append(query.Known, code)
		}
	}
	slices.Sort(query.Known)
	return x.rows.Near(query), x.rowNames
}
