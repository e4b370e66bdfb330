package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/sim"
)

// Two nodes part in the first round of a refinement in which one has an edge that the other cannot
// match. A formula of that depth says so: there is this edge, to a node that differs from each of the
// other's targets, by formulas from earlier rounds (Cleaveland, 1990).

// perEntry is about what a formula, or what is known of a pair, takes in memory.
const perEntry = 160

// formula returns the one value of a formula.
func (c *comparison) formula(f Formula) *Formula {
	if c.formulas == nil {
		c.formulas, c.numbers = map[string]*Formula{}, map[*Formula]int{}
	}
	slices.SortFunc(f.Parts, func(a, b *Formula) int { return c.numbers[a] - c.numbers[b] })
	f.Parts = slices.Compact(f.Parts)
	key := fmt.Appendf(nil, "%d %q %t", f.Kind, f.Label, f.Backward)
	for _, part := range f.Parts {
		key = fmt.Append(key, " ", c.numbers[part])
	}
	if c.formulas[string(key)] == nil {
		c.formulas[string(key)], c.numbers[&f] = &f, len(c.numbers)
	}
	return c.formulas[string(key)]
}

// An explainer makes formulas that hold at one node and not at another.
type explainer struct {
	*comparison
	// parting returns the least depth of such a formula, or -1 if that is above some depth.
	parting func(u, v uint32, most int) int
	known   map[[3]uint32]*Formula
}

// explain returns the formula for two nodes that part at a depth.
func (e *explainer) explain(u, v uint32, depth int) *Formula {
	key := [3]uint32{e.bisimilar.ClassAt(u, depth), e.bisimilar.ClassAt(v, depth), uint32(depth)}
	if f := e.known[key]; f != nil {
		return f
	}
	if depth == 0 || !e.spend(perEntry) {
		return e.formula(Formula{Kind: Has, Label: e.nodeLabel(u)})
	}
	var f *Formula
	if edge, isFound := e.unmatched(u, v, depth); isFound {
		f = e.explainEdge(edge, v, depth)
	} else if e.By != Simulation {
		f = e.formula(Formula{Kind: Not, Parts: []*Formula{e.explain(v, u, depth)}})
	}
	e.known[key] = f
	return f
}

// unmatched returns the edge of u that v cannot match, though it has the fewest tries.
func (e *explainer) unmatched(u, v uint32, depth int) (best digraph.Edge, isFound bool) {
	fewest := 0
	for _, edge := range e.Out(u) {
		tries := digraph.WithLabel(e.Out(v), edge.Label())
		if isFound && len(tries) >= fewest {
			continue
		}
		if !slices.ContainsFunc(tries,
			func(try digraph.Edge) bool { return e.parting(edge.Target(), try.Target(), depth-1) < 0 }) {
			best, fewest, isFound = edge, len(tries), true
		}
	}
	return best, isFound
}

func (e *explainer) explainEdge(edge digraph.Edge, v uint32, depth int) *Formula {
	type rival struct {
		node  uint32
		depth int
	}
	var rivals []rival
	for _, try := range digraph.WithLabel(e.Out(v), edge.Label()) {
		rivals = append(rivals, rival{try.Target(), e.parting(edge.Target(), try.Target(), depth-1)})
	}
	slices.SortStableFunc(rivals, func(a, b rival) int { return a.depth - b.depth })
	f := Formula{Kind: Can}
	f.Label, f.Backward = e.edgeLabel(edge.Label())
	for len(rivals) > 0 && e.err == nil {
		first := rivals[0]
		f.Parts = append(f.Parts, e.explain(edge.Target(), first.node, first.depth))
		// That part fails wherever it cannot tell a node from the first.
		class := e.bisimilar.ClassAt(first.node, first.depth)
		rivals = slices.DeleteFunc(rivals, func(r rival) bool { return e.bisimilar.ClassAt(r.node, first.depth) == class })
	}
	return e.formula(f)
}

