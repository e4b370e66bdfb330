package k2

import (
	"cmp"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// Encode adds a forest to a file. It goes through the cells twice, and holds only one path of the tree.
func Encode(e *Encoder, spec Spec, cells Cells) error {
	p, err := planFor(spec, cells)
	if err != nil {
		return err
	}
	b := &builder{Spec: spec, plan: p, words: make([]uint64, spec.Layers), rootLayers: []uint32{0}}
	var isInterleaved uint64
	if spec.IsInterleaved {
		isInterleaved = 1
		b.rootLayers = rel.Sequence(int(spec.Layers))
	}
	e.Numbers(uint64(spec.Rows), uint64(spec.Columns), uint64(spec.Layers), isInterleaved, uint64(p.leafShift))
	AddInts(e, p.shifts)
	for _, shift := range p.shifts {
		b.levels = append(b.levels, openNode{bits: e.Stream(), shift: shift})
	}
	below := p.leafShift
	for i, shift := range slices.Backward(p.shifts) {
		b.levels[i].below = below
		below += shift
	}
	if p.leafShift > 0 {
		AddInts(e, p.leaves.Items)
		b.leafRanks = e.DAC(p.leaves.Widths)
	}
	if err := cells(b.add); err != nil {
		return err
	}
	b.closeBelow(1)
	if spec.IsInterleaved {
		b.startTree(1)
	} else {
		b.startTree(spec.Layers)
	}
	return nil
}

// A builder writes each node once its last cell has come, which is the order of its level.
type builder struct {
	Spec
	plan
	levels     []openNode
	leafRanks  *DACWriter
	rootLayers []uint32

	tree   uint32
	z      uint64   // of the last cell
	inLeaf []uint32 // the layers of the open leaf; none before a tree's first cell
	words  []uint64 // of those, by layer
	union  []uint32
}

type openNode struct {
	bits         *Stream
	shift, below uint32
	children     [16][]uint32 // the layers of each
}

func (b *builder) add(z uint64, layer uint32) {
	if !b.IsInterleaved {
		if layer != b.tree {
			b.closeBelow(1)
			b.startTree(layer)
		}
		layer = 0
	}
	if differing := z ^ b.z; differing>>(2*b.leafShift) != 0 {
		depth := len(b.levels)
		for depth > 1 && differing>>(2*b.levels[depth-2].below) != 0 {
			depth--
		}
		b.closeBelow(depth)
	}
	b.z = z
	if b.words[layer] == 0 {
		b.inLeaf = append(b.inLeaf, layer)
	}
	b.words[layer] |= cellBit(z, b.leafShift)
}

// startTree writes the roots before that of a tree.
func (b *builder) startTree(tree uint32) {
	for ; b.tree < tree; b.tree++ {
		b.levels[0].write(b.rootLayers)
	}
}

// closeBelow writes the open leaf, and the open nodes from some depth on.
func (b *builder) closeBelow(depth int) {
	if len(b.inLeaf) == 0 {
		return
	}
	slices.Sort(b.inLeaf)
	for _, layer := range b.inLeaf {
		if b.leafShift > 0 {
			b.leafRanks.Add(b.leaves.Of(b.words[layer]))
		}
		b.words[layer] = 0
	}
	layers := b.inLeaf
	for d := len(b.levels) - 1; ; d-- {
		n := &b.levels[d]
		part := b.z >> (2 * n.below) & (1<<(2*n.shift) - 1)
		n.children[part] = append(n.children[part], layers...)
		if d < depth {
			break
		}
		layers = b.layersOf(n)
		n.write(layers)
	}
	b.inLeaf = b.inLeaf[:0]
}

func (b *builder) layersOf(n *openNode) []uint32 {
	if !b.IsInterleaved {
		return b.rootLayers
	}
	b.union = b.union[:0]
	for _, layers := range n.children[:1<<(2*n.shift)] {
		b.union = append(b.union, layers...)
	}
	slices.Sort(b.union)
	return slices.Compact(b.union)
}

// write adds a bit for each child and each of the node's layers, and forgets the children.
func (n *openNode) write(layers []uint32) {
	for part, child := range n.children[:1<<(2*n.shift)] {
		n.children[part] = child[:0]
		for _, layer := range layers {
			has := len(child) > 0 && child[0] == layer
			n.bits.AppendBit(has)
			if has {
				child = child[1:]
			}
		}
	}
}

// Sorted returns cells that are in memory, in any order and with repeats, as a forest needs them.
func Sorted(spec Spec, cells []Cell) Cells {
	type placed struct {
		z     uint64
		layer uint32
	}
	all := make([]placed, len(cells))
	for i, c := range cells {
		all[i] = placed{Z(c.Row, c.Column), c.Layer}
	}
	slices.SortFunc(all, func(a, b placed) int {
		if a.layer != b.layer && (!spec.IsInterleaved || a.z == b.z) {
			return cmp.Compare(a.layer, b.layer)
		}
		return cmp.Compare(a.z, b.z)
	})
	all = slices.Compact(all)
	return func(visit func(uint64, uint32)) error {
		for _, c := range all {
			visit(c.z, c.layer)
		}
		return nil
	}
}

// New returns the forest of some cells in memory.
func New(spec Spec, cells []Cell) *Forest {
	var e Encoder
	_ = Encode(&e, spec, Sorted(spec, cells)) // only its cells can fail it
	return Decode(e.Decoder())
}
