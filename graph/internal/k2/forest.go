// Package k2 is the K²-tree of Brisaboa, Ladra and Navarro, and its interleaved form.
//
// A square bit matrix is cut into K×K parts. Each part has a bit, and only those that are not empty
// are cut again. Each level's bits are one bitmap, in which the children of the i-th one start at
// i·K². Within a node, the parts are in Z-order. The last parts are cells, or else small matrices,
// whose ranks in a vocabulary are a DAC.
//
// A Forest has several matrices, its layers. They are either trees side by side, or interleaved:
// then a part has a bit for each layer in which its parent is not empty.
package k2

import (
	"math/bits"
)

// A Forest never changes.
type Forest struct {
	Rows, Columns, Layers uint32
	IsInterleaved         bool

	levels     []level
	leafShift  uint32 // the side of a leaf is 2 to this power
	leaves     DAC
	vocabulary Ints
}

type level struct {
	Bits
	shift uint32 // K is 2 to this power
	below uint32 // and the side of a part is 2 to this
}

// Decode reads a forest.
func Decode(d *Decoder) *Forest {
	const mostHeight = 31
	head, shifts := d.Numbers(5), d.Ints()
	rows := head[0]
	columns := head[1]
	layers := head[2]
	isInterleaved := head[3] == 1
	leafShift := head[4]
	d.Need(max(rows, columns, layers) < 1<<mostHeight && leafShift <= mostLeafShift)
	d.Need(shifts.Len() > 0 && shifts.Len() <= mostHeight)
	f := &Forest{
		Rows:          uint32(rows),
		Columns:       uint32(columns),
		Layers:        uint32(layers),
		IsInterleaved: isInterleaved,
		leafShift:     uint32(leafShift),
	}
	parents := layers
	for i := uint64(0); i < shifts.Len() && !d.Failed; i++ {
		l := level{Bits: d.Bits(), shift: uint32(shifts.At(i))}
		d.Need((l.shift == 1 || l.shift == 2) && l.Len() == parents<<(2*l.shift))
		f.levels = append(f.levels, l)
		parents = l.Ones()
	}
	side := f.leafShift
	for i := len(f.levels) - 1; i >= 0; i-- {
		f.levels[i].below = side
		side += f.levels[i].shift
	}
	d.Need(side <= mostHeight && max(f.Rows, f.Columns) <= 1<<side)
	if f.leafShift > 0 {
		f.vocabulary, f.leaves = d.Ints(), d.DAC()
	}
	return f
}

// Size returns the bits that the forest takes in memory, with what rank needs.
func (f *Forest) Size() int64 {
	size := f.vocabulary.Size() + f.leaves.Size()
	for i := range f.levels {
		size += f.levels[i].Size()
	}
	return size
}

// Levels returns the bitmaps from the top down. With plain leaves, the last is L and the others are T.
func (f *Forest) Levels() (all []*Bits) {
	for i := range f.levels {
		all = append(all, &f.levels[i].Bits)
	}
	return all
}

// A node is a part of one layer that is not empty.
type node struct {
	first       uint64 // how many ones its level has before those of its place
	live, index uint32 // the layers at its place, and which of them it is
	row, column uint32 // of its first cell
}

func (f *Forest) root(layer uint32) node {
	if f.IsInterleaved {
		return node{live: f.Layers, index: layer}
	}
	return node{first: uint64(layer), live: 1}
}

// The row and the column of each part in Z-order, and a bit for each part in the rows, or the
// columns, below each.
var (
	rowOf    = [16]uint32{0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3}
	columnOf = [16]uint32{0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3}

	rowsBelow    = [8]uint64{0, 0x0033, 0x00ff, 0x33ff, 0xffff}
	columnsBelow = [8]uint64{0, 0x0505, 0x0f0f, 0x5f5f, 0xffff}
)

// A Window is the cells from one row and column to another, both included.
type Window struct{ Top, Bottom, Left, Right uint32 }

// All is every cell.
var All = Window{0, 1<<32 - 1, 0, 1<<32 - 1}

// clip reports whether any of a window is left within the forest.
func (f *Forest) clip(w *Window) bool {
	w.Bottom = min(w.Bottom, f.Rows-1)
	w.Right = min(w.Right, f.Columns-1)
	return f.Rows > 0 && f.Columns > 0 && w.Top <= w.Bottom && w.Left <= w.Right
}

// span returns the first of some parts from a start that meets a range, and the first beyond it.
func span(start, from, to, below, shift uint32) (first, end uint32) {
	return (max(from, start) - start) >> below, min((to-start)>>below+1, 1<<shift)
}

// parts returns a bit for each part of a node that meets a window.
func (l *level) parts(row, column uint32, w *Window) uint64 {
	top, bottom := span(row, w.Top, w.Bottom, l.below, l.shift)
	left, right := span(column, w.Left, w.Right, l.below, l.shift)
	return rowsBelow[bottom%8] &^ rowsBelow[top%8] & columnsBelow[right%8] &^ columnsBelow[left%8]
}

