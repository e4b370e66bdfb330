package k2

import (
	"math/bits"
)

// A Spec says what forest to build.
type Spec struct {
	Rows, Columns, Layers uint32
	IsInterleaved         bool
	IsPlain               bool  // K is 2 at every level, and the leaves are cells
	Memory                int64 // for the vocabulary
}

// Cells calls visit with distinct cells, as their places in Z-order. If the forest is interleaved they
// are sorted by that and then by layer, and otherwise the other way round.
type Cells func(visit func(z uint64, layer uint32)) error

// A plan is the form of a forest.
type plan struct {
	shifts    []uint32
	leafShift uint32
	leaves    Ranking[uint64]
}

// A census counts the distinct leaves of one size. It gives up if they are too many.
type census struct {
	shift  uint32
	counts map[uint64]uint64
	open   []uint64 // by layer
	most   int
}

func (c *census) close(layer uint32) {
	if c.open[layer] != 0 && c.counts != nil {
		c.counts[c.open[layer]]++
	}
	c.open[layer] = 0
	if len(c.counts) > c.most {
		c.counts = nil
	}
}

// planFor takes the leaves that make a forest smallest, and K = 4 for as many top levels as cost little.
func planFor(spec Spec, cells Cells) (plan, error) {
	const perLeaf = 64       // bytes of a census
	const leastLeafShift = 2 // of coded leaves
	height := uint32(bits.Len32(max(spec.Rows, spec.Columns, 2) - 1))
	if spec.IsPlain {
		return plan{shifts: shiftsFor(height, 0)}, nil
	}
	var censuses []*census
	for shift := uint32(leastLeafShift); shift <= mostLeafShift && shift < height; shift++ {
		censuses = append(censuses, &census{shift, map[uint64]uint64{}, make([]uint64, spec.Layers), int(spec.Memory / perLeaf)})
	}
	parts, err := countParts(spec, height, cells, censuses)
	if err != nil {
		return plan{}, err
	}
	best, size := smallestLeaves(parts, censuses)
	wide := wideLevels(parts, height, best.leafShift, size)
	best.shifts = shiftsFor(height-best.leafShift, wide)
	return best, nil
}

// smallestLeaves returns a plan that has only its leaves, and the forest's bits with those.
func smallestLeaves(parts []int64, censuses []*census) (best plan, least int64) {
	least = treeBits(parts, 0)
	for _, c := range censuses {
		if c.counts == nil {
			continue
		}
		leaves := Rank(c.counts)
		vocabulary := int64(len(leaves.Items)) << (2 * c.shift)
		size := treeBits(parts, c.shift) + leaves.Size + vocabulary
		if size < least {
			best = plan{leafShift: c.shift, leaves: leaves}
			least = size
		}
	}
	return best, least
}

// The bits of a node with K = 2, and with K = 4.
const narrowBits, wideBits = 4, 16

// wideLevels returns how many top levels of a forest of some size can have K = 4, each in place of two with K = 2.
func wideLevels(parts []int64, height, leafShift uint32, size int64) (wide uint32) {
	const mostGrowth = 0.02
	allowed := int64(mostGrowth * float64(size))
	for top := height; top >= leafShift+2; top -= 2 {
		allowed -= wideBits*parts[top] - narrowBits*(parts[top]+parts[top-1])
		if allowed < 0 {
			break
		}
		wide++
	}
	return wide
}

// countParts returns, for each side as a power of two, how many such parts are not empty.
func countParts(spec Spec, height uint32, cells Cells, censuses []*census) ([]int64, error) {
	parts, last := make([]int64, height+2), make([]uint64, spec.Layers) // each layer's last cell, plus one
	err := cells(func(z uint64, layer uint32) {
		apart := height + 1 // the parts below this side differ from those of the last cell
		if last[layer] > 0 {
			apart = uint32(bits.Len64(z^(last[layer]-1))+1) / 2
		}
		last[layer] = z + 1
		parts[apart-1]++
		for _, c := range censuses {
			if apart > c.shift {
				c.close(layer)
			}
			c.open[layer] |= cellBit(z, c.shift)
		}
	})
	for _, c := range censuses {
		for layer := range spec.Layers {
			c.close(layer)
		}
	}
	for side := int(height) - 1; side >= 0; side-- {
		parts[side] += parts[side+1]
	}
	return parts, err
}

// treeBits returns the size of the levels above some leaves, with K = 2 and with rank.
func treeBits(parts []int64, leafShift uint32) (size int64) {
	const rankShare = 8 // rank takes a word for so many
	for _, nodes := range parts[leafShift+1:] {
		size += narrowBits * nodes
	}
	return size + size/rankShare
}

func shiftsFor(height, wide uint32) (shifts []uint32) {
	for level := range height - wide {
		shifts = append(shifts, 1)
		if level < wide {
			shifts[level] = 2
		}
	}
	return shifts
}
