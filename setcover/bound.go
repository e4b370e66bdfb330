package setcover

import (
	"container/heap"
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
	for row, cost := range r.costs {
		set, reduced := r.sets.Row(uint32(row)), float64(cost)
		for _, e := range set {
			reduced -= prices[e]
		}
		r.reduced[row] = reduced
		if reduced < 0 {
			bound += reduced
			for _, e := range set {
				lack[e]--
			}
		}
	}
	r.bound = bound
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

// greedy returns a cover. It takes one row after another, by the reduced cost of what that newly covers.
func (r *relaxation) greedy(holders *rel.Flat) (cover []uint32) {
	isCovered := make([]bool, r.elements)
	score := func(row uint32) float64 {
		reduced, fresh := float64(r.costs[row]), 0.0
		for _, e := range r.sets.Row(row) {
			if !isCovered[e] {
				reduced, fresh = reduced-r.prices[e], fresh+1
			}
		}
		switch {
		case fresh == 0:
			return math.Inf(1)
		case reduced < 0:
			return reduced * fresh
		}
		return reduced / fresh
	}
	var waiting offers
	for _, row := range r.core(holders) {
		waiting = append(waiting, offer{score(row), row})
	}
	heap.Init(&waiting)
	// A score only rises, so one that is still the same when its turn comes is the best.
	for !math.IsInf(waiting[0].score, 1) {
		first := &waiting[0]
		if now := score(first.row); now > first.score {
			first.score = now
			heap.Fix(&waiting, 0)
			continue
		}
		cover = append(cover, first.row)
		for _, e := range r.sets.Row(first.row) {
			isCovered[e] = true
		}
	}
	return r.withoutNeedless(cover)
}

// core returns the few rows of each element that have the lowest reduced costs.
func (r *relaxation) core(holders *rel.Flat) (rows []uint32) {
	const few = 5
	isTaken := make([]bool, r.rows())
	for e := range uint32(r.elements) {
		var room [few]uint32
		best := room[:0]
		for _, row := range holders.Row(e) {
			at := len(best)
			for at > 0 && r.reduced[row] < r.reduced[best[at-1]] {
				at--
			}
			if at < few {
				best = slices.Insert(best[:min(len(best), few-1)], at, row)
			}
		}
		rows = appendUntaken(rows, best, isTaken)
	}
	return rows
}

type offer struct {
	score float64
	row   uint32
}

// offers is a heap of a fixed length, with the lowest score first.
type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, k int) bool { return o[i].score < o[k].score }
func (o offers) Swap(i, k int)      { o[i], o[k] = o[k], o[i] }
func (offers) Push(any)             { panic("offers do not grow") }
func (offers) Pop() any             { panic("offers do not shrink") }
