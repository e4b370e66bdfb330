package setcover

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// A search finds a best cover of one problem, by branch and bound. If that takes a while, local searches run beside it.
type search struct {
	solver
	team  team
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

func (s *search) run(by solver, p *problem) {
	s.solver, s.cost = by, math.MaxInt64
	s.team.nextMeeting = firstMeeting
	s.visit(p, p.firstPrices(), 0, true)
	for s.isCutShort && !s.isUp.Load() && s.cost > s.bound {
		s.meetTeam()
	}
	s.dismissTeam()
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
	if p.elements <= p.spare {
		s.offer(p, nil, spent)
		return
	}
	holders := p.holders()
	if c, lost := p.cutWithoutHolders(holders); lost > 0 {
		s.visitWithout(p, prices, c, lost, spent)
		return
	}
	r := &relaxation{problem: p, prices: prices, reduced: make([]float64, p.rows())}
	current := atANode
	if isRoot {
		current, s.team.root, s.team.holders = atTheRoot, r, holders
	}
	r.improve(current, func() int64 { return s.cost - spent }, func(step int) bool {
		const stepsForAGreedy, greedyWork = 5, 3
		work := len(p.sets.Elems)
		if isRoot && step%stepsForAGreedy == 0 {
			s.offer(p, r.greedy(holders), spent)
			work *= greedyWork
		}
		if isRoot {
			s.bound = max(s.bound, roundUp(r.bound))
		}
		s.spend(work)
		return !s.isUp.Load()
	})
	s.team.hasPrices = true
	if spent+roundUp(r.bound) < s.cost {
		s.offer(p, r.greedy(holders), spent)
	}
	s.held += len(p.sets.Elems)
	s.branch(r, holders, spent)
	s.held -= len(p.sets.Elems)
}

// cutWithoutHolders cuts out the elements that no row has, and says how many those are.
func (p *problem) cutWithoutHolders(holders *rel.Flat) (c cut, lost int) {
	for e := range uint32(p.elements) {
		if holders.Size(e) > 0 {
			continue
		}
		if lost++; lost == 1 {
			c = p.newCut()
		}
		c.elements[e] = true
	}
	return c, lost
}

// visitWithout visits what a cut leaves. So many of the elements that it cuts out stay uncovered.
func (s *search) visitWithout(p *problem, prices []float64, c cut, lost int, spent int64) {
	if lost > p.spare {
		return
	}
	var kept []float64
	for e, price := range prices {
		if !c.elements[e] {
			kept = append(kept, price)
		}
	}
	rest := p.without(c)
	rest.spare -= lost
	s.visit(rest, kept, spent, false)
}

// branch tries each row of one element in turn, and leaves out those that it has tried. Last, the element stays uncovered.
func (s *search) branch(r *relaxation, holders *rel.Flat, spent int64) {
	// A row adds its reduced cost to the bound if it is taken.
	isHopeless := func(row uint32) bool { return spent+roundUp(r.bound+max(r.reduced[row], 0)) >= s.cost }
	goesOn := func() bool {
		if spent+roundUp(r.bound) >= s.cost || s.bound >= s.cost {
			return false
		}
		s.isCutShort = s.isCutShort || s.isUp.Load() || s.held > mostHeld
		return !s.isUp.Load() && s.held <= mostHeld
	}
	cutOf := func(tried []uint32) cut {
		c := r.newCut()
		for row := range r.rows() {
			c.rows[row] = isHopeless(row)
		}
		for _, row := range tried {
			c.rows[row] = true
		}
		return c
	}
	if !goesOn() {
		return
	}
	choices := r.choicesOf(holders, isHopeless)
	for i, row := range choices {
		if !goesOn() || isHopeless(row) { // and so are those after it
			break
		}
		c := cutOf(choices[:i])
		c.take(r.problem, row)
		s.path = append(s.path, r.ids[row])
		s.visitWithout(r.problem, r.prices, c, 0, spent+r.costs[row])
		s.path = s.path[:len(s.path)-1]
	}
	if r.spare > 0 && goesOn() {
		s.visitWithout(r.problem, r.prices, cutOf(choices), 0, spent)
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
