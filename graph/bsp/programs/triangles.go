package programs

import (
	"encoding/binary"
	"slices"

	"github.com/scjoin/scjoin/graph/bsp"
)

// Triangles counts them, as the sum of its last superstep. It needs each edge in both directions.
//
// A triangle's least node sends the other two, as a pair, a wedge. Where they have an edge, the
// pair's unit counts its wedges. A node's state is its number of neighbours above it.
type Triangles struct{}

// A Pair is what is known of two nodes.
type Pair struct{ Wedges, Edges uint32 }

// Compute implements bsp.Program.
func (Triangles) Compute(u *bsp.Unit[int64, Pair], messages []Pair) {
	if u.Key() != nil && messages[0].Edges > 0 {
		u.Add(int64(messages[0].Wedges))
	}
	if u.Step() > 0 {
		return
	}
	var above []int
	for _, e := range u.Edges() {
		if e.Target() > u.Node() {
			above = append(above, e.Target())
		}
	}
	slices.Sort(above)
	above = slices.Compact(above)
	*u.State() = int64(len(above))
	var key [8]byte
	pair := func(v, w int) []byte { return binary.BigEndian.AppendUint64(key[:0], uint64(v)<<32|uint64(w)) }
	for i, v := range above {
		u.SendToKey(pair(u.Node(), v), Pair{Edges: 1})
		for _, w := range above[i+1:] {
			u.SendToKey(pair(v, w), Pair{Wedges: 1})
		}
	}
}

// Combine implements bsp.Combiner.
func (Triangles) Combine(int) func(a, b Pair) Pair {
	return func(a, b Pair) Pair { return Pair{a.Wedges + b.Wedges, a.Edges + b.Edges} }
}

// Done implements bsp.Program.
func (Triangles) Done(steps []bsp.Step) bool { return len(steps) == 2 }
