package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/packed"
)

// A step is a pattern in its place in the plan.
type step struct {
	pattern
	constants packed.Triple // Free at each variable
	slots     [3]int        // of the variables; -1 for a constant
	size      float64       // about how many matches it has alone

	isGiven  [3]bool // an earlier step has bound the variable
	rows     float64 // about how many solutions there are after it
	strategy Strategy
	lookup   *lookup
	forward  *relation // of a path
	backward *relation
}

// number returns a term's number. One that the graph lacks gets a number that nothing there has.
func (r *run) number(term string) uint32 {
	if n, isFound := r.store.Find(term); isFound {
		return n
	}
	if !slices.Contains(r.unknown, term) {
		r.unknown = append(r.unknown, term)
	}
	return r.store.Terms() + uint32(slices.Index(r.unknown, term))
}

func (r *run) slotOf(variable string) int {
	if !slices.Contains(r.variables, variable) {
		r.variables = append(r.variables, variable)
	}
	return slices.Index(r.variables, variable)
}

func (r *run) newStep(p pattern) *step {
	s := &step{pattern: p, constants: packed.Triple{packed.Free, packed.Free, packed.Free}, slots: [3]int{-1, -1, -1}}
	for i, term := range p.terms {
		if isVariable(term) {
			s.slots[i] = r.slotOf(term)
		} else if term != "" {
			s.constants[i] = r.number(term)
		}
	}
	if p.path == nil {
		s.size = r.estimate(s.constants)
		return s
	}
	s.forward = r.compile(p.path, false)
	s.backward = r.compile(p.path, true)
	s.size = s.forward.size
	if s.slots[0] < 0 || s.slots[2] < 0 {
		s.size = math.Sqrt(s.size)
	}
	return s
}

// growth returns about how many matches a step has for each solution that binds some variables.
func (r *run) growth(s *step, isBound []bool) float64 {
	const manyPredicates = 10
	extent, growth := r.store.Extent(s.constants[1]), s.size
	for i, distinct := range []int64{extent.Subjects, manyPredicates, extent.Objects} {
		if s.slots[i] >= 0 && isBound[s.slots[i]] {
			growth /= max(min(float64(distinct), s.size), 1)
		}
	}
	return growth
}

// plan orders the patterns. Each time it takes the one that adds the fewest solutions, among those that
// share a variable with the ones before, if there are any.
func (r *run) plan() {
	var left []*step
	for _, p := range r.patterns {
		left = append(left, r.newStep(p))
	}
	for _, column := range r.columns {
		r.shown = append(r.shown, r.slotOf(column))
	}
	isBound, rows := make([]bool, len(r.variables)), 1.0
	cost := func(s *step) float64 {
		const apart = 1e9 // a product comes last
		growth := r.growth(s, isBound)
		if growth > 1 && !slices.ContainsFunc(s.slots[:], func(slot int) bool { return slot >= 0 && isBound[slot] }) {
			return apart * growth
		}
		return growth
	}
	for len(left) > 0 {
		s := slices.MinFunc(left, func(a, b *step) int { return cmp.Compare(cost(a), cost(b)) })
		left = slices.DeleteFunc(left, func(other *step) bool { return other == s })
		s.rows = rows * r.growth(s, isBound)
		r.place(s, isBound, rows)
		rows = s.rows
	}
	r.tryInteractive()
}

// place makes a step the next, after about so many solutions.
func (r *run) place(s *step, isBound []bool, rows float64) {
	var keys []int
	for _, i := range []int{0, 2, 1} {
		s.isGiven[i] = s.slots[i] >= 0 && isBound[s.slots[i]]
		if s.isGiven[i] {
			keys = append(keys, i)
		}
	}
	for _, slot := range s.slots {
		if slot >= 0 {
			isBound[slot] = true
		}
	}
	r.steps = append(r.steps, s)
	if s.path != nil {
		return
	}
	s.lookup = r.newLookup(s.constants, keys, s.size)
	s.strategy = Chain
	if rows > s.lookup.left {
		s.lookup.left, s.strategy = 0, Independent
	}
}

// tryInteractive joins the first two patterns so, if they can be and that is asked for. Unasked, it does
// where both have their other node given, which are the thesis's classes A, D and G, and chaining would
// take many searches.
func (r *run) tryInteractive() {
	trees, isTrees := r.store.(*packed.Triples)
	if !isTrees || trees.Shards != nil || len(r.steps) < 2 || r.Join == Chain || r.Join == Independent {
		return
	}
	a, b := r.steps[0], r.steps[1]
	if a.path != nil || b.path != nil {
		return
	}
	for _, i := range []int{0, 2} {
		for _, k := range []int{0, 2} {
			const fewRows = 64 // on which chaining is faster, on FB15k-237
			isNarrow := a.slots[2-i] < 0 && b.slots[2-k] < 0 && a.size > fewRows
			isShared := a.slots[i] >= 0 && a.slots[i] == b.slots[k]
			if isShared && (isNarrow || r.Join == Interactive) {
				b.strategy = Interactive
				r.meeting = [2]int{i, k}
			}
		}
	}
}

func (r *run) explain() string {
	var b strings.Builder
	for i, s := range r.steps {
		terms, how := s.terms, string(s.strategy)
		if s.path != nil {
			terms[1], how = s.path.String(), "path"
		} else if s.isGiven == [3]bool{} {
			how = "scan"
		}
		fmt.Fprintf(&b, "%d. %-11s  %s  (about %.0f rows)\n", i+1, how, strings.Join(terms[:], " "), s.rows)
	}
	return b.String()
}
