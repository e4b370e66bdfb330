package setcover

import (
	"math"
	"math/rand/v2"

	"github.com/scjoin/scjoin/internal/rel"
)

// A localSearch holds a choice of rows that is cheaper than the best cover, and changes it until it is a cover too.
// Each step takes a row for some uncovered element, and drops rows to pay for it. What then stays uncovered gains weight,
// so that the hard elements come to count most. The method is the row weighting of Gao, Yao, Weise and Li (2015).
type localSearch struct {
	*problem
	holders *rel.Flat
	random  *rand.Rand

	best     []uint32 // the IDs of the best cover that it has found itself
	bestCost int64

	chosen, uncovered pool
	cost              int64 // of the chosen rows
	rowStates         []rowState
	elementStates     []elementState
	step              int64
	work              int
}

type rowState struct {
	worth   int64   // the weight that it alone covers or, if it is not chosen, would newly cover
	perCost float64 // the inverse of its cost
	moved   int64   // the step in which it was last taken or dropped
}

type elementState struct {
	weight int64
	times  uint32 // that it is covered
	by     uint32 // the exclusive or of the rows that cover it, and so the row if there is one
}

// A pool is a set of small numbers from which any can be picked.
type pool struct {
	members []uint32
	places  []uint32
}

func (p *pool) add(n uint32) {
	p.places[n], p.members = uint32(len(p.members)), append(p.members, n)
}

func (p *pool) remove(n uint32) {
	last := p.members[len(p.members)-1]
	p.members[p.places[n]], p.places[last] = last, p.places[n]
	p.members = p.members[:len(p.members)-1]
}

func newLocalSearch(p *problem, cover []uint32, seed uint64) *localSearch {
	l := &localSearch{
		problem: p, holders: p.holders(), random: rand.New(rand.NewPCG(seed, 0)), bestCost: math.MaxInt64,
		chosen: pool{places: make([]uint32, p.rows())}, uncovered: pool{places: make([]uint32, p.elements)},
		rowStates: make([]rowState, p.rows()), elementStates: make([]elementState, p.elements),
	}
	for e := range uint32(p.elements) {
		l.elementStates[e].weight = 1
		l.uncovered.add(e)
	}
	for row := range p.rows() {
		const nearlyFree = 0.5
		l.rowStates[row] = rowState{worth: int64(p.sets.Size(row)), perCost: 1 / max(float64(p.costs[row]), nearlyFree)}
	}
	for row, isIn := range p.marksOf(cover) {
		if isIn {
			l.take(uint32(row))
		}
	}
	return l
}

// run looks for covers below some cost, for about so much work.
func (l *localSearch) run(toBeat int64, work int, goesOn func() bool) {
	toBeat = min(toBeat, l.bestCost)
	for l.work = 0; l.work < work && toBeat > 0 && goesOn(); {
		l.step++
		if len(l.uncovered.members) > l.spare {
			l.take(l.bestFor(l.uncovered.members[l.random.IntN(len(l.uncovered.members))]))
		}
		for l.cost >= toBeat {
			l.drop(l.leastNeeded())
		}
		if len(l.uncovered.members) <= l.spare {
			l.best, l.bestCost, toBeat = l.idsOf(l.chosen.members), l.cost, l.cost
		}
		for _, e := range l.uncovered.members {
			l.elementStates[e].weight++
			l.addWorth(e, 1)
		}
	}
}

// addWorth adds to that of each row which has an element.
func (l *localSearch) addWorth(e uint32, weight int64) {
	holders := l.holders.Row(e)
	for _, row := range holders {
		l.rowStates[row].worth += weight
	}
	l.work += len(holders)
}

func (l *localSearch) take(row uint32) {
	worth := l.rowStates[row].worth
	for _, e := range l.sets.Row(row) {
		element := &l.elementStates[e]
		switch element.times {
		case 0:
			l.uncovered.remove(e)
			l.addWorth(e, -element.weight)
		case 1:
			l.rowStates[element.by].worth -= element.weight
		}
		element.times, element.by = element.times+1, element.by^row
	}
	l.chosen.add(row)
	l.rowStates[row].worth, l.rowStates[row].moved = worth, l.step
	l.cost, l.work = l.cost+l.costs[row], l.work+l.sets.Size(row)
}

func (l *localSearch) drop(row uint32) {
	worth := l.rowStates[row].worth
	for _, e := range l.sets.Row(row) {
		element := &l.elementStates[e]
		element.times, element.by = element.times-1, element.by^row
		switch element.times {
		case 0:
			l.uncovered.add(e)
			l.addWorth(e, element.weight)
		case 1:
			l.rowStates[element.by].worth += element.weight
		}
	}
	l.chosen.remove(row)
	l.rowStates[row].worth, l.rowStates[row].moved = worth, l.step
	l.cost, l.work = l.cost-l.costs[row], l.work+l.sets.Size(row)
}

// pick returns the row that has the most worth for its cost, or with a sign of -1 the least. Of equal ones it takes that
// which has rested longest. It takes one that has moved in the last few steps only if there is no other.
func (l *localSearch) pick(rows []uint32, sign float64, rest int64) uint32 {
	best, bestValue, bestMoved := rows[0], math.Inf(-1), int64(0)
	for _, row := range rows {
		state := &l.rowStates[row]
		value := sign * float64(state.worth) * state.perCost
		if value >= bestValue && (value > bestValue || state.moved < bestMoved) && l.step-state.moved > rest {
			best, bestValue, bestMoved = row, value, state.moved
		}
	}
	l.work += len(rows)
	return best
}

// bestFor lets a row that was dropped rest for a few steps, so that the search does not go in circles.
func (l *localSearch) bestFor(e uint32) uint32 {
	const longestRest = 3
	return l.pick(l.holders.Row(e), 1, 1+l.random.Int64N(longestRest))
}

// leastNeeded looks at only some of the chosen rows if they are many.
func (l *localSearch) leastNeeded() uint32 {
	const mostCompared = 5000
	rows := l.chosen.members
	if len(rows) > mostCompared {
		rows = rows[l.random.IntN(len(rows)-mostCompared+1):][:mostCompared]
	}
	return l.pick(rows, -1, 0)
}
