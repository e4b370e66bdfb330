// Package partition decides which sets of a join go together when it is split.
package partition

import (
	"math"
	"math/bits"
	"slices"
)

// A Router splits a join of containers with the sets that they may contain. Each
// of those has one home partition, and a container goes wherever it may find one.
// So each pair meets exactly once. Sets are given as their elements' Hashes.
type Router interface {
	// Home returns a contained set's partition.
	Home(set []uint64) int
	// Targets appends the partitions for a container, each once.
	Targets(dst []int, set []uint64) []int
	// TakesAll reports whether a partition needs every container. Targets leaves it out.
	TakesAll(partition int) bool
}

// A Rule says when two sets pair.
type Rule struct {
	Slack     int  // how many elements may differ
	Symmetric bool // elements that only the container has count too
}

// A Sketch counts elements in a fixed number of slots. Elements that share a slot
// seem commoner than they are, which only costs speed.
type Sketch []uint32

// NewSketch returns a sketch of at most so many bytes.
func NewSketch(bytes int64) Sketch { return make(Sketch, min(max(bytes/4, 1), 1<<20)) }

// slot maps a hash to a number below n.
func slot(hash uint64, n int) int {
	high, _ := bits.Mul64(hash, uint64(n))
	return int(high)
}

// Slot returns where an element is counted.
func (s Sketch) Slot(hash uint64) int { return slot(hash, len(s)) }

// Add counts a set's elements.
func (s Sketch) Add(set []uint64) {
	for _, h := range set {
		if count := &s[s.Slot(h)]; *count < math.MaxUint32 {
			*count++
		}
	}
}

// Count returns how often an element was added, or more.
func (s Sketch) Count(hash uint64) uint32 { return s[s.Slot(hash)] }

// Rarest returns the pivot of a set that is not empty. It does not depend on the set's order.
func (s Sketch) Rarest(set []uint64) uint64 {
	best, least := set[0], uint64(math.MaxUint64)
	for _, h := range set {
		// Hashes that tie on all of this key have the same partition: see ByElement.
		if key := uint64(s.Count(h))<<32 | h>>32; key < least {
			best, least = h, key
		}
	}
	return best
}

// ByElement is Ramasamy et al.'s PSJ (section 7.4 of the thesis), with the rarest
// element in place of a random one. A set's home is a hash of that pivot, and a
// container goes to the home of each pivot that it holds. The last partition has
// the empty sets.
//
// With any slack, a container need not hold the pivot, so all partitions take all.
type ByElement struct {
	Rule
	Partitions int // besides the last
	Sketch     Sketch
	Pivots     []uint64 // a bitmap, by slot, of the pivots that Learn has seen
}

// Learn notes a contained set. Targets is right only once it has seen all of them.
func (b *ByElement) Learn(set []uint64) (home int) {
	if len(set) == 0 {
		return b.Partitions
	}
	pivot := b.Sketch.Rarest(set)
	bit := slot(pivot, 64*len(b.Pivots))
	b.Pivots[bit/64] |= 1 << (bit % 64)
	return b.place(pivot)
}

// place mixes the hash again, so that a partition is not a range of the sketch.
func (b *ByElement) place(pivot uint64) int { return slot(pivot>>32*0x9e3779b97f4a7c15, b.Partitions) }

// Home implements Router.
func (b *ByElement) Home(set []uint64) int {
	if len(set) == 0 {
		return b.Partitions
	}
	return b.place(b.Sketch.Rarest(set))
}

// TakesAll implements Router.
func (b *ByElement) TakesAll(partition int) bool {
	return b.Slack > 0 || partition == b.Partitions && !b.Symmetric
}

// Targets implements Router.
func (b *ByElement) Targets(dst []int, set []uint64) []int {
	switch {
	case b.Slack > 0:
		return dst
	case b.Symmetric: // equal sets have the same pivot
		return append(dst, b.Home(set))
	}
	start := len(dst)
	for _, h := range set {
		if b.IsPivot(h) {
			dst = append(dst, b.place(h))
		}
	}
	slices.Sort(dst[start:])
	return dst[:start+len(slices.Compact(dst[start:]))]
}

// IsPivot reports whether an element may be a pivot.
func (b *ByElement) IsPivot(hash uint64) bool {
	bit := slot(hash, 64*len(b.Pivots))
	return b.Pivots[bit/64]>>(bit%64)&1 != 0
}
