package store

import (
	"encoding/binary"
	"iter"
	"math"

	"github.com/scjoin/scjoin/graph/internal/disk"
)

// A class keeps its number from level to level, and only what changes is stored.
//
// A node's history is each level at which its class changes, with the new class, as uvarints.
// Its class at level 0 is its label.
type history []byte

// noClass is the class of a node at a level where it has none yet.
const noClass = math.MaxUint32

func (h history) with(level int, class uint32) history {
	return binary.AppendUvarint(binary.AppendUvarint(h, uint64(level)), uint64(class))
}

func (h history) moves() iter.Seq2[int, uint32] {
	return func(yield func(level int, class uint32) bool) {
		for rest := h; len(rest) > 0; {
			level, n := binary.Uvarint(rest)
			class, m := binary.Uvarint(rest[max(n, 0):])
			if n <= 0 || m <= 0 || !yield(int(level), uint32(class)) {
				return
			}
			rest = rest[n+m:]
		}
	}
}

func (h history) at(level int) uint32 {
	found := uint32(noClass)
	for from, class := range h.moves() {
		if from > level {
			break
		}
		found = class
	}
	return found
}

// changed returns a history that has a class at one level, and is h at all others.
func (h history) changed(level int, class uint32) (next history) {
	last := uint32(noClass)
	add := func(level int, class uint32) {
		if class != last {
			next, last = next.with(level, class), class
		}
	}
	for from, class := range h.moves() {
		if from < level {
			add(from, class)
		}
	}
	add(level, class)
	add(level+1, h.at(level+1))
	for from, class := range h.moves() {
		if from > level+1 {
			add(from, class)
		}
	}
	return next
}

// keptList returns what the table of kept lists has for a whole list at a level. It holds at the
// levels above too, unless it is made of chunks, whose numbers belong to one level.
func keptList(dst []byte, level int, list []byte) []byte {
	dst = append(dst, byte(disk.Depth(list)))
	if disk.Depth(list) > 0 {
		dst = binary.AppendUvarint(dst, uint64(level))
	}
	return append(dst, disk.Items(list)...)
}
