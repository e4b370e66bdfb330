package rel

import "math"

// Components returns each node's strongly connected component. The offsets say which edges a node has, and target
// where one leads, and whether to follow it. Such an edge between two components leads to the lower number.
// The method is Tarjan's.
func Components(offsets []int, target func(source uint32, edge int) (uint32, bool)) (components []uint32, count int) {
	nodes := max(len(offsets)-1, 0)
	t := &tarjan{offsets: offsets, target: target, low: make([]uint32, nodes), components: make([]uint32, nodes)}
	for root := range uint32(nodes) {
		if t.low[root] == unvisited {
			t.search(root)
		}
	}
	return t.components, int(t.count)
}

const unvisited, finished = 0, math.MaxUint32

type tarjan struct {
	offsets    []int
	target     func(source uint32, edge int) (uint32, bool)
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
	t.path = append(t.path, visit{u, t.visits, t.offsets[u]})
}

func (t *tarjan) search(root uint32) {
	for t.enter(root); len(t.path) > 0; {
		last := &t.path[len(t.path)-1]
		u := last.node
		if last.nextEdge == t.offsets[u+1] {
			t.leave(*last)
			continue
		}
		switch v, isFollowed := t.target(u, last.nextEdge); {
		case !isFollowed:
			last.nextEdge++
		case t.low[v] == unvisited:
			t.enter(v) // and then comes back to this edge
		default:
			t.low[u] = min(t.low[u], t.low[v])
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
