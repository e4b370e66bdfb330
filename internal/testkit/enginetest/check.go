package enginetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/testkit"
)

// Check compares the lines of a result with the oracle's.
func (c Case) Check(t require.TestingT, r, s testkit.Rows, got []string) {
	pairs := testkit.PairsOf(c.Answer(r, s))
	most := len(pairs)
	if c.Limit > 0 {
		most = min(most, int(c.Limit))
	}
	var want []string
	switch c.Result {
	case question.Count:
		want = []string{fmt.Sprint(most)}
	case question.Pairs:
		for _, p := range pairs {
			want = append(want, id(p.R)+"\t"+id(p.S))
		}
		if !c.Sort { // any pairs will do, in any order
			require.Subset(t, want, got, "%+v", c)
			require.Len(t, got, most, "%+v", c)
			require.Len(t, slices.Compact(slices.Sorted(slices.Values(got))), most, "%+v", c)
			return
		}
		want = want[:most]
	default:
		want = c.rowLines(pairs, len(question.Pick(c.Side, r, s)))
	}
	require.Equal(t, strings.Join(want, "\n"), strings.Join(got, "\n"), "%+v", c)
}

func (c Case) rowLines(pairs []testkit.Pair, rows int) (lines []string) {
	side := c.Side
	if c.Result == question.Maximal || c.Result == question.Minimal {
		pairs, side = beating(pairs, c.Result == question.Maximal), question.S
	}
	for row, count := range testkit.CountBy(pairs, string(side), rows) {
		switch {
		case c.Result == question.CountBy:
			lines = append(lines, fmt.Sprint(id(row), "\t", count))
		case (count > 0) == (c.Result == question.Matched):
			lines = append(lines, id(row))
		}
	}
	return lines
}

// beating returns each row, as R, with those that it keeps from being maximal or minimal.
func beating(containments []testkit.Pair, isMaximal bool) (pairs []testkit.Pair) {
	for _, p := range containments {
		reverse := testkit.Pair{R: p.S, S: p.R}
		areEqual := slices.Contains(containments, reverse)
		if !isMaximal {
			p = reverse
		}
		if !areEqual || p.R < p.S {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// Lines splits what a writer has written.
func Lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}
