package pivot

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A tail is the elements from some code up. A row ascends, so those are its last. Where long sets
// have enough rare elements in a tail, the rest of each row is not read until a pair is verified.
// Words get their codes in the order of appearance, which puts the rarer ones there.
type tail struct {
	floor uint32 // a multiple of 32; zero for all elements
	reach int    // how many of a row's elements are likely to lie in it
}

// lineElements is how many elements a line of the cache holds.
const lineElements = 16

// of returns an end of a row that has all its elements of the tail.
func (t tail) of(row []uint32) []uint32 {
	if t.floor == 0 {
		return row
	}
	from := max(len(row)-t.reach, 0)
	for from > 0 && row[from-1] >= t.floor {
		from = max(from-lineElements, 0)
	}
	return row[from:]
}

// exactly returns a row's elements of the tail, and no others.
func (t tail) exactly(row []uint32) []uint32 {
	at, _ := slices.BinarySearch(row, t.floor)
	return row[at:]
}

// orAll returns a row's elements of the tail or, if it has none, all.
func (t tail) orAll(row []uint32) []uint32 {
	if own := t.exactly(row); len(own) > 0 {
		return own
	}
	return row
}

// prefetch starts loading the tails of the next batch of rows, at each row that begins one.
func (t tail) prefetch(f *rel.Flat, row uint32) {
	const batch, mostLines = 16, 8
	if t.floor == 0 || row%batch != 0 || int(row)+batch >= f.Len() {
		return
	}
	row += batch
	var buf [batch * mostLines]uint32
	lines, at := min(2+3*t.reach/2/lineElements, mostLines), buf[:0]
	start, ends := f.Offsets[row], f.Offsets[row+1:]
	for _, end := range ends[:min(len(ends), batch)] {
		for line := range lines {
			at = append(at, uint32(max(end-start-1-line*lineElements, 0)))
		}
	}
	simd.Prefetch(f.Elems[start:], at)
}

// chooseTail halves the tail for as long as that saves more reading than it adds candidates.
func (j *join) chooseTail() (best tail) {
	if j.Domain > len(j.rarity.levels) || j.S.MeanSize() < j.longSet {
		return tail{}
	}
	least := j.tailCost(&best)
	for width := j.Domain / 2; width > 0; width /= 2 {
		next := tail{floor: uint32(j.Domain-width) &^ 31}
		cost := j.tailCost(&next)
		if cost > least {
			break
		}
		best, least = next, cost
	}
	return best
}

// tailCost returns about how many nanoseconds depend on the tail, and sets its reach. Each set
// must keep enough keys: one that had none would make the join read all of R.
func (j *join) tailCost(t *tail) float64 {
	const perElement, perCandidate = 0.8, 0.15
	var sets, cost float64
	for set := range glance(j.S) {
		keys := t.exactly(set)
		if len(keys) < min(len(set), j.keys) {
			return math.Inf(1)
		}
		if len(keys) > 0 {
			cost += perElement*float64(len(keys)) + perCandidate*float64(j.rarity.candidates(j.rarity.rarest(keys)))
		}
		sets++
	}
	rows, elements := 0, 0
	for row := range glance(j.R) {
		rows, elements = rows+1, elements+len(t.exactly(row))
	}
	t.reach = elements / rows
	return cost/sets*float64(j.S.Len()) + perElement*float64(t.reach)*float64(j.R.Len())
}
