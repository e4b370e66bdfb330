package rel

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// ranks numbers the codes in use from zero, in their order. It is a hash table
// with linear probing, and so its size does not depend on the codes' magnitude.
type ranks struct {
	slots []rankSlot
	len   int
}

type rankSlot struct {
	code, rank uint32 // rank counts from 1; 0 marks a free slot
}

func rankCodes(p Pair) *ranks {
	t := &ranks{slots: make([]rankSlot, 64)}
	var codes []uint32
	for _, f := range slices.Compact([]*Flat{p.R, p.S}) {
		for _, e := range f.Elems {
			if slot := t.find(e); slot.rank == 0 {
				*slot = rankSlot{e, 1}
				codes = append(codes, e)
				if 2*len(codes) > len(t.slots) {
					t.slots = sys.Make[rankSlot](2 * len(t.slots))
					t.store(codes)
				}
			}
		}
	}
	t.store(new(simd.Sorter).Set(codes))
	t.len = len(codes)
	return t
}

func (t *ranks) store(codes []uint32) {
	for i, e := range codes {
		*t.find(e) = rankSlot{e, uint32(i + 1)}
	}
}

func (t *ranks) find(code uint32) *rankSlot {
	i, _ := bits.Mul64(uint64(code)*0x9e3779b97f4a7c15, uint64(len(t.slots)))
	for t.slots[i].rank != 0 && t.slots[i].code != code {
		i = (i + 1) & uint64(len(t.slots)-1)
	}
	return &t.slots[i]
}

func (t *ranks) replace(dst, src []uint32) {
	for i, e := range src {
		dst[i] = t.find(e).rank - 1
	}
}