func (c *comparison) byBisimulation(u, v uint32) (*Witness, error) {
	e := &explainer{c, func(u, v uint32, most int) int {
		if depth := c.bisimilar.Parting(u, v); depth <= most {
			return depth
		}
		return -1
	}, map[[3]uint32]*Formula{}}
	w := &Witness{OfFirst: true, Formula: e.explain(u, v, c.bisimilar.Parting(u, v))}
	if c.err != nil {
		return nil, c.err
	}
	if w.Formula.Kind == Not {
		w.OfFirst, w.Formula = false, w.Formula.Parts[0]
	}
	return w, nil
}

// A game finds the depth at which one node stops simulating another. It visits only the pairs
// that the question leads to.
type game struct {
	*comparison
	final  *sim.Result
	bounds map[[2]uint32]bounds // by the nodes' classes under bisimulation
}

// bounds say that a pair holds below one depth, and fails from another on, unless that is 0.
type bounds struct{ holdsBelow, failsFrom int }

func (c *comparison) bySimulation(u, v uint32) (*Witness, error) {
	opts := sim.Options{Options: c.Options.Options}
	opts.Direction, opts.Tau = graph.Forward, nil // the shape has both in it
	final, err := sim.Compute(c.ctx, digraph.New(digraph.Parts{Shape: *c.Shape}), c.k, opts)
	if err != nil {
		return nil, err
	}
	g := &game{c, final, map[[2]uint32]bounds{}}
	rounds := len(final.Rounds()) - 1
	w, depth := &Witness{OfFirst: true}, g.parting(u, v, rounds)
	if !c.Preorder {
		if depth >= 0 {
			rounds = depth - 1
		}
		if other := g.parting(v, u, rounds); other >= 0 {
			w.OfFirst = false
			u, v = v, u
			depth = other
		}
	}
	if depth < 0 || c.err != nil {
		return nil, c.err
	}
	w.Formula = (&explainer{c, g.parting, map[[3]uint32]*Formula{}}).explain(u, v, depth)
	if c.err != nil {
		return nil, c.err
	}
	return w, nil
}

// parting doubles the depth, as a shallow search is far cheaper, and then bisects.
func (g *game) parting(u, v uint32, most int) int {
	low, high := 0, 0
	for ; high > most || !g.fails(u, v, high); low, high = high+1, min(2*high+1, most) {
		if high >= most {
			return -1
		}
	}
	return low + sort.Search(high-low, func(i int) bool { return g.fails(u, v, low+i) })
}

// fails reports whether v does not simulate u to some depth.
func (g *game) fails(u, v uint32, depth int) bool {
	switch parting := g.bisimilar.Parting(u, v); {
	case parting == 0:
		return true
	case parting < 0 || parting > depth || g.final.Simulates(int(v), int(u)):
		return false
	}
	key := [2]uint32{g.bisimilar.ClassAt(u, math.MaxInt), g.bisimilar.ClassAt(v, math.MaxInt)}
	b, isKnown := g.bounds[key]
	switch {
	case b.failsFrom > 0 && depth >= b.failsFrom:
		return true
	case depth < b.holdsBelow || g.err != nil || !isKnown && !g.spend(perEntry):
		return false
	}
	isUnmatched := func(edge digraph.Edge) bool {
		matches := func(try digraph.Edge) bool { return !g.fails(edge.Target(), try.Target(), depth-1) }
		return !slices.ContainsFunc(digraph.WithLabel(g.Out(v), edge.Label()), matches)
	}
	fails := slices.ContainsFunc(g.Out(u), isUnmatched)
	b = g.bounds[key] // the search may have come by here again
	if fails {
		b.failsFrom = min(depth, cmp.Or(b.failsFrom, depth))
	} else {
		b.holdsBelow = depth + 1
	}
	g.bounds[key] = b
	return fails
}
