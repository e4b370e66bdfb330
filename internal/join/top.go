package join

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// This file keeps the best pairs of each row, as a join's blocks go by.

// A Match is a row's partner in a pair.
type Match struct {
	Row          uint32
	Shared, Size uint32 // the elements that both sets have, and those of the contained one
}

// fraction returns the score, which is 1 if the contained set is empty.
func (m Match) fraction() (numerator, denominator uint64) {
	if m.Size == 0 {
		return 1, 1
	}
	return uint64(m.Shared), uint64(m.Size)
}

// Score returns the fraction of the contained set that the other has.
func (m Match) Score() float64 {
	numerator, denominator := m.fraction()
	return float64(numerator) / float64(denominator)
}

// Missing returns the part of the contained set that the other lacks, in 64 binary places. Fractions
// of 32-bit numbers differ within those.
func (m Match) Missing() uint64 {
	if m.Shared == 0 && m.Size > 0 {
		return math.MaxUint64
	}
	missing, _ := bits.Div64(uint64(m.Size-m.Shared), 0, uint64(max(m.Size, 1)))
	return missing
}

// Compare puts the better match first: by score, then by shared elements, then the earlier row.
func (m Match) Compare(other Match) int {
	a, b := m.fraction()
	c, d := other.fraction()
	if a*d != c*b {
		return cmp.Compare(c*b, a*d)
	}
	return cmp.Compare(other.merit(), m.merit())
}

// merit is higher for the better of two matches with the same score. It is never zero.
func (m Match) merit() uint64 { return uint64(m.Shared)<<32 | uint64(^m.Row) }

// KeepBest sorts some matches, and returns the best k.
func KeepBest(matches []Match, k int) []Match {
	slices.SortFunc(matches, Match.Compare)
	return matches[:min(len(matches), k)]
}
