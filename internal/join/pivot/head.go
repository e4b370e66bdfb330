package pivot

import (
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// The head is an exact bitmap of the commonest elements, for each row of R.
//
// A pivot is its set's rarest element. So the groups with the most candidates have
// only common elements, and their columns can be transposed from the head, 64 at
// a time, instead of being set bit by bit.
type head struct {
	rank []uint16   // by element: its bit plus 64, or zero
	rows [][]uint64 // by word, then by row: a group needs few words, of many rows
}

func (h *head) has(e uint32) bool { return h.rank[e] != 0 }

func (h *head) bit(e uint32) uint32 { return uint32(h.rank[e]) - 64 }

// column returns where load puts e's column.
func (h *head) column(e uint32) uint32 { return h.bit(e) + h.bit(e)/64 }

// load fills in the columns of some words of the head, a Plane for each.
func (h *head) load(columns []simd.Column, words []int, tile []uint32) {
	for _, w := range words {
		(*simd.Plane)(columns[w*len(simd.Plane{}):]).Load(h.rows[w], 1, tile)
	}
}

// A lazyHead is built only once the join has spent as much on reading candidates
// as building it costs. Joins with few results never do.
type lazyHead struct {
	atomic.Pointer[head]
	read atomic.Int64
}

// charge records that so many elements of R were read for a tile.
func (l *lazyHead) charge(j *join, elements int) {
	price := int64(len(j.R.Elems) / 2)
	if spent := l.read.Add(int64(elements)); spent > price && spent-int64(elements) <= price {
		l.Store(j.buildHead())
	}
}

func (j *join) buildHead() *head {
	h := &head{rank: sys.Make[uint16](j.Domain)}
	var common []uint64
	for set := range sample(j.R, 0, uint32(j.R.Len()), 1+len(j.R.Elems)>>17) {
		for _, e := range set {
			if h.rank[e] == 0 {
				h.rank[e] = 1
				common = append(common, j.rarity.order(e))
			}
		}
	}
	clear(h.rank)
	slices.Sort(common)
	slices.Reverse(common)
	affordable := j.R.MeanSize() / 2 // so that the head takes no more memory than R
	h.rows = make([][]uint64, max(1, min(j.headWords, affordable, (len(common)+63)/64)))
	for i, key := range common[:min(len(common), 64*len(h.rows))] {
		h.rank[uint32(key)] = uint16(i + 64)
	}
	all := sys.Unset[uint64](j.R.Len() * len(h.rows))
	for w := range h.rows {
		h.rows[w] = all[w*j.R.Len():][:j.R.Len()]
	}
	for r := range uint32(j.R.Len()) {
		h.mark(r, j.R.Row(r))
	}
	return h
}

// mark sets the bits of a row's elements.
func (h *head) mark(r uint32, elements []uint32) {
	var bitmap [1 + mostHeadWords]uint64 // the first word takes the elements that have no bit
	for _, e := range elements {
		rank := h.rank[e]
		bitmap[rank/64] |= 1 << (rank % 64)
	}
	for w, words := range h.rows {
		words[r] = bitmap[1+w]
	}
}

const mostHeadWords = 64
