// Package digraph is the representation behind graph.Graph and graph.Partition.
package digraph

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// An Edge is a label and a target. Edges sort by label, then target.
type Edge uint64

// NewEdge packs an edge.
func NewEdge(label, target uint32) Edge { return Edge(label)<<32 | Edge(target) }

// Label returns the edge's label.
func (e Edge) Label() uint32 { return uint32(e >> 32) }

// Target returns the edge's target.
func (e Edge) Target() uint32 { return uint32(e) }

// A Shape is a graph without its names: each node's edges, distinct and ascending,
// and its label as a number. The zero value has no nodes.
type Shape struct {
	Offsets    []int
	Edges      []Edge
	NodeLabels []uint32 // nil if all nodes have the same
}

// Nodes returns the number of nodes.
func (s *Shape) Nodes() int { return max(len(s.Offsets)-1, 0) }

// Out returns a node's edges.
func (s *Shape) Out(u uint32) []Edge { return s.Edges[s.Offsets[u]:s.Offsets[u+1]] }

// NodeLabel returns a node's label.
func (s *Shape) NodeLabel(u uint32) uint32 {
	if s.NodeLabels == nil {
		return 0
	}
	return s.NodeLabels[u]
}

// A Link is an edge with its source.
type Link struct{ Source, Label, Target uint32 }

// Tidy sorts edges and drops repeats.
func Tidy(edges []Edge) []Edge {
	const mostToInsert = 16
	if len(edges) > mostToInsert {
		slices.Sort(edges)
		return slices.Compact(edges)
	}
	// Insertion without a branch on the data: most nodes have a few edges, in no order.
	for i := 1; i < len(edges); i++ {
		carried := edges[i]
		for k, e := range edges[:i] {
			edges[k], carried = min(e, carried), max(e, carried)
		}
		edges[i] = carried
	}
	return slices.Compact(edges)
}

// FromLinks returns the shape of n nodes with the links that each yields, some at a
// time. It calls each twice.
func FromLinks(n int, each func(yield func([]Link))) Shape {
	// While filling, entry u+1 is the cursor of node u; it ends as its end.
	offsets := sys.Make[int](n + 2)
	each(func(links []Link) {
		for _, l := range links {
			offsets[int(l.Source)+2]++
		}
	})
	for u := 2; u < len(offsets); u++ {
		offsets[u] += offsets[u-1]
	}
	s := Shape{Offsets: offsets[:n+1], Edges: sys.Make[Edge](offsets[n+1])}
	var places []int
	each(func(links []Link) {
		// Two loops, so that the cache misses of each can overlap.
		places = sys.Resize(places, len(links))
		for i, l := range links {
			places[i] = offsets[l.Source+1]
			offsets[l.Source+1]++
		}
		for i, l := range links {
			s.Edges[places[i]] = NewEdge(l.Label, l.Target)
		}
	})
	from, kept := 0, 0
	for u := range n {
		edges := Tidy(s.Edges[from:s.Offsets[u+1]])
		from, kept = s.Offsets[u+1], kept+copy(s.Edges[kept:], edges)
		s.Offsets[u+1] = kept
	}
	s.Edges = s.Edges[:kept]
	return s
}

// Map returns the shape of n nodes with the links that f appends for each edge of s.
func (s *Shape) Map(n int, f func(dst []Link, l Link) []Link) Shape {
	const batchSize = 4096
	return FromLinks(n, func(yield func([]Link)) {
		var links []Link
		for u := range uint32(s.Nodes()) {
			for _, e := range s.Out(u) {
				links = f(links, Link{u, e.Label(), e.Target()})
				if len(links) >= batchSize {
					yield(links)
					links = links[:0]
				}
			}
		}
		yield(links)
	})
}

// Directed returns s as it is, "backward" with its edges reversed, or with "both" them
// and their reverses. In the last case, a label's lowest bit tells the two apart.
func (s *Shape) Directed(direction string) *Shape {
	both := direction == "both"
	if !both && direction != "backward" {
		return s
	}
	directed := s.Map(s.Nodes(), func(dst []Link, l Link) []Link {
		if both {
			return append(dst, Link{l.Source, 2 * l.Label, l.Target}, Link{l.Target, 2*l.Label + 1, l.Source})
		}
		return append(dst, Link{l.Target, l.Label, l.Source})
	})
	directed.NodeLabels = s.NodeLabels
	return &directed
}

// Sources returns, for each node, the sources of the edges into it.
func (s *Shape) Sources() rel.Flat {
	targets := rel.Flat{Offsets: s.Offsets, Elems: sys.Make[uint32](len(s.Edges))}
	for i, e := range s.Edges {
		targets.Elems[i] = e.Target()
	}
	return targets.Invert(s.Nodes())
}

// Reachable returns the part of s that some nodes reach, and its nodes' numbers in s.
func (s *Shape) Reachable(starts ...uint32) (part Shape, kept []uint32) {
	isReached := make([]bool, s.Nodes())
	reach := func(u uint32) {
		if !isReached[u] {
			isReached[u], kept = true, append(kept, u)
		}
	}
	for _, u := range starts {
		reach(u)
	}
	for i := 0; i < len(kept); i++ { //nolint:intrange // the list grows
		for _, e := range s.Out(kept[i]) {
			reach(e.Target())
		}
	}
	slices.Sort(kept)
	numbers := make([]uint32, s.Nodes())
	for i, u := range kept {
		numbers[u] = uint32(i)
	}
	part.Offsets = []int{0}
	for _, u := range kept {
		for _, e := range s.Out(u) {
			part.Edges = append(part.Edges, NewEdge(e.Label(), numbers[e.Target()]))
		}
		part.Offsets = append(part.Offsets, len(part.Edges))
		if s.NodeLabels != nil {
			part.NodeLabels = append(part.NodeLabels, s.NodeLabels[u])
		}
	}
	return part, kept
}

// WithLabel returns those of a node's edges that have a label.
func WithLabel(edges []Edge, label uint32) []Edge {
	from, _ := slices.BinarySearch(edges, NewEdge(label, 0))
	to := from
	for to < len(edges) && edges[to].Label() == label {
		to++
	}
	return edges[from:to]
}
