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
	most int
	part *big.Rat // of a set, that may be missing; nil if there is no such rule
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
	return Slack{most: cmp.Or(missing, math.MaxInt), part: new(big.Rat).Sub(big.NewRat(1, 1), Decimal(fraction))}
}

// Of returns the slack of a set of some size. It is at most that size.
func (s Slack) Of(size int) int {
	if s.part == nil {
		return min(s.most, size)
	}
	numerator, denominator := s.part.Num(), s.part.Denom()
	if denominator.IsUint64() {
		high, low := bits.Mul64(uint64(size), numerator.Uint64())
		slack, _ := bits.Div64(high, low, denominator.Uint64())
		return min(s.most, int(slack))
	}
	slack := new(big.Int).Mul(numerator, big.NewInt(int64(size)))
	return min(s.most, int(slack.Quo(slack, denominator).Int64()))
}
