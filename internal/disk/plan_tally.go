package disk

import (
	"math"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/rel"
)

// On a cluster, no worker has a dictionary of all elements. They are known only by the slots that
// they hash to. One more slot stands for an element that every set has: it is the pivot of the
// empty set.
const (
	slotBits  = 18
	slots     = 1 << slotBits
	emptySlot = slots
)

func slotOf(hash uint32) int { return int(hash >> (32 - slotBits)) }

// Hashes returns some sets with a hash in place of each element, which is the same in every
// process. A NULL has none.
func Hashes(sets *rel.Flat, entries rel.Entries) *rel.Flat {
	ofTexts := make([]uint32, len(entries.Texts))
	for i, text := range entries.Texts {
		ofTexts[i] = uint32(xxh3.HashStringSeed(text, uint64(entries.Role(rel.FirstText+uint32(i)))))
	}
	hashes := &rel.Flat{Elems: make([]uint32, 0, len(sets.Elems))}
	for row := range uint32(sets.Len()) {
		for _, code := range rel.WithoutNulls(sets.Row(row)) {
			if rel.IsText(code) {
				hashes.Elems = append(hashes.Elems, ofTexts[code-rel.FirstText])
			} else {
				hashes.Elems = append(hashes.Elems, uint32(mix(code)>>32))
			}
		}
		hashes.EndRow()
	}
	return hashes
}

// A Load is an amount of rows. Their weight is what they take in a join, and stands for the cost of
// moving them too.
type Load struct{ Rows, Weight float64 }

func loadOf(set []uint32) Load {
	const perRow, perElement = 52, 6
	return Load{1, float64(perRow + perElement*len(set))}
}

func (l *Load) add(other Load) {
	l.Rows += other.Rows
	l.Weight += other.Weight
}

// A Tally is the load of each slot. Its numbers are whole, so the order of adding does not change them.
type Tally struct{ Slots []Load }

// NewTally returns an empty tally.
func NewTally() Tally { return Tally{make([]Load, slots+1)} }

// Add adds another tally.
func (t Tally) Add(other Tally) {
	for slot, load := range other.Slots {
		t.Slots[slot].add(load)
	}
}

// AddContainer counts a set of hashes in the slot of each.
func (t Tally) AddContainer(set []uint32) {
	load := loadOf(set)
	t.Slots[emptySlot].add(load)
	for _, hash := range set {
		t.Slots[slotOf(hash)].add(load)
	}
}

// AddContained counts a set of hashes in the slot of its pivot.
func (t Tally) AddContained(set []uint32, holders Rarity) {
	t.Slots[holders.pivotSlot(set)].add(loadOf(set))
}

// Rarity is how many containers hold an element of each slot. Elements that share a slot seem
// commoner than they are, which only costs speed.
type Rarity []uint32

// Rarity returns that of a tally of containers.
func (t Tally) Rarity() Rarity {
	rarity := make(Rarity, slots)
	for slot := range rarity {
		rarity[slot] = uint32(min(t.Slots[slot].Rows, math.MaxUint32))
	}
	return rarity
}

// pivotSlot returns the slot of a set's rarest element. It does not depend on the set's order.
func (r Rarity) pivotSlot(set []uint32) int {
	if len(set) == 0 {
		return emptySlot
	}
	least := uint64(math.MaxUint64)
	for _, hash := range set {
		least = min(least, uint64(r[slotOf(hash)])<<32|uint64(hash))
	}
	return slotOf(uint32(least))
}
