package paths

import (
	"math/bits"
	"slices"
)

// Lists of nodes are in order and without repeats. They may belong to an index, so none is changed.

type bitset []uint64

func newBitset(size uint32) bitset { return make(bitset, size/64+1) }

func (b bitset) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }

func (b bitset) addAll(nodes []uint32) {
	for _, i := range nodes {
		b[i/64] |= 1 << (i % 64)
	}
}

func (b bitset) list() []uint32 {
	count := 0
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	nodes := make([]uint32, 0, count)
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			nodes = append(nodes, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return nodes
}

// sparse is the share of all nodes below which sorting beats a bitset.
const sparse = 1024

// sorted makes a list of some nodes below a bound, which it may change.
func sorted(nodes []uint32, bound uint32) []uint32 {
	switch {
	case slices.IsSorted(nodes):
	case len(nodes) < int(bound/sparse):
		slices.Sort(nodes)
	default:
		all := newBitset(bound)
		all.addAll(nodes)
		return all.list()
	}
	return slices.Compact(nodes)
}

func sizeOf(blocks []block) (size int) {
	for _, b := range blocks {
		size += len(b.nodes)
	}
	return size
}

// merged returns the nodes of some blocks as one list.
func merged(blocks []block, bound uint32) (nodes []uint32) {
	if len(blocks) == 1 {
		return blocks[0].nodes
	}
	if sizeOf(blocks) < int(bound/sparse) {
		for _, b := range blocks {
			nodes = append(nodes, b.nodes...)
		}
		return sorted(nodes, bound)
	}
	all := newBitset(bound)
	for _, b := range blocks {
		all.addAll(b.nodes)
	}
	return all.list()
}

func filtered(nodes []uint32, keep func(node uint32) bool) (kept []uint32) {
	for _, node := range nodes {
		if keep(node) {
			kept = append(kept, node)
		}
	}
	return kept
}

// without returns a list less some of its own nodes.
func without(nodes, some []uint32) []uint32 {
	kept := make([]uint32, 0, len(nodes)-len(some))
	for _, node := range nodes {
		if len(some) > 0 && some[0] == node {
			some = some[1:]
		} else {
			kept = append(kept, node)
		}
	}
	return kept
}

// Ints returns a copy of a list as the public packages give it.
func Ints(nodes []uint32) []int {
	if len(nodes) == 0 {
		return nil
	}
	ints := make([]int, len(nodes))
	for i, node := range nodes {
		ints[i] = int(node)
	}
	return ints
}
