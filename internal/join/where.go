package join

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// comparisons are those of a question, each in the form that spares the most pairs. One within a side rules
// out rows. Between the sides, an equality is a key, and an order a filter that splits blocks.
type comparisons struct {
	isOut  [2][]bool // by side and row: it can be in no pair
	keys   [2][]uint32
	stages []func(sets.Sink) sets.Sink
}

func (c *conditions) compare() (*comparisons, error) {
	all := &comparisons{isOut: [2][]bool{make([]bool, c.sides[0].Len()), make([]bool, c.sides[1].Len())}}
	for _, comparison := range c.Comparisons {
		if comparison.Left.Side == question.S && comparison.Right.Side == question.R {
			comparison = comparison.Reversed()
		}
		keyers, err := c.Keyers(comparison)
		if err != nil {
			return nil, err
		}
		places := rel.Places(sys.Threads(c.Threads), c.valuesOf(comparison.Left, keyers[0]),
			c.valuesOf(comparison.Right, keyers[1]))
		if comparison.Left.Side == question.R && comparison.Right.Side == question.S {
			all.addBetween(comparison.Operator, places[0], places[1])
		} else {
			all.addWithin(comparison, places[0], places[1])
		}
	}
	return all, nil
}

func (c *conditions) valuesOf(o question.Operand, keyer rel.Keyer) rel.Values {
	if o.Side == "" {
		return rel.Constant(o.Text, keyer)
	}
	return rel.Values{Column: c.column(o), Keyer: keyer}
}

// addWithin adds a comparison of places that depends on the row of only one side.
func (c *comparisons) addWithin(comparison question.Comparison, left, right []uint32) {
	placeAt := func(o question.Operand, places []uint32, row int) uint32 {
		if o.Side == "" {
			return places[0]
		}
		return places[row]
	}
	isOut := c.isOut[cmp.Or(comparison.Left.Side, comparison.Right.Side).Index()]
	for row := range isOut {
		a, b := placeAt(comparison.Left, left, row), placeAt(comparison.Right, right, row)
		isOut[row] = isOut[row] || a == 0 || b == 0 || !comparison.Operator.Holds(cmp.Compare(a, b))
	}
}

// addBetween adds a comparison of the places of R with those of S.
func (c *comparisons) addBetween(operator question.Operator, r, s []uint32) {
	for side, places := range [2][]uint32{r, s} {
		for row, place := range places {
			c.isOut[side][row] = c.isOut[side][row] || place == 0
		}
	}
	switch operator {
	case question.Same:
		c.keys = combinedKeys(c.keys, [2][]uint32{r, s})
	case question.Other:
		c.stages = append(c.stages, engine.Where(func(rRow, sRow uint32) bool { return r[rRow] != s[sRow] }))
	default:
		c.addOrder(operator, r, s)
	}
}

// addOrder renumbers the places so that a pair passes if that of r is the higher.
func (c *comparisons) addOrder(operator question.Operator, r, s []uint32) {
	if operator&question.Less != 0 {
		for _, places := range [2][]uint32{r, s} {
			for row := range places {
				places[row] = math.MaxUint32 - 1 - places[row]
			}
		}
	}
	highest, lowest := uint32(0), uint32(math.MaxUint32)
	for row := range r {
		if operator&question.Same != 0 {
			r[row]++
		}
		if !c.isOut[0][row] {
			highest = max(highest, r[row])
		}
	}
	for row, place := range s {
		if c.isOut[1][row] = c.isOut[1][row] || place >= highest; !c.isOut[1][row] {
			lowest = min(lowest, place)
		}
	}
	for row, place := range r {
		c.isOut[0][row] = c.isOut[0][row] || place <= lowest
	}
	c.stages = append(c.stages, engine.Above(r, s))
}

// combinedKeys returns keys, by side and row, that agree where both of two others do. Either may be nil.
func combinedKeys(a, b [2][]uint32) (both [2][]uint32) {
	if a[0] == nil {
		return b
	}
	if b[0] == nil {
		return a
	}
	numbers := map[[2]uint32]uint32{}
	for side := range both {
		both[side] = slices.Clone(a[side])
		for row := range both[side] {
			key := [2]uint32{a[side][row], b[side][row]}
			if _, isKnown := numbers[key]; !isKnown {
				numbers[key] = uint32(len(numbers))
			}
			both[side][row] = numbers[key]
		}
	}
	return both
}
