package testkit

import "slices"

// Tau is the label of silent steps.
const Tau = "tau"

func (g Graph) isSilent(e Edge) bool { return e.Label == Tau && g.Labels[e.From] == g.Labels[e.To] }

// after returns the nodes that any number of silent steps lead to from one.
func (g Graph) after(u int) []int {
	nodes := []int{u}
	for i := 0; i < len(nodes); i++ { // the list grows
		for _, e := range g.Edges {
			if e.From == nodes[i] && g.isSilent(e) && !slices.Contains(nodes, e.To) {
				nodes = append(nodes, e.To)
			}
		}
	}
	return nodes
}

// BranchingBisimulation has the pairs of branching bisimilar nodes, by van Glabbeek and Weijland's definition.
func (g Graph) BranchingBisimulation() Relation {
	answers := func(r Relation, e Edge, v int) bool {
		if g.isSilent(e) && r[[2]int{e.To, v}] {
			return true
		}
		before := g.after(v)
		return slices.ContainsFunc(g.Edges, func(f Edge) bool {
			return f.Label == e.Label && slices.Contains(before, f.From) && r[[2]int{e.From, f.From}] && r[[2]int{e.To, f.To}]
		})
	}
	matches := func(r Relation, u, v int) bool {
		return !slices.ContainsFunc(g.Edges, func(e Edge) bool { return e.From == u && !answers(r, e, v) })
	}
	return g.refine(-1, func(r Relation, u, v int) bool { return r[[2]int{u, v}] && matches(r, u, v) && matches(r, v, u) })
}

// Weak returns the graph of weak steps: an edge with any silent steps before and after it, or any silent
// steps alone. Simulation and traces on that are the weak ones.
func (g Graph) Weak() Graph {
	weak := Graph{Labels: g.Labels}
	add := func(from int, label string, to int) {
		for _, v := range g.after(to) {
			if e := (Edge{from, label, v}); !slices.Contains(weak.Edges, e) {
				weak.Edges = append(weak.Edges, e)
			}
		}
	}
	for u := range g.Labels {
		add(u, "silence", u)
		before := g.after(u)
		for _, e := range g.Edges {
			if !g.isSilent(e) && slices.Contains(before, e.From) {
				add(u, e.Label, e.To)
			}
		}
	}
	return weak
}
