package plan

import (
	"math"
	"math/bits"
)

// A Sketch counts the hashes of elements in a fixed number of slots. Elements that share a slot
// seem commoner than they are, which only costs speed.
type Sketch []uint32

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
		if key := uint64(s.Count(h))<<32 | h>>32; key < least {
			best, least = h, key
		}
	}
	return best
}
