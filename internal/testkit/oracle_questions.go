package testkit

import "slices"

// An Operator is an operator and its modifiers, as the command's flags name them.
type Operator struct {
	Op                string
	Missing, Distance int
	Proper            bool
}

// Operators covers every operator and modifier.
var Operators = []Operator{
	{Op: "contains"}, {Op: "contains", Proper: true}, {Op: "contains", Missing: 1}, {Op: "contains", Missing: 3, Proper: true},
	{Op: "within"}, {Op: "within", Proper: true}, {Op: "within", Missing: 2},
	{Op: "equal"},
	{Op: "hamming"}, {Op: "hamming", Distance: 1}, {Op: "hamming", Distance: 2, Proper: true}, {Op: "hamming", Distance: 5},
	{Op: "hamming", Distance: 1<<31 - 1}, {Op: "contains", Missing: 1<<31 - 1},
}

// Match is the operator's Predicate.
func (o Operator) Match(onlyR, onlyS int) bool {
	switch {
	case o.Proper && onlyR+onlyS == 0:
		return false
	case o.Op == "contains":
		return onlyS <= o.Missing
	case o.Op == "within":
		return onlyR <= o.Missing
	}
	return onlyR+onlyS <= o.Distance
}

// CountBy returns the number of pairs of each of n rows of the side "r" or "s".
func CountBy(pairs []Pair, side string, n int) []int64 {
	counts := make([]int64, n)
	for _, p := range pairs {
		if side == "r" {
			counts[p.R]++
		} else {
			counts[p.S]++
		}
	}
	return counts
}

// Matched returns the rows that have a count, or those that have none.
func Matched(counts []int64, matched bool) []int {
	rows := []int{}
	for row, n := range counts {
		if (n > 0) == matched {
			rows = append(rows, row)
		}
	}
	return rows
}

// Extremal returns the maximal rows, or the minimal ones; of equal sets, the first.
func Extremal[T comparable](rows [][]T, maximal bool) []int {
	beaten := Pairs(rows, rows, Operator{Op: "contains", Proper: true}.Match)
	if !maximal {
		beaten = Pairs(rows, rows, Operator{Op: "within", Proper: true}.Match)
	}
	repeats := slices.DeleteFunc(Pairs(rows, rows, Operator{Op: "equal"}.Match), func(p Pair) bool { return p.R >= p.S })
	return Matched(CountBy(append(beaten, repeats...), "s", len(rows)), false)
}
