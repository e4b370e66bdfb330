package query

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A rowSet is rows of one width, in a table with linear probing.
type rowSet struct {
	*run
	width, count int
	slots        []uint32 // for each: 1 if it is in use, and a row
}

// add reports whether a row is new.
func (s *rowSet) add(row []uint32) bool {
	const slotsPerRow = 2 // at least, so that probes are short
	if slotsPerRow*(s.count+1)*(s.width+1) > len(s.slots) {
		s.grow()
	}
	if s.err != nil {
		return false
	}
	slot := s.find(row)
	if slot[0] != 0 {
		return false
	}
	slot[0] = 1
	copy(slot[1:], row)
	s.count++
	return true
}

var rowSeed = rand.Uint64()

func (s *rowSet) find(row []uint32) []uint32 {
	hash, size := rowSeed, s.width+1
	for _, term := range row {
		high, low := bits.Mul64(hash^uint64(term), 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	first, _ := bits.Mul64(hash, uint64(len(s.slots)/size))
	for at := int(first) * size; ; at += size {
		if at == len(s.slots) {
			at = 0
		}
		if slot := s.slots[at : at+size]; slot[0] == 0 || slices.Equal(slot[1:], row) {
			return slot
		}
	}
}

func (s *rowSet) grow() {
	const firstSlots = 64
	old := s.slots
	size := max(2*len(old), firstSlots*(s.width+1))
	s.need(4 * int64(size))
	if s.err != nil {
		return
	}
	s.slots = sys.Make[uint32](size)
	for slot := range slices.Chunk(old, s.width+1) {
		if slot[0] != 0 {
			copy(s.find(slot[1:]), slot)
		}
	}
	s.used -= 4 * int64(len(old))
}
