package testkit

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"pgregory.net/rapid"
)

// A Question is an operator with everything that narrows its pairs, as the command's flags name it.
type Question struct {
	Operator
	MinContainment string // a decimal, or empty
	MinSimilarity  string // the same
	MinShared      int
	Self, Covers   bool
	Top            int
	Per            string
	On, Multiset   bool
}

// Fraction returns MinContainment as the library takes it.
func (q Question) Fraction() float64 {
	f, _ := strconv.ParseFloat(q.MinContainment, 64) // zero if it is empty
	return f
}

// Similarity is Fraction for MinSimilarity.
func (q Question) Similarity() float64 { return Question{MinContainment: q.MinSimilarity}.Fraction() }

// DrawQuestion draws a question that has a meaning.
func DrawQuestion(t *rapid.T) Question {
	q := Question{
		Operator: rapid.SampledFrom(Operators).Draw(t, "operator"),
		Self:     rapid.Bool().Draw(t, "self"), On: rapid.Bool().Draw(t, "on"), Multiset: rapid.Bool().Draw(t, "multiset"),
		Top: rapid.SampledFrom([]int{0, 0, 0, 1, 2, 7, 33}).Draw(t, "top"),
	}
	if q.Top > 0 {
		q.Per = rapid.SampledFrom([]string{"r", "s"}).Draw(t, "per")
	}
	if q.Op == "contains" || q.Op == "within" {
		q.MinContainment = rapid.SampledFrom([]string{"", "", "", "1", "0.8", "0.7", "0.5", "0.1", "1e-30"}).Draw(t, "fraction")
		q.Covers = q.Self && q.Missing == 0 && q.MinContainment == "" && rapid.Bool().Draw(t, "covers")
		if !q.Covers {
			q.MinShared = rapid.SampledFrom([]int{0, 0, 0, 1, 3}).Draw(t, "shared")
		}
	}
	if op := rapid.SampledFrom([]string{"", "", "", "", "overlap", "jaccard"}).Draw(t, "overlap"); op != "" {
		q.Operator, q.MinContainment, q.Covers = Operator{Op: op, Proper: q.Proper}, "", false
		if op == "jaccard" {
			q.MinSimilarity = rapid.SampledFrom([]string{"", "1", "0.7", "0.5", "0.2"}).Draw(t, "similarity")
		}
	}
	return q
}

// Key is the key that tests give a row.
func Key(row int) int { return row * row % 5 }

// A Match is a pair with its score.
type Match struct {
	Pair
	Shared int
	Score  *big.Rat
}

// Better puts the better of one row's matches first.
func Better(a, b Match) int {
	return cmp.Or(b.Score.Cmp(a.Score), b.Shared-a.Shared, a.Compare(b.Pair))
}

func (q Question) sets(rows Rows) (sets []map[string]bool) {
	for _, row := range rows {
		set, seen := map[string]bool{}, map[int64]int{}
		for _, e := range row {
			if q.Multiset {
				seen[e]++
			}
			set[fmt.Sprint(e, seen[e])] = true
		}
		sets = append(sets, set)
	}
	return sets
}

// Answer returns the matches, in order. With Self, it does not look at s.
func (q Question) Answer(r, s Rows) (matches []Match) {
	if q.Self {
		s = r
	}
	rSets, sSets := q.sets(r), q.sets(s)
	for i, a := range rSets {
		for j, b := range sSets {
			if q.Self && i == j || q.On && Key(i) != Key(j) {
				continue
			}
			if m, ok := q.match(a, b); ok {
				m.Pair = Pair{i, j}
				matches = append(matches, m)
			}
		}
	}
	if q.Covers {
		matches = direct(matches, len(r))
	}
	if q.Top > 0 {
		matches = q.best(matches)
	}
	return matches
}

func (q Question) match(r, s map[string]bool) (m Match, ok bool) {
	for e := range s {
		if r[e] {
			m.Shared++
		}
	}
	size := len(s)
	if q.Op == "within" {
		size = len(r)
	}
	if q.Op == "jaccard" {
		size += len(r) - m.Shared
	}
	if m.Score = big.NewRat(1, 1); size > 0 {
		m.Score = big.NewRat(int64(m.Shared), int64(size))
	}
	if least, given := new(big.Rat).SetString(q.MinSimilarity); m.Shared < q.MinShared || given && m.Score.Cmp(least) < 0 {
		return m, false
	}
	if q.Op == "overlap" || q.Op == "jaccard" {
		return m, m.Shared > 0 && (!q.Proper || m.Shared < max(len(r), len(s)))
	}
	o := q.Operator
	o.Proper = o.Proper || q.Covers
	if least, given := new(big.Rat).SetString(q.MinContainment); given {
		if o.Missing = cmp.Or(o.Missing, size); m.Score.Cmp(least) < 0 {
			return m, false
		}
	}
	return m, o.Match(len(r)-m.Shared, len(s)-m.Shared)
}

// direct keeps the proper pairs that no two others make up.
func direct(matches []Match, rows int) []Match {
	holds := map[Pair]bool{}
	for _, m := range matches {
		holds[m.Pair] = true
	}
	return slices.DeleteFunc(matches, func(m Match) bool {
		for between := range rows {
			if holds[Pair{m.R, between}] && holds[Pair{between, m.S}] {
				return true
			}
		}
		return false
	})
}

func (q Question) best(matches []Match) (kept []Match) {
	taken := map[int]int{}
	for _, m := range slices.SortedFunc(slices.Values(matches), Better) {
		row := m.R
		if q.Per == "s" {
			row = m.S
		}
		if taken[row]++; taken[row] <= q.Top {
			kept = append(kept, m)
		}
	}
	slices.SortFunc(kept, func(a, b Match) int { return a.Compare(b.Pair) })
	return kept
}

// PairsOf returns the pairs of some matches.
func PairsOf(matches []Match) (pairs []Pair) {
	for _, m := range matches {
		pairs = append(pairs, m.Pair)
	}
	return pairs
}
