package near

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A Match is a row's partner in a pair.
type Match struct {
	Row          uint32
	Shared, Size uint32 // the elements that both sets have, and those of which the score is a fraction
}

// A Measure says of what a score is a fraction.
type Measure int

// The measures, of a pair of a query and a row.
const (
	OfQuery Measure = iota
	OfRow
	OfUnion
)

// Size returns that of a match.
func (m Measure) Size(query, row, shared uint32) uint32 {
	switch m {
	case OfQuery:
		return query
	case OfRow:
		return row
	}
	return query + row - shared
}

// Match compares two sets.
func (m Measure) Match(query, set []uint32, row uint32) Match {
	shared := uint32(rel.Shared(query, set))
	return Match{row, shared, m.Size(uint32(len(query)), uint32(len(set)), shared)}
}

// fraction returns the score, which is 1 if the contained set is empty.
func (m Match) fraction() (numerator, denominator uint64) {
	if m.Size == 0 {
		return 1, 1
	}
	return uint64(m.Shared), uint64(m.Size)
}

// Score returns the fraction that is shared.
func (m Match) Score() float64 {
	numerator, denominator := m.fraction()
	return float64(numerator) / float64(denominator)
}

// Missing returns the part that is not shared, in 64 binary places. Fractions of 32-bit numbers differ within those.
func (m Match) Missing() uint64 {
	if m.Shared == 0 && m.Size > 0 {
		return math.MaxUint64
	}
	missing, _ := bits.Div64(uint64(m.Size-m.Shared), 0, uint64(max(m.Size, 1)))
	return missing
}

// scores returns two numbers that compare as the scores of two matches do.
func (m Match) scores(other Match) (own, others uint64) {
	a, b := m.fraction()
	c, d := other.fraction()
	return a * d, c * b
}

// beats reports whether Compare puts m first.
func (m Match) beats(other Match) bool {
	if m.Size == other.Size {
		return m.Merit() > other.Merit()
	}
	return m.Compare(other) < 0
}

// Compare puts the better match first: by score, then by shared elements, then the earlier row.
func (m Match) Compare(other Match) int {
	if own, others := m.scores(other); own != others {
		return cmp.Compare(others, own)
	}
	return cmp.Compare(other.Merit(), m.Merit())
}

// Merit is higher for the better of two matches with the same score. It is never zero.
func (m Match) Merit() uint64 { return uint64(m.Shared)<<32 | uint64(^m.Row) }

// KeepBest sorts some matches, and returns the best k.
func KeepBest(matches []Match, k int) []Match {
	slices.SortFunc(matches, Match.Compare)
	return matches[:min(len(matches), k)]
}
