package setcover

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A search finds a best cover of one problem, by branch and bound.
type search struct {
	*clock
	best  []uint32 // IDs
	cost  int64    // of that
	bound int64    // below which there is no cover

	path       []uint32 // the IDs of the rows that have been taken on the way to a node
	held       int      // the size of the problems along it
	isCutShort bool
}

var (
	atTheRoot = pace{steps: 1000, patience: 20, size: 1}
	atANode   = pace{steps: 50, patience: 8, size: 1}
)

// mostHeld bounds the memory of a path. A search that would go deeper proves nothing.
const mostHeld = 1 << 26

func (s *search) run(c *clock, p *problem) {
	s.clock, s.cost = c, math.MaxInt64
	s.visit(p, p.firstPrices(), 0, true)
	if !s.isCutShort {
		s.bound = s.cost
	}
}

// offer takes some rows that complete the path to a cover, if that is the best so far.
func (s *search) offer(p *problem, rows []uint32, spent int64) {
	if cost := spent + p.costOf(rows); cost < s.cost {
		s.best, s.cost = slices.Concat(s.path, p.idsOf(rows)), cost
	}
}

// visit looks for a better cover among those that start with the path, which has cost so much.
func (s *search) visit(p *problem, prices []float64, spent int64, isRoot bool) {
	if p.elements == 0 {
		s.offer(p, nil, spent)
		return
	}
	holders := p.holders()
	for e := range uint32(p.elements) {
		if holders.Size(e) == 0 {
			return
		}
	}
	r := &relaxation{problem: p, prices: prices, reduced: make([]float64, p.rows())}
	current, stepsForAGreedy := atANode, atANode.steps
	if isRoot {
		current, stepsForAGreedy = atTheRoot, 5
	}
	r.improve(current, func() int64 { return s.cost - spent }, func(step int) bool {
		if step%stepsForAGreedy == 0 && isRoot {
			s.offer(p, r.greedy(holders), spent)
		}
		return !s.isUp.Load()
	})
	if isRoot {
		s.bound = max(0, roundUp(r.bound))
	}
	if spent+roundUp(r.bound) < s.cost {
		s.offer(p, r.greedy(holders), spent)
	}
	s.held += len(p.sets.Elems)
	s.branch(r, holders, spent)
	s.held -= len(p.sets.Elems)
}

// branch tries each row of one element in turn, and leaves out those that it has tried.
func (s *search) branch(r *relaxation, holders *rel.Flat, spent int64) {
	// A row adds its reduced cost to the bound if it is taken.
	isHopeless := func(row uint32) bool { return spent+roundUp(r.bound+max(r.reduced[row], 0)) >= s.cost }
	if spent+roundUp(r.bound) >= s.cost {
		return
	}
	choices := r.choicesOf(holders, isHopeless)
	for i, row := range choices {
		if s.isUp.Load() || s.held > mostHeld {
			s.isCutShort = true
			return
		}
		if isHopeless(row) {
			return // and so are those after it
		}
		c := r.newCut()
		for other := range r.rows() {
			c.rows[other] = isHopeless(other)
		}
		for _, tried := range choices[:i] {
			c.rows[tried] = true
		}
		c.take(r.problem, row)
		var prices []float64
		for e, price := range r.prices {
			if !c.elements[e] {
				prices = append(prices, price)
			}
		}
		s.path = append(s.path, r.ids[row])
		s.visit(r.without(c), prices, spent+r.costs[row], false)
		s.path = s.path[:len(s.path)-1]
	}
}

// choicesOf returns the hopeful rows of the element that has the highest price for each of those, the
// lowest reduced cost first.
func (r *relaxation) choicesOf(holders *rel.Flat, isHopeless func(row uint32) bool) []uint32 {
	hopeful := make([]int, r.elements)
	for row := range r.rows() {
		if !isHopeless(row) {
			for _, e := range r.sets.Row(row) {
				hopeful[e]++
			}
		}
	}
	if slices.Contains(hopeful, 0) {
		return nil
	}
	chosen := 0
	for e, price := range r.prices {
		if price*float64(hopeful[chosen]) > r.prices[chosen]*float64(hopeful[e]) {
			chosen = e
		}
	}
	choices := slices.DeleteFunc(slices.Clone(holders.Row(uint32(chosen))), isHopeless)
	slices.SortStableFunc(choices, func(a, b uint32) int { return cmp.Compare(r.reduced[a], r.reduced[b]) })
	return choices
}
