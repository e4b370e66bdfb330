// Package enginetest is the one table of questions and results that every executor must answer as
// the oracle does.
package enginetest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

// A Case is a question with a kind of result.
type Case struct {
	testkit.Question
	Result question.Result
	Side   question.Side
	Limit  int64
	Sort   bool
	IsLong bool // the files are long tables
}

// Cases returns every operator with every selection and every result, on inputs of each kind in turn.
func Cases() (cases []Case) {
	operators := []testkit.Question{
		{Operator: testkit.Operator{Op: "contains"}},
		{Operator: testkit.Operator{Op: "contains", Proper: true}},
		{Operator: testkit.Operator{Op: "contains", Missing: 1}},
		{Operator: testkit.Operator{Op: "contains"}, MinContainment: "0.6"},
		{Operator: testkit.Operator{Op: "within"}},
		{Operator: testkit.Operator{Op: "within", Missing: 2, Proper: true}, MinContainment: "0.5"},
		{Operator: testkit.Operator{Op: "equal"}},
		{Operator: testkit.Operator{Op: "hamming", Distance: 2}},
		{Operator: testkit.Operator{Op: "overlap"}, MinShared: 2},
		{Operator: testkit.Operator{Op: "jaccard"}, MinSimilarity: "0.3"},
	}
	selections := []testkit.Question{{}, {Top: 1, Per: "s"}, {Top: 3, Per: "r"}, {Covers: true}}
	results := []Case{
		{Result: question.Pairs}, {Result: question.Pairs, Sort: true},
		{Result: question.Pairs, Limit: 7}, {Result: question.Pairs, Limit: 7, Sort: true},
		{Result: question.Count}, {Result: question.Count, Limit: 7},
		{Result: question.CountBy, Side: question.R}, {Result: question.CountBy, Side: question.S},
		{Result: question.Matched, Side: question.R}, {Result: question.Matched, Side: question.S},
		{Result: question.Unmatched, Side: question.S}, {Result: question.Unmatched, Side: question.R, Limit: 7},
	}
	add := func(c Case, kind int) {
		c.Self, c.On, c.Multiset, c.IsLong = kind&1 != 0 || c.Covers, kind&2 != 0, kind&4 != 0, kind&8 != 0
		cases = append(cases, c)
	}
	const kinds, stride = 16, 7 // which is prime to the number of results too
	turn := 0
	for _, q := range operators {
		for _, selection := range selections {
			q.Top, q.Per, q.Covers = selection.Top, selection.Per, selection.Covers
			for _, c := range results {
				c.Question = q
				add(c, turn*stride%kinds)
				turn++
			}
			turn++
		}
	}
	for kind := 1; kind < kinds; kind += 2 {
		add(Case{Question: operators[0], Result: question.Maximal}, kind)
		add(Case{Question: operators[0], Result: question.Minimal}, kind)
	}
	return cases
}

// Options returns the case as the library takes it.
func (c Case) Options() scjoin.Options {
	return scjoin.Options{
		Op: scjoin.Op(c.Op), Distance: c.Distance, Missing: c.Missing, MinContainment: c.Fraction(), Proper: c.Proper,
		MinShared: c.MinShared, MinSimilarity: c.Similarity(),
		Self: c.Self, Covers: c.Covers, Top: c.Top, Per: scjoin.Side(c.Per), Limit: c.Limit, Sort: c.Sort,
	}
}

// Gap returns the error for a case that cannot work in a place, or nil.
func (c Case) Gap(place question.Place) error {
	q, _ := question.New(c.Options(), c.Result, c.Side)
	for _, gap := range question.Gaps {
		if gap.IsIn(q, place) {
			return gap.Err()
		}
	}
	return nil
}

// An Executor answers a case, in the lines that the command would print.
type Executor func(c Case, r, s setio.Source) (lines []string, err error)

// Run has an executor answer some cases. It must refuse those that the list of gaps has, with that reason.
// A short run, as under the race detector, takes a sample of them.
func Run(t *testing.T, place question.Place, cases []Case, answer Executor) {
	t.Helper()
	const shortStride = 11 // prime to the number of results
	dir := t.TempDir()
	for i, c := range cases {
		if testing.Short() && i%shortStride != 0 {
			continue
		}
		r, s := Rows(uint64(i))
		if c.Self {
			s = r
		}
		got, err := answer(c, c.Source(t, filepath.Join(dir, "r.jsonl"), r), c.Source(t, filepath.Join(dir, "s.jsonl"), s))
		if gap := c.Gap(place); gap != nil {
			require.ErrorContains(t, err, gap.Error(), "%+v", c)
			continue
		}
		require.NoError(t, err, "%+v", c)
		c.Check(t, r, s, got)
	}
}

// Rows returns two relations with many pairs of every kind: equal sets, empty ones, and repeats in a row.
func Rows(seed uint64) (r, s testkit.Rows) {
	const rows, domain, longest = 40, 7, 5
	rng := rand.New(rand.NewPCG(seed, 0))
	all := make(testkit.Rows, 2*rows)
	copies := []float64{0.1, 0.8}[seed%3/2]
	for i := range all {
		if i > 0 && rng.Float64() < copies {
			all[i] = all[rng.IntN(i)]
			continue
		}
		for range rng.IntN(longest + 1) {
			all[i] = append(all[i], rng.Int64N(domain))
		}
	}
	return all[:rows], all[rows:]
}

func id(row int) string { return fmt.Sprint("row", row) }

// Source writes rows as JSON Lines. Odd elements are numbers, and even ones words. In a long table,
// the rows of a set lie apart.
func (c Case) Source(t require.TestingT, path string, rows testkit.Rows) setio.Source {
	element := func(e int64) string {
		if e%2 == 0 {
			return fmt.Sprintf(`"w%d"`, e)
		}
		return fmt.Sprint(e)
	}
	var text strings.Builder
	line := func(row int, value string) {
		fmt.Fprintf(&text, `{"id":%q,"key":%d,"e":%s}`+"\n", id(row), testkit.Key(row), value)
	}
	source := setio.Source{Path: path, Options: setio.Options{Multiset: c.Multiset, SetCol: "e"}}
	if c.On {
		source.On = "key"
	}
	for row, set := range rows {
		var elements []string
		for _, e := range set {
			elements = append(elements, element(e))
		}
		if c.IsLong {
			line(row, append(elements, "null")[0])
		} else {
			line(row, "["+strings.Join(elements, ",")+"]")
		}
	}
	if c.IsLong {
		source.SetCol, source.ElementCol = "", "e"
		for row, set := range slices.Backward(rows) {
			for _, e := range set[min(1, len(set)):] {
				line(row, element(e))
			}
		}
	}
	require.NoError(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return source
}
