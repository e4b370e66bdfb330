package pretti

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// An index is the inverted index of R. It knows an element by its rank in the join's order.
type index struct {
	r       *rel.Flat
	lists   rel.Flat   // by element: the rows that hold it
	rank    []uint32   // by element
	byRank  []uint32   // the elements
	bitmaps [][]uint32 // of the long lists
	long    rel.Directory
}

// A list gets a bitmap if that is at most so many times its size, and if the lists are
// still so many times as large as all bitmaps together.
const mostBitmapGrowth, listsForBitmaps = 16, 5

func newIndex(run *engine.Run) *index {
	x := &index{r: run.R, lists: run.R.Invert(run.Domain), long: rel.NewDirectory(run.Domain)}
	words := bitmapWords(run.R.Len())
	least := x.leastLong(words)
	for e := range uint32(run.Domain) {
		if x.lists.Size(e) >= least {
			x.long.Mark(e)
		}
	}
	x.long.Number()
	elements := slices.Collect(x.long.All())
	all := sys.Make[uint32](len(elements) * words)
	x.bitmaps = slices.Collect(slices.Chunk(all, words))
	run.Rows(len(elements), 0, func(_ int, i uint32) { mark(x.bitmaps[i], x.lists.Row(elements[i])) })
	return x
}

// bitmapWords returns the length of a bitmap of some rows, which simd.Select wants to be a power of two.
func bitmapWords(rows int) int { return 1 << bits.Len(uint(max(rows, 1)-1)/32) }

// leastLong returns the length from which lists get a bitmap of so many words.
func (x *index) leastLong(words int) int {
	for least := max(1, words/mostBitmapGrowth); ; least *= 2 {
		long := 0
		for e := range uint32(x.lists.Len()) {
			if x.lists.Size(e) >= least {
				long++
			}
		}
		if long*words*listsForBitmaps <= len(x.lists.Elems) {
			return least
		}
	}
}

// mark flips the bits of some rows.
func mark(bitmap, rows []uint32) {
	for _, row := range rows {
		bitmap[row/32] ^= 1 << (row % 32)
	}
}

// bitmapOf returns nil for an element whose list is short.
func (x *index) bitmapOf(e uint32) []uint32 {
	if i, found := x.long.Find(e); found != 0 {
		return x.bitmaps[i]
	}
	return nil
}

// Looking for an element in a row costs about as much as passing so many entries of a list.
const lookCost = 8

// intersect returns, in dst, the rows of a list that hold an element. The list may be in dst. If it
// has a bitmap, that is given.
func (x *index) intersect(dst, list, bitmap []uint32, e uint32) []uint32 {
	if bitmap := x.bitmapOf(e); bitmap != nil {
		return simd.Select(dst, list, bitmap)
	}
	const fewRows = 4
	switch {
	case len(list) <= fewRows:
		return x.holding(dst, list, e)
	case bitmap != nil && x.lists.Size(e) <= lookCost*len(list):
		return simd.Select(dst, x.lists.Row(e), bitmap)
	case x.lists.Size(e) > lookCost*len(list):
		return x.holding(dst, list, e)
	}
	return rel.Intersect(dst[:len(list)], list, x.lists.Row(e))
}

// holding verifies a short list directly, as Bouros et al. (2016) do.
func (x *index) holding(dst, list []uint32, e uint32) []uint32 {
	dst = dst[:0]
	for _, row := range list {
		if simd.Subset([]uint32{e}, x.r.Row(row)) {
			dst = append(dst, row)
		}
	}
	return dst
}
