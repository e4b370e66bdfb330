package digraph

import "math"

// Components returns each node's strongly connected component, along the edges that it is to follow.
// Such an edge between two components leads to the lower number. The method is Tarjan's.
func (s *Shape) Components(follows func(source uint32, e Edge) bool) (components []uint32, count int) {
	t := &tarjan{Shape: s, low: make([]uint32, s.Nodes()), components: make([]uint32, s.Nodes())}
	for root := range uint32(s.Nodes()) {
		if t.low[root] == unvisited {
			t.search(root, follows)
		}
	}
	return t.components, int(t.count)
}

const unvisited, finished = 0, math.MaxUint32

type tarjan struct {
	*Shape
	low        []uint32 // by node: the earliest visit that it reaches among the open nodes
	components []uint32
	count      uint32
	open       []uint32 // the nodes that have been visited, and are in no component yet
	path       []visit
	visits     uint32
}

// A visit is a node on the path of the search.
type visit struct {
	node, number uint32
	nextEdge     int
}

func (t *tarjan) enter(u uint32) {
	t.visits++
	t.low[u] = t.visits
	t.open = append(t.open, u)
	t.path = append(t.path, visit{u, t.visits, t.Offsets[u]})
}

func (t *tarjan) search(root uint32, follows func(source uint32, e Edge) bool) {
	for t.enter(root); len(t.path) > 0; {
		last := &t.path[len(t.path)-1]
		u := last.node
		if last.nextEdge == t.Offsets[u+1] {
			t.leave(*last)
			continue
		}
		switch e := t.Edges[last.nextEdge]; {
		case !follows(u, e):
			last.nextEdge++
		case t.low[e.Target()] == unvisited:
			t.enter(e.Target()) // and then comes back to this edge
		default:
			t.low[u] = min(t.low[u], t.low[e.Target()])
			last.nextEdge++
		}
	}
}

// leave ends a visit. If its node reaches no earlier one, it closes a component.
func (t *tarjan) leave(v visit) {
	t.path = t.path[:len(t.path)-1]
	if t.low[v.node] != v.number {
		return
	}
	for t.low[v.node] != finished {
		member := t.open[len(t.open)-1]
		t.open = t.open[:len(t.open)-1]
		t.low[member], t.components[member] = finished, t.count
	}
	t.count++
}
