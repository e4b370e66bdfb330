package query

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
)

// A closure is first searched from each node that it is asked about. Once that has cost as much as
// reading all of its part, it goes through the part's strongly connected components instead.

func (rel *relation) isClosure() bool { return rel.op == plus || rel.op == star }

// closure returns some nodes with all that they reach.
func (rel *relation) closure(nodes []uint32) []uint32 {
	if rel.condensed != nil {
		return rel.condensed.closure(nodes)
	}
	reached := rel.search(nodes)
	rel.searched += len(reached)
	if rel.searched > max(2*rel.triedAt, int(rel.store.Terms())) {
		rel.triedAt = rel.searched
		rel.condense()
	}
	return reached
}

// search is closure, breadth first.
func (rel *relation) search(frontier []uint32) (reached []uint32) {
	if rel.seen == nil {
		rel.seen = rel.newBitset()
	}
	for len(frontier) > 0 {
		known := len(reached)
		for _, node := range frontier {
			if !rel.seen.has(node) {
				rel.seen.flip(node)
				reached = append(reached, node)
			}
		}
		frontier = rel.parts[0].image(rel.sorter.Set(reached[known:]))
	}
	for _, node := range reached {
		rel.seen.flip(node)
	}
	return reached
}

// condense finds the components, unless the part has too many pairs for the memory or for what
// the searches have cost so far.
func (rel *relation) condense() {
	const (
		perNode, perPair = 64, 24 // bytes
		pairsForASearch  = 16     // that cost as much as searching from one node
	)
	nodes := int(rel.store.Terms()) + len(rel.unknown)
	pairs := &digraph.Shape{Offsets: []int{0}}
	var taken int64
	for node := range uint32(nodes) {
		targets := rel.parts[0].image([]uint32{node})
		bytes := int64(perNode + perPair*len(targets))
		if len(pairs.Edges) > pairsForASearch*rel.searched || rel.err != nil || !rel.reserve(bytes) {
			rel.used -= taken
			return
		}
		taken += bytes
		for _, target := range targets {
			pairs.Edges = append(pairs.Edges, digraph.NewEdge(0, target))
		}
		pairs.Offsets = append(pairs.Offsets, len(pairs.Edges))
	}
	rel.condensed = newCondensation(pairs)
}

// A condensation is a relation's strongly connected components.
type condensation struct {
	of      []uint32       // by node: its component
	members digraph.Shape  // by component: an edge to each of its nodes
	next    *digraph.Shape // between the components; one with a cycle has a loop

	starts, reached []uint32 // the components of the last search
	isReached       []bool
}

func newCondensation(pairs *digraph.Shape) *condensation {
	of, count := pairs.Components(func(uint32, digraph.Edge) bool { return true })
	members := make([]digraph.Link, len(of))
	for node, component := range of {
		members[node] = digraph.Link{Source: component, Target: uint32(node)}
	}
	return &condensation{
		of:        of,
		members:   digraph.FromLinks(count, func(yield func([]digraph.Link)) { yield(members) }),
		next:      pairs.Quotient(of, count, nil),
		isReached: make([]bool, count),
	}
}

// search finds the components that some nodes reach, with their own.
func (c *condensation) search(nodes ...uint32) {
	starts := make([]uint32, len(nodes))
	for i, node := range nodes {
		starts[i] = c.of[node]
	}
	if slices.Equal(starts, c.starts) {
		return
	}
	for _, component := range c.reached {
		c.isReached[component] = false
	}
	c.starts, c.reached = starts, c.reached[:0]
	for _, component := range starts {
		c.reach(component)
	}
	for i := 0; i < len(c.reached); i++ { //nolint:intrange // the list grows
		for _, e := range c.next.Out(c.reached[i]) {
			c.reach(e.Target())
		}
	}
}

func (c *condensation) reach(component uint32) {
	if !c.isReached[component] {
		c.isReached[component] = true
		c.reached = append(c.reached, component)
	}
}

func (c *condensation) closure(nodes []uint32) (reached []uint32) {
	c.search(nodes...)
	for _, component := range c.reached {
		for _, e := range c.members.Out(component) {
			reached = append(reached, e.Target())
		}
	}
	return reached
}

// leads reports whether one or more steps lead from one node to another.
func (c *condensation) leads(source, target uint32) bool {
	from, to := c.of[source], c.of[target]
	if from == to {
		_, hasCycle := slices.BinarySearch(c.next.Out(from), digraph.NewEdge(0, from))
		return hasCycle
	}
	if to > from {
		return false
	}
	c.search(source)
	return c.isReached[to]
}
