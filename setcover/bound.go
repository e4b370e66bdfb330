package setcover

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A relaxation gives each element a price. A row's reduced cost is its own less the prices of its
// elements. No cover costs less than all prices plus the reduced costs that are negative, whatever
// the prices. Subgradient steps look for prices that make this bound high (Beasley, 1990).
type relaxation struct {
	*problem
	prices, reduced []float64
	bound           float64
	byPrice         []uint32 // the elements, if some may stay uncovered
}

// firstPrices gives each element the least cost for an element among its rows.
func (p *problem) firstPrices() []float64 {
	prices := slices.Repeat([]float64{math.Inf(1)}, p.elements)
	for row := range p.rows() {
		for _, e := range p.sets.Row(row) {
			prices[e] = min(prices[e], float64(p.costs[row])/float64(p.sets.Size(row)))
		}
	}
	return prices
}

// evaluate sets the reduced costs and the bound. For each element, it leaves in lack how far the rows
// with a negative reduced cost are from covering it exactly once.
func (r *relaxation) evaluate(lack []float64) {
	bound, prices := 0.0, r.prices
	for e, price := range prices {
		bound, lack[e] = bound+price, 1
	}
	magnitude := bound // of all terms together
	for _, e := range r.dearest() {
		bound, lack[e] = bound-prices[e], 0
	}
	for row, cost := range r.costs {
		set, reduced := r.sets.Row(uint32(row)), float64(cost)
		for _, e := range set {
			reduced -= prices[e]
		}
		r.reduced[row] = reduced
		if reduced < 0 {
			bound, magnitude = bound+reduced, magnitude+float64(cost)-reduced
			for _, e := range set {
				lack[e]--
			}
		}
	}
	// High prices may nearly cancel. Their rounding errors must not raise the bound.
	const relativeError = 1e-12
	r.bound = bound - relativeError*magnitude
}

// dearest returns as many elements as may stay uncovered, with the highest prices. No cover saves more than those.
func (r *relaxation) dearest() []uint32 {
	if r.spare == 0 {
		return nil
	}
	if r.byPrice == nil {
		r.byPrice = rel.Sequence(r.elements)
	}
	slices.SortFunc(r.byPrice, func(a, b uint32) int { return cmp.Compare(r.prices[b], r.prices[a]) })
	return r.byPrice[:r.spare]
}

// roundUp returns the least whole cost that a bound allows, with a margin for its rounding errors.
func roundUp(bound float64) int64 {
	const margin = 1e-9
	return int64(math.Ceil(bound - margin*(1+math.Abs(bound))))
}

// A pace is how a relaxation is improved: for so many steps, whose size is halved after so many in vain.
type pace struct {
	steps, patience int
	size            float64
}

// improve raises the bound towards a goal, which may fall meanwhile. It calls visit after each step.
func (r *relaxation) improve(p pace, goal func() int64, visit func(step int) (goesOn bool)) {
	const leastSize, deflection = 0.002, 0.6
	lack, direction := make([]float64, r.elements), make([]float64, r.elements)
	best, bestPrices, inVain := math.Inf(-1), slices.Clone(r.prices), 0
	for step := 0; step < p.steps && p.size > leastSize; step++ {
		r.evaluate(lack)
		inVain++
		if r.bound > best {
			best, inVain = r.bound, 0
			copy(bestPrices, r.prices)
		} else if inVain%p.patience == 0 {
			p.size /= 2
		}
		if !visit(step) || roundUp(best) >= goal() {
			break
		}
		// Some of the last direction is kept, which damps the zigzag.
		length := 0.0
		for e := range direction {
			direction[e] = lack[e] + deflection*direction[e]
			if r.prices[e] == 0 {
				direction[e] = max(direction[e], 0)
			}
			length += direction[e] * direction[e]
		}
		if length == 0 {
			break
		}
		stride := p.size * (float64(goal()) - r.bound) / length
		for e := range direction {
			r.prices[e] = max(0, r.prices[e]+stride*direction[e])
		}
	}
	r.prices = bestPrices
	r.evaluate(lack)
}
