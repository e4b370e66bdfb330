package k2tree_test

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/graph/k2tree"
)

// A Multigraph lets the tests ask an attributed file what the thesis does. The thesis's twelve operations are five on
// its nodes, the same five on its edges, Neighbors and Related.
type Multigraph struct {
	Nodes, Edges Items
	graph        *packed.Attributed
}

// Items are the nodes or the edges. Their IDs count from 1, grouped by type in the order of the types'
// names, and within a type in the order in which the input first names them.
type Items struct {
	graph *packed.Attributed
	items *packed.Items
}

// multigraphOf returns a file's graph if its structure is Attributed, or else nil.
func multigraphOf(f *k2tree.File) *Multigraph {
	a, ok := (*packed.File)(f).Parts().Store.(*packed.Attributed)
	if !ok {
		return nil
	}
	return &Multigraph{Items{a, &a.Nodes}, Items{a, &a.Edges}, a}
}

func (it Items) has(id int) bool { return id >= 1 && id <= int(it.items.Len()) }

func (it Items) text(name uint32) string { return string(it.graph.AppendName(nil, name)) }

func (it Items) ofType(name string) (from, to uint32) {
	if n, isFound := it.graph.FindName([]byte(name)); isFound {
		return it.items.OfType(n)
	}
	return 0, 0
}

func (it Items) attribute(name string) *packed.Attribute {
	if n, isFound := it.graph.FindName([]byte(name)); isFound {
		return it.items.Attribute(n)
	}
	return nil
}

// Types returns the types, in order.
func (it Items) Types() (types []string) {
	for _, name := range it.items.Types() {
		types = append(types, it.text(name))
	}
	return types
}

// Scan returns the IDs of a type: from the first to before the end.
func (it Items) Scan(ofType string) (first, end int) {
	from, to := it.ofType(ofType)
	return int(from) + 1, int(to) + 1
}

// Type returns an item's type, and whether there is such an item.
func (it Items) Type(id int) (string, bool) {
	if !it.has(id) {
		return "", false
	}
	return it.text(it.items.TypeOf(uint32(id - 1))), true
}

// Attribute returns an item's value for an attribute, if it has one.
func (it Items) Attribute(id int, name string) (value string, ok bool) {
	if a := it.attribute(name); a != nil && it.has(id) {
		it.items.Each(a, uint32(id-1), uint32(id), packed.Free, func(_, v uint32) bool {
			value = string(it.graph.Values.Append(nil, uint64(v)))
			ok = true
			return false
		})
	}
	return value, ok
}

// Select returns, in order, the items of a type that have a value for an attribute.
func (it Items) Select(ofType, attribute, value string) (ids []int) {
	from, to := it.ofType(ofType)
	v, isValue := it.graph.Values.Find([]byte(value))
	if a := it.attribute(attribute); a != nil && isValue {
		it.items.Each(a, from, to, uint32(v), func(item, _ uint32) bool {
			ids = append(ids, int(item)+1)
			return true
		})
	}
	return ids
}

// Node returns the ID of the node that has a name.
func (m *Multigraph) Node(name string) (id int, ok bool) {
	n, isFound := m.graph.FindName([]byte(name))
	if node, isNode := m.graph.NodeOf(n); isFound && isNode {
		return int(node) + 1, true
	}
	return 0, false
}

// Name returns a node's name, or "" if there is no such node.
func (m *Multigraph) Name(id int) string {
	if !m.Nodes.has(id) {
		return ""
	}
	return m.Nodes.text(m.graph.NameOf(uint32(id - 1)))
}

// Neighbors returns, in order, the nodes of a type to which a node has an edge.
func (m *Multigraph) Neighbors(nodeType string, id int) []int {
	from, to := m.Nodes.ofType(nodeType)
	return m.targets(id, from, to, func(uint32) bool { return true })
}

// Related returns, in order, the nodes to which a node has an edge of a type.
func (m *Multigraph) Related(edgeType string, id int) []int {
	from, to := m.Edges.ofType(edgeType)
	return m.targets(id, 0, m.graph.Nodes.Len(), func(edge uint32) bool { return edge >= from && edge < to })
}

func (m *Multigraph) targets(id int, from, to uint32, isWanted func(edge uint32) bool) (ids []int) {
	if !m.Nodes.has(id) || from >= to {
		return nil
	}
	m.graph.EachEdge(k2.Window{Top: uint32(id - 1), Bottom: uint32(id - 1), Left: from, Right: to - 1},
		func(_, edge, target uint32) bool {
			if isWanted(edge) {
				ids = append(ids, int(target)+1)
			}
			return true
		})
	return slices.Compact(ids)
}
