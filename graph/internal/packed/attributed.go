package packed

import (
	"sort"

	"github.com/scjoin/scjoin/graph/internal/k2"
)

// Attributed is Álvarez García's attributed K²-tree: a multigraph whose nodes and edges each have a
// type and attributes. Here both count from 0, grouped by type.
type Attributed struct {
	Names  k2.Dict // of the nodes, the types and the attributes
	Values k2.Dict
	Nodes  Items
	Edges  Items

	nameOf k2.Ints // by node
	nodeOf k2.Ints // by name, plus one

	// The i-th cell of the topology has one edge, First[i], unless Multi[i] is set. Its edges are then
	// in Next from there on, up to one that isLast. Both count edges from 1, as the thesis does.
	Topology    *k2.Forest
	Multi       k2.Bits
	First, Next k2.Ints
	isLast      k2.Bits
	cellOf      k2.Ints // by edge
}

// Items are the nodes, or the edges.
type Items struct {
	typeNames, typeEnds k2.Ints
	Attributes          []*Attribute // in the order of their names
	dense               *k2.Forest   // items by the values of the dense attributes
}

// An Attribute is a value for some items.
type Attribute struct {
	Name, Count uint32
	first       uint32 // of its items if it is sparse, and else of its columns
	isDense     bool
	// A sparse one has each item's value plus one, and its items in the order of their values. A dense
	// one has its distinct values in order, a column for each.
	values, index k2.Ints
}

func decodeAttributed(d *k2.Decoder) *Attributed {
	a := &Attributed{Names: d.Dict(), Values: d.Dict(), nameOf: d.Ints(), nodeOf: d.Ints()}
	a.Nodes.decode(d, a)
	a.Edges.decode(d, a)
	a.Topology = k2.Decode(d)
	a.Multi = d.Bits()
	a.First = d.Ints()
	a.Next = d.Ints()
	a.isLast = d.Bits()
	a.cellOf = d.Ints()
	d.Need(a.Topology.Rows == a.Nodes.Len() && a.Topology.Columns == a.Nodes.Len() && a.Topology.Layers == 1 &&
		!a.Topology.IsInterleaved)
	d.Need(a.nameOf.Len() == uint64(a.Nodes.Len()) && a.cellOf.Len() == uint64(a.Edges.Len()))
	d.Need(a.Names.Len()+a.Values.Len()+a.cellOf.Len() < Free/2)
	return a
}

func (it *Items) decode(d *k2.Decoder, a *Attributed) {
	it.typeNames, it.typeEnds = d.Ints(), d.Ints()
	for count := d.Numbers(1)[0]; count > 0 && !d.Failed; count-- {
		head := d.Numbers(4)
		d.Need(head[0] < a.Names.Len())
		it.Attributes = append(it.Attributes,
			&Attribute{uint32(head[0]), uint32(head[1]), uint32(head[2]), head[3] == 1, d.Ints(), d.Ints()})
	}
	it.dense = k2.Decode(d)
}

// Len returns the number of items.
func (it *Items) Len() uint32 { return uint32(it.typeEnds.At(it.typeEnds.Len() - 1)) }

// Types returns the names of the types.
func (it *Items) Types() (names []uint32) {
	for i := range it.typeNames.Len() {
		names = append(names, uint32(it.typeNames.At(i)))
	}
	return names
}

// search returns the first position of ascending numbers at which one is at least some value.
func search(numbers *k2.Ints, value uint64) uint64 {
	return uint64(sort.Search(int(numbers.Len()), func(i int) bool { return numbers.At(uint64(i)) >= value }))
}

// OfType returns the range of the items whose type has a name.
func (it *Items) OfType(name uint32) (from, to uint32) {
	i := search(&it.typeNames, uint64(name))
	if i == it.typeNames.Len() || it.typeNames.At(i) != uint64(name) {
		return 0, 0
	}
	return uint32(it.typeEnds.At(i - 1)), min(uint32(it.typeEnds.At(i)), it.Len())
}

// TypeOf returns the name of an item's type.
func (it *Items) TypeOf(item uint32) uint32 {
	return uint32(it.typeNames.At(search(&it.typeEnds, uint64(item)+1)))
}

// Attribute returns the attribute of a name, or nil.
func (it *Items) Attribute(name uint32) *Attribute {
	i := sort.Search(len(it.Attributes), func(i int) bool { return it.Attributes[i].Name >= name })
	if i == len(it.Attributes) || it.Attributes[i].Name != name {
		return nil
	}
	return it.Attributes[i]
}

