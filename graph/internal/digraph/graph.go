package digraph

import (
	"cmp"
	"slices"
	"sort"
	"strconv"

	"github.com/scjoin/scjoin/internal/rel"
)

// Names is distinct names in order: numbers below 2³¹ by value, then text by its bytes.
type Names struct {
	Numbers []uint32
	Texts   []string
	Count   int // if both lists are empty, the names are 0 to Count-1
}

// Text returns name i.
func (n *Names) Text(i uint32) string {
	switch {
	case len(n.Numbers)+len(n.Texts) == 0:
		return strconv.Itoa(int(i))
	case int(i) < len(n.Numbers):
		return strconv.Itoa(int(n.Numbers[i]))
	}
	return n.Texts[int(i)-len(n.Numbers)]
}

// Select returns the names at some positions, which ascend.
func (n *Names) Select(positions []uint32) (some Names) {
	for _, i := range positions {
		switch {
		case len(n.Numbers)+len(n.Texts) == 0:
			some.Numbers = append(some.Numbers, i)
		case int(i) < len(n.Numbers):
			some.Numbers = append(some.Numbers, n.Numbers[i])
		default:
			some.Texts = append(some.Texts, n.Text(i))
		}
	}
	return some
}

// Find returns the position of a name.
func (n *Names) Find(name string) (int, bool) {
	number, isNumber := rel.Number(name)
	switch {
	case len(n.Numbers)+len(n.Texts) == 0:
		return int(number), isNumber && int(number) < n.Count
	case isNumber:
		return slices.BinarySearch(n.Numbers, number)
	}
	i := sort.SearchStrings(n.Texts, name)
	return len(n.Numbers) + i, i < len(n.Texts) && n.Texts[i] == name
}

// A Graph is a shape with names.
type Graph struct{ parts Parts }

// Parts are the fields of a Graph.
type Parts struct {
	Shape
	Names, EdgeLabelNames, NodeLabelNames Names
	Initial                               uint32 // the start of a transition system; otherwise node 0
	HasInitial                            bool
}

// New returns a graph that owns its parts.
func New(parts Parts) *Graph { return &Graph{parts} }

// Parts returns the fields, which the caller must not change. It takes nil for a graph without nodes.
func (g *Graph) Parts() *Parts { return &cmp.Or(g, &noNodes).parts }

var noNodes Graph

// Reachable returns the part that some nodes reach, of which the first is its initial state.
func (p *Parts) Reachable(starts ...uint32) Parts {
	shape, kept := p.Shape.Reachable(starts...)
	initial, _ := slices.BinarySearch(kept, starts[0])
	return Parts{shape, p.Names.Select(kept), p.EdgeLabelNames, p.NodeLabelNames, uint32(initial), true}
}
