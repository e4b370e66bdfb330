package k2

import (
	"math/bits"

	"github.com/scjoin/scjoin/internal/rel"
)

// A place is a part of all layers of an interleaved forest, as a node whose index means nothing.
// eachPlace calls f with the children of a place that meet a window, and with where their bits are.
func (l *level) eachPlace(n node, w *Window, f func(child node, at uint64) bool) bool {
	for parts := l.parts(n.row, n.column, w); parts != 0; parts &= parts - 1 {
		part := bits.TrailingZeros64(parts)
		at := n.first<<(2*l.shift) + uint64(part)*uint64(n.live)
		first := l.Rank(at)
		live := uint32(l.Rank(at+uint64(n.live)) - first)
		if live > 0 && !f(node{first, live, 0, n.row + rowOf[part]<<l.below, n.column + columnOf[part]<<l.below}, at) {
			return false
		}
	}
	return true
}

// Eager is Window for all layers of an interleaved forest. It carries the layers that are alive down
// the tree.
func (f *Forest) Eager(w Window, visit Visitor) bool {
	alive := make([][]uint32, len(f.levels)+1) // by depth
	alive[0] = rel.Sequence(int(f.Layers))
	var from func(depth int, n node) bool
	from = func(depth int, n node) bool {
		if depth == len(f.levels) {
			for ; n.index < n.live; n.index++ {
				if !f.eachCell(&n, &w, alive[depth][n.index], visit) {
					return false
				}
			}
			return true
		}
		l := &f.levels[depth]
		return l.eachPlace(n, &w, func(child node, at uint64) bool {
			layers, next := alive[depth+1][:0], at
			for range child.live {
				next = l.SelectFrom(next, 0) + 1
				layers = append(layers, alive[depth][next-1-at])
			}
			alive[depth+1] = layers
			return from(depth+1, child)
		})
	}
	return !f.clip(&w) || from(0, f.root(0))
}

// Lazy is Eager for a window with few cells, which it holds until the end. It carries only the number
// of layers down, and finds on the way up which layer each cell is in.
func (f *Forest) Lazy(w Window, visit Visitor) bool {
	type cell struct{ row, index, column uint32 }
	var (
		found []cell
		from  func(depth int, n node)
	)
	collect := func(row, index, column uint32) bool {
		found = append(found, cell{row, index, column})
		return true
	}
	from = func(depth int, n node) {
		if depth == len(f.levels) {
			for ; n.index < n.live; n.index++ {
				f.eachCell(&n, &w, n.index, collect)
			}
			return
		}
		l := &f.levels[depth]
		l.eachPlace(n, &w, func(child node, at uint64) bool {
			before := len(found)
			from(depth+1, child)
			for i := before; i < len(found); i++ {
				found[i].index = uint32(l.SelectFrom(at, uint64(found[i].index)) - at)
			}
			return true
		})
	}
	if f.clip(&w) {
		from(0, f.root(0))
	}
	for _, c := range found {
		if !visit(c.row, c.index, c.column) {
			return false
		}
	}
	return true
}