// Each visits the items in a range that have an attribute, with their values. The value may be Free.
func (it *Items) Each(a *Attribute, from, to, value uint32, visit func(item, value uint32) bool) bool {
	switch {
	case from >= to:
		return true
	case a.isDense:
		return it.eachDense(a, from, to, value, visit)
	case value == Free:
		return a.eachSparse(from, to, visit)
	}
	return a.eachSparseWith(from, to, value, visit)
}

func (it *Items) eachDense(a *Attribute, from, to, value uint32, visit func(item, value uint32) bool) bool {
	w := k2.Window{Top: from, Bottom: to - 1, Left: a.first, Right: a.first + uint32(a.values.Len()) - 1}
	if value != Free {
		i := search(&a.values, uint64(value))
		if i == a.values.Len() || a.values.At(i) != uint64(value) {
			return true
		}
		w.Left, w.Right = a.first+uint32(i), a.first+uint32(i)
	}
	return it.dense.Window(0, w, func(item, _, column uint32) bool {
		return visit(item, uint32(a.values.At(uint64(column-a.first))))
	})
}

func (a *Attribute) eachSparse(from, to uint32, visit func(item, value uint32) bool) bool {
	for item := max(from, a.first); item < min(to, a.first+uint32(a.values.Len())); item++ {
		if value := a.valueOf(item); value != Free && !visit(item, value) {
			return false
		}
	}
	return true
}

// eachSparseWith searches the index for a value.
func (a *Attribute) eachSparseWith(from, to, value uint32, visit func(item, value uint32) bool) bool {
	key := func(i int) uint64 {
		item := uint32(a.index.At(uint64(i)))
		return uint64(a.valueOf(item))<<32 | uint64(item)
	}
	n, wanted := int(a.index.Len()), uint64(value)<<32
	first := sort.Search(n, func(i int) bool { return key(i) >= wanted+uint64(from) })
	for i := first; i < n && key(i) < wanted+uint64(to); i++ {
		if !visit(uint32(key(i)), value) {
			return false
		}
	}
	return true
}

func (a *Attribute) valueOf(item uint32) uint32 { return uint32(a.values.At(uint64(item-a.first))) - 1 }

// NameOf returns a node's name.
func (a *Attributed) NameOf(node uint32) uint32 { return uint32(a.nameOf.At(uint64(node))) }

// NodeOf returns the node of a name.
func (a *Attributed) NodeOf(name uint32) (node uint32, isNode bool) {
	node = uint32(a.nodeOf.At(uint64(name))) - 1
	return node, node < a.Nodes.Len()
}

// EachEdge visits the edges from a window's rows to its columns. Those of one cell ascend.
func (a *Attributed) EachEdge(w k2.Window, visit func(source, edge, target uint32) bool) bool {
	return a.Topology.Ranked(w, func(source, target uint32, cell uint64) bool {
		if !a.Multi.At(cell) {
			return visit(source, uint32(a.First.At(cell)-1), target)
		}
		for i := a.First.At(cell); i < a.Next.Len(); i++ {
			if !visit(source, uint32(a.Next.At(i)-1), target) {
				return false
			}
			if a.isLast.At(i) {
				break
			}
		}
		return true
	})
}

// Ends returns an edge's source and target.
func (a *Attributed) Ends(edge uint32) (source, target uint32) {
	return a.Topology.Locate(a.cellOf.At(uint64(edge)))
}

// Sizes implements Store. The values of the attributes count as names.
func (a *Attributed) Sizes() Sizes {
	s := Sizes{Nodes: int64(a.Nodes.Len()), Edges: int64(a.Edges.Len())}
	s.StructureBits = a.Topology.Size() + a.Multi.Size() + a.First.Size() + a.Next.Size() + a.isLast.Size() + a.cellOf.Size()
	s.NameBits = a.Names.Size() + a.Values.Size() + a.nameOf.Size() + a.nodeOf.Size()
	for _, it := range []*Items{&a.Nodes, &a.Edges} {
		s.NameBits += it.dense.Size() + it.typeNames.Size() + it.typeEnds.Size()
		for _, attribute := range it.Attributes {
			s.NameBits += attribute.values.Size() + attribute.index.Size()
		}
	}
	return s
}
