package digraph

import "github.com/scjoin/scjoin/internal/rel"

// Components returns each node's strongly connected component, along the edges that it is to follow.
// Such an edge between two components leads to the lower number.
func (s *Shape) Components(follows func(source uint32, e Edge) bool) (components []uint32, count int) {
	return rel.Components(s.Offsets, func(source uint32, edge int) (uint32, bool) {
		return s.Edges[edge].Target(), follows(source, s.Edges[edge])
	})
}
