// Package testkit has what the tests share: the oracles, their inputs, and the tests that every join must pass.
//
// The files named oracle answer questions straight from their definitions. They import nothing from the
// module, so they share no fault with it.
package testkit

import (
	"cmp"
	"slices"
)

// A Pair is a row of R and a row of S.
type Pair struct{ R, S int }

// Compare orders pairs by R, then by S.
func (p Pair) Compare(q Pair) int { return cmp.Or(cmp.Compare(p.R, q.R), cmp.Compare(p.S, q.S)) }

// A Predicate decides a pair from how many elements only r has, and only s.
type Predicate func(onlyR, onlyS int) bool

// Contains is r ⊇ s.
func Contains(_, onlyS int) bool { return onlyS == 0 }

// Pairs returns the pairs that match, in order. Rows may have repeats, in any order.
func Pairs[T comparable](r, s [][]T, match Predicate) []Pair {
	var pairs []Pair
	rSets, sSets := asSets(r), asSets(s)
	for i, a := range rSets {
		for j, b := range sSets {
			common := 0
			for e := range b {
				if a[e] {
					common++
				}
			}
			if match(len(a)-common, len(b)-common) {
				pairs = append(pairs, Pair{i, j})
			}
		}
	}
	return pairs
}

func asSets[T comparable](rows [][]T) []map[T]bool {
	sets := make([]map[T]bool, len(rows))
	for i, row := range rows {
		sets[i] = map[T]bool{}
		for _, e := range row {
			sets[i][e] = true
		}
	}
	return sets
}

// WithoutSelf returns the pairs of two different rows.
func WithoutSelf(pairs []Pair) []Pair {
	var others []Pair
	for _, p := range pairs {
		if p.R != p.S {
			others = append(others, p)
		}
	}
	return others
}

// Sorted sorts pairs in place and returns them.
func Sorted(pairs []Pair) []Pair {
	slices.SortFunc(pairs, Pair.Compare)
	return pairs
}
