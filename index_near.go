package scjoin

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/join/index"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/join/top"
	"github.com/scjoin/scjoin/internal/sys/fail"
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
	return x.askNear(x.rows.NearSubsets, set, t)
}

// NearSupersets is NearSubsets for the rows that are supersets of set.
func (x *Index[E]) NearSupersets(set []E, t Tolerance) ([]Match, error) {
	return x.askNear(x.rows.NearSupersets, set, t)
}

func (x *Index[E]) askNear(find func(index.NearQuery) []top.Match, set []E, t Tolerance) ([]Match, error) {
	opts := Options{Missing: t.Missing, MinContainment: t.MinContainment}
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if t.Top < 0 {
		return nil, fail.Negative("Top")
	}
	x.mu.RLock()
	defer x.mu.RUnlock()
	query, distinct := index.NearQuery{Slack: near.NewSlack(t.Missing, t.MinContainment)}, map[E]bool{}
	for _, e := range set {
		e = canonical(e)
		if code, known := x.codes[e]; known && !distinct[e] {
			query.Known = append(query.Known, code)
		}
		distinct[e] = true
	}
	slices.Sort(query.Known)
	query.Size = len(distinct)

	found := find(query)
	found = top.Keep(found, cmp.Or(t.Top, len(found)))
	matches := make([]Match, len(found))
	for i, m := range found {
		matches[i] = Match{Row: int(m.Row), Shared: int(m.Shared), Score: m.Score()}
	}
	return matches, nil
}
