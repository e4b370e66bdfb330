package disk

import (
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
)

// ByElement is Ramasamy et al.'s PSJ (section 7.4 of Luo's thesis), with the rarest element
// in place of a random one, and ranges in place of a hash. The elements are put in order
// of rarity, and that order is cut into partitions. A set's home is that of its first
// element, and a container goes to the partition of each of its elements.
//
// Few elements come first in any set, so the early ranges are short. If all elements are
// equally common, a container goes to about ln P of P partitions, however long it is.
//
// The empty sets have one more partition. With any slack, a container need not hold a
// set's first element, so all partitions take all.
//
// Count, Rank, Learn and Seal come in that order. They may see mere samples, which steer
// only the balance.
type ByElement struct {
	rule       Rule
	partitions int
	mask       uint32   // of a slot; elements that share a slot are taken for one
	counts     []uint32 // by slot; after Rank, the slot's rank
	weights    []int64  // by rank, of the sets that start there
	homes      []uint16 // by slot
}

// newByElement returns a router that takes at most so many bytes.
func newByElement(rule Rule, bytes int64) *ByElement {
	const perSlot = 24
	slots := 1 << min(bits.Len64(uint64(bytes/perSlot)|2)-1, mostSlotBits)
	return &ByElement{rule: rule, mask: uint32(slots - 1), counts: make([]uint32, slots)}
}

const mostSlotBits = 20

// slot gives neighbouring codes neighbouring slots, so that a small domain has no collision.
func (b *ByElement) slot(code uint32) uint32 {
	const scatter = 0x9e3779b1
	return (code + code>>mostSlotBits*scatter) & b.mask
}

// Count notes a container.
func (b *ByElement) Count(set []uint32) {
	for _, code := range rel.WithoutNulls(set) {
		b.counts[b.slot(code)]++
	}
}

// Rank orders the elements by their counts.
func (b *ByElement) Rank() {
	order := make([]uint64, len(b.counts))
	for slot, count := range b.counts {
		order[slot] = uint64(count)<<32 | uint64(slot)
	}
	slices.Sort(order)
	for rank, key := range order {
		b.counts[uint32(key)] = uint32(rank)
	}
	b.weights = make([]int64, len(b.counts)+1)
}

// Learn notes a contained set of some weight.
func (b *ByElement) Learn(set []uint32, weight int64) {
	first := uint32(len(b.counts))
	for _, code := range rel.WithoutNulls(set) {
		first = min(first, b.counts[b.slot(code)])
	}
	b.weights[first] += weight
}

// Seal cuts the order into partitions of equal weight. It returns the weight of each,
// and then that of the empty sets.
func (b *ByElement) Seal(partitions int) []int64 {
	byRank, empty := b.weights[:len(b.counts)], b.weights[len(b.counts)]
	homes, weights := cutEvenly(byRank, min(partitions, math.MaxUint16))
	b.partitions, b.homes = len(weights), make([]uint16, len(b.counts))
	for slot, rank := range b.counts {
		b.homes[slot] = homes[rank]
	}
	b.counts, b.weights = nil, nil
	return append(weights, empty)
}

// cutEvenly cuts a list into parts of about equal weight. It returns each item's part, and
// each part's weight.
func cutEvenly(items []int64, parts int) (homes []uint16, weights []int64) {
	var total, before int64
	for _, weight := range items {
		total += weight
	}
	homes, weights = make([]uint16, len(items)), make([]int64, parts)
	for i, weight := range items {
		home := before / (total/int64(parts) + 1)
		homes[i] = uint16(home)
		weights[home] += weight
		before += weight
	}
	return homes, weights
}

// Home implements Router.
func (b *ByElement) Home(set []uint32) int {
	home := uint16(b.partitions)
	for _, code := range rel.WithoutNulls(set) {
		home = min(home, b.homes[b.slot(code)])
	}
	return int(home)
}

// TakesAll implements Router.
func (b *ByElement) TakesAll(partition int) bool {
	return b.rule.Slack > 0 || partition == b.partitions && !b.rule.Symmetric
}

// Targets implements Router.
func (b *ByElement) Targets(dst []int, set []uint32) []int {
	if b.rule.Symmetric { // equal sets have the same home
		return append(dst, b.Home(set))
	}
	set = rel.WithoutNulls(set)
	start := len(dst)
	dst = slices.Grow(dst, len(set))[:start+len(set)]
	for i, code := range set {
		dst[start+i] = int(b.homes[b.slot(code)])
	}
	return dst
}
