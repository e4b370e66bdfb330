package k2

import (
	"math/bits"

	"github.com/scjoin/scjoin/graph/internal/succinct"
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

// Z returns a cell's place in Z-order.
func Z(row, column uint32) uint64 { return spread(row)<<1 | spread(column) }

// FromZ undoes Z.
func FromZ(z uint64) (row, column uint32) { return squeeze(z >> 1), squeeze(z) }

// squeeze undoes spread.
func squeeze(x uint64) uint32 {
	x &= 0x5555555555555555
	x = (x | x>>1) & 0x3333333333333333
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return uint32(x | x>>16)
}

// spread puts a zero before each bit.
func spread(n uint32) uint64 {
	x := uint64(n)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}

// cellBit returns a cell's bit in a leaf.
func cellBit(z uint64, leafShift uint32) uint64 {
	z &= 1<<(2*leafShift) - 1
	row, column := z>>1&1|z>>2&2|z>>3&4, z&1|z>>1&2|z>>2&4
	return 1 << (row<<leafShift | column)
}

// A plan is the form of a forest.
type plan struct {
	shifts    []uint32
	leafShift uint32
	leaves    succinct.Ranking[uint64]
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
	const perLeaf = 64 // bytes of a census
	height := uint32(bits.Len32(max(spec.Rows, spec.Columns, 2) - 1))
	if spec.IsPlain {
		return plan{shifts: shiftsFor(height, 0)}, nil
	}
	var censuses []*census
	for shift := uint32(2); shift <= mostLeafShift && shift < height; shift++ {
		censuses = append(censuses, &census{shift, map[uint64]uint64{}, make([]uint64, spec.Layers), int(spec.Memory / perLeaf)})
	}
	parts, err := countParts(spec, height, cells, censuses)
	if err != nil {
		return plan{}, err
	}
	best, least := plan{}, treeBits(parts, 0)
	for _, c := range censuses {
		if c.counts == nil {
			continue
		}
		leaves := succinct.Rank(c.counts)
		if size := treeBits(parts, c.shift) + leaves.Size + int64(len(leaves.Items))<<(2*c.shift); size < least {
			best, least = plan{leafShift: c.shift, leaves: leaves}, size
		}
	}
	// A level of K = 4 takes 16 bits a node, in place of two with 4 bits a node each.
	const mostGrowth = 0.02
	wide, allowed := uint32(0), int64(mostGrowth*float64(least))
	for top := height; top >= best.leafShift+2; top, wide = top-2, wide+1 {
		if allowed -= 12*parts[top] - 4*parts[top-1]; allowed < 0 {
			break
		}
	}
	best.shifts = shiftsFor(height-best.leafShift, wide)
	return best, nil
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
	for _, nodes := range parts[leafShift+1:] {
		size += 4 * nodes
	}
	return size + size/8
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
