package scjoin

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/near"
)

// A Tolerance says which near matches an Index returns. Its fields are those of Options.
// The zero value gives all exact matches.
type Tolerance struct {
	Missing        int
	MinContainment float64
	Top            int
}

// A Match is a row that is near a query.
type Match struct {
	Row    int
	Shared int     // the elements that both sets have
	Score  float64 // the fraction of the contained set that the other has; 1 if it is empty
}

// NearSubsets returns the rows that are subsets of set, but for what t allows. The best come
// first: by score, then by shared elements, then the earlier row.
func (x *Index[E]) NearSubsets(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear((*index.Index).NearSubsets, set, t))
}

// NearSupersets is NearSubsets for the rows that are supersets of set.
func (x *Index[E]) NearSupersets(set []E, t Tolerance) ([]Match, error) {
	return numberedMatches(x.askNear((*index.Index).NearSupersets, set, t))
}

func numberedMatches(found []join.Match, names rowNames, err error) ([]Match, error) {
	if err != nil {
		return nil, err
	}
	matches := make([]Match, len(found))
	for i, m := range found {
		matches[i] = Match{Row: names.numbers[m.Row], Shared: int(m.Shared), Score: m.Score()}
	}
	return matches, nil
}

type nearSearch func(*index.Index, index.NearQuery) *index.Search

// askNear holds the lock only to start the search.
func (x *Index[E]) askNear(start nearSearch, set []E, t Tolerance) ([]join.Match, rowNames, error) {
	err := Options{Missing: t.Missing, MinContainment: t.MinContainment}.Check()
	if t.Top < 0 {
		err = fail.Negative("Top")
	}
	if err != nil {
		return nil, rowNames{}, err
	}
	distinct := map[E]bool{}
	for _, e := range set {
		distinct[x.canonical(e)] = true
	}
	search, names := x.startNear(start, distinct, near.NewSlack(t.Missing, t.MinContainment))
	found := search.Matches()
	return join.KeepBest(found, cmp.Or(t.Top, len(found))), names, nil
}

func (x *Index[E]) startNear(start nearSearch, set map[E]bool, slack near.Slack) (*index.Search, rowNames) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	query := index.NearQuery{Size: len(set), Slack: slack}
	for e := range set {
		if code, known := x.codes[e]; known {
			query.Known = append(query.Known, code)
		}
	}
	slices.Sort(query.Known)
	return start(&x.rows, query), x.rowNames
}