// children fills in a node's children that meet a window, and returns their number.
func (l *level) children(n *node, w *Window, children *[16]node) (count int) {
	start, parts := n.first<<(2*l.shift), l.parts(n.row, n.column, w)
	if n.live == 1 { // the bits of all children are together, within a word
		word := l.From(start)
		parts &= word
		if parts == 0 {
			return 0
		}
		before := l.Rank(start)
		for ; parts != 0; parts &= parts - 1 {
			part := bits.TrailingZeros64(parts) % 16
			first := before + uint64(bits.OnesCount64(word&(1<<part-1)))
			children[count%16] = node{first, 1, 0, n.row + rowOf[part]<<l.below, n.column + columnOf[part]<<l.below}
			count++
		}
		return count
	}
	for ; parts != 0; parts &= parts - 1 {
		part := bits.TrailingZeros64(parts)
		if at := start + uint64(part)*uint64(n.live); l.At(at + uint64(n.index)) {
			first := l.Rank(at)
			live := uint32(l.Rank(at+uint64(n.live)) - first)
			index := uint32(l.Rank(at+uint64(n.index)) - first)
			children[count] = node{first, live, index, n.row + rowOf[part]<<l.below, n.column + columnOf[part]<<l.below}
			count++
		}
	}
	return count
}

// mostLeafShift makes a leaf a word.
const mostLeafShift = 3

// cells returns a bit for each cell of a leaf that is set and within a window, row by row.
func (f *Forest) cells(leaf *node, w *Window) uint64 {
	shift := f.leafShift
	if shift == 0 {
		return 1
	}
	top, bottom := span(leaf.row, w.Top, w.Bottom, 0, shift)
	left, right := span(leaf.column, w.Left, w.Right, 0, shift)
	firstColumn := [...]uint64{1, 0x5, 0x1111, 0x0101010101010101}[shift%4]
	mask := (1<<(bottom<<shift) - 1<<(top<<shift)) & (firstColumn * (1<<right - 1<<left))
	return f.vocabulary.At(f.leaves.At(leaf.first+uint64(leaf.index))) & mask
}

func (f *Forest) eachCell(leaf *node, w *Window, layer uint32, yield Visitor) bool {
	for cells := f.cells(leaf, w); cells != 0; cells &= cells - 1 {
		cell := uint32(bits.TrailingZeros64(cells))
		if !yield(leaf.row+cell>>f.leafShift, layer, leaf.column+cell&(1<<f.leafShift-1)) {
			return false
		}
	}
	return true
}

// A Visitor takes a cell of a layer, and reports whether it wants more.
type Visitor func(row, layer, column uint32) bool

// Window visits the cells of one layer within a window. Those of one row, or of one column, come in
// order. It reports whether the visitor wants more.
func (f *Forest) Window(layer uint32, w Window, visit Visitor) bool {
	goesOn, _ := f.CountedWindow(layer, w, visit)
	return goesOn
}

// CountedWindow is Window, and also returns the number of nodes that it opened.
func (f *Forest) CountedWindow(layer uint32, w Window, visit Visitor) (goesOn bool, nodes int64) {
	if layer >= f.Layers || !f.clip(&w) {
		return true, 0
	}
	walk := walk{f, w, layer, visit, 0}
	root := f.root(layer)
	goesOn = walk.from(0, &root)
	return goesOn, walk.nodes
}

type walk struct {
	*Forest
	window Window
	layer  uint32
	visit  Visitor
	nodes  int64
}

func (w *walk) from(depth int, n *node) bool {
	var children [16]node
	for ; depth < len(w.levels); depth++ {
		w.nodes++
		count := w.levels[depth].children(n, &w.window, &children)
		if count == 0 {
			return true
		}
		for i := range count - 1 {
			if !w.from(depth+1, &children[i]) {
				return false
			}
		}
		*n = children[count-1]
	}
	return w.eachCell(n, &w.window, w.layer, w.visit)
}

// Ranked visits the cells of a window with their ranks among all cells. The forest must be one tree
// with plain leaves.
func (f *Forest) Ranked(w Window, visit func(row, column uint32, rank uint64) bool) bool {
	var from func(depth int, n node) bool
	from = func(depth int, n node) bool {
		if depth == len(f.levels) {
			return visit(n.row, n.column, n.first)
		}
		var children [16]node
		for _, child := range children[:f.levels[depth].children(&n, &w, &children)] {
			if !from(depth+1, child) {
				return false
			}
		}
		return true
	}
	return f.Layers == 0 || !f.clip(&w) || from(0, f.root(0))
}

// Locate returns the cell of such a rank.
func (f *Forest) Locate(rank uint64) (row, column uint32) {
	for i := len(f.levels) - 1; i >= 0; i-- {
		l := &f.levels[i]
		at := l.Select(rank)
		part := at & (1<<(2*l.shift) - 1)
		row += rowOf[part] << l.below
		column += columnOf[part] << l.below
		rank = at >> (2 * l.shift)
	}
	return row, column
}
