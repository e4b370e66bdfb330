package near

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// A Slack says how many elements of a set may be missing from another.
type Slack struct {
	most        int
	leastShared int
	part        *big.Rat // of a set, that may be missing; nil if there is no such rule

	numerator, denominator uint64 // of part; zero if it has none that fit
}

// Decimal returns the shortest decimal number that stands for a finite f: 7/10 for 0.7.
func Decimal(f float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'g', -1, 64))
	return exact
}

// NewSlack allows so many missing elements, if a fraction of the set is there. Either may
// be zero, which leaves the other alone in force.
func NewSlack(missing int, fraction float64) Slack {
	if fraction == 0 {
		return Slack{most: missing}
	}
	s := Slack{most: cmp.Or(missing, math.MaxInt), part: new(big.Rat).Sub(big.NewRat(1, 1), Decimal(fraction))}
	if s.part.Denom().IsUint64() {
		s.numerator, s.denominator = s.part.Num().Uint64(), s.part.Denom().Uint64()
	}
	return s
}

// Sharing returns the slack with a further rule: that so many elements are shared.
func (s Slack) Sharing(least int) Slack {
	s.leastShared = least
	return s
}

// Allows reports whether a match shares enough.
func (s *Slack) Allows(m Match) bool {
	missing := m.Size - m.Shared
	if int(m.Shared) < s.leastShared || int(missing) > s.most {
		return false
	}
	if s.denominator != 0 && s.denominator <= math.MaxUint32 { // which spares a division
		return uint64(missing)*s.denominator <= uint64(m.Size)*s.numerator
	}
	return int(missing) <= s.Of(int(m.Size))
}

// Of returns the slack of a set of some size. It is at most that size. A set that is too short to share enough has none.
func (s Slack) Of(size int) int {
	most := min(s.most, max(size-s.leastShared, 0))
	if s.part == nil {
		return most
	}
	if s.denominator != 0 {
		high, low := bits.Mul64(uint64(size), s.numerator)
		slack, _ := bits.Div64(high, low, s.denominator)
		return min(most, int(slack))
	}
	slack := new(big.Int).Mul(s.part.Num(), big.NewInt(int64(size)))
	return min(most, int(slack.Quo(slack, s.part.Denom()).Int64()))
}
