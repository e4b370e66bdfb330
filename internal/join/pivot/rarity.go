package pivot

import (
	"iter"
	"math"
	"math/bits"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// rarity estimates how many rows of R hold each element. A large domain wraps
// around the table, so that the table stays in the cache.
type rarity struct {
	levels []uint8 // of the counts in the sample; the length is a power of two
	stride int     // one row in this many is in the sample
}

// levelOf rounds a count down to four significant bits, and packs it into a byte.
// Counts that differ by little then tie, and ties go to the lowest code, which
// makes for fewer and larger groups.
func levelOf(count uint32) uint8 {
	shift := max(bits.Len32(count), 4) - 4
	return uint8(8*shift + int(count>>shift))
}

// order returns a key by which rarer elements sort first.
func (f *rarity) order(e uint32) uint64 {
	return uint64(f.levels[e&uint32(len(f.levels)-1)])<<32 | uint64(e)
}

// unseen reports whether no row of the sample holds e.
func (f *rarity) unseen(e uint32) bool { return f.order(e)>>32 == 0 }

// candidates returns the likely number of rows that hold e.
func (f *rarity) candidates(e uint32) int {
	count := int(f.order(e) >> 32)
	if shift := count/8 - 1; shift > 0 {
		count = (8+count%8)<<shift + 1<<(shift-1)
	}
	return count*f.stride + f.stride/2
}

// rarest returns the pivot of a set that is not empty.
// It is not inlined, so that the loop compiles to conditional moves.
//
//go:noinline
func (f *rarity) rarest(set []uint32) uint32 {
	levels, best := f.levels, uint64(math.MaxUint64)
	for _, e := range set {
		best = min(best, uint64(levels[e&uint32(len(levels)-1)])<<32|uint64(e))
	}
	return uint32(best)
}

func (j *join) estimateRarity() {
	const (
		leastSlots  = 32
		sightings   = 64      // of an element, which fix its count well enough
		leastSample = 256     // rows
		leastPart   = 1 << 16 // sampled elements for a thread
	)
	slots := min(j.mostSlots, max(leastSlots, 1<<bits.Len(uint(j.Domain))))
	stride := 1
	if elems := len(j.R.Elems); elems > j.sampleAbove {
		// In a sparse domain, a wider stride costs each set of S that many false
		// candidates, and saves reading R.
		stride = max(elems/(sightings*slots), int(math.Sqrt(float64(j.R.MeanSize()))))
		stride = max(1, min(stride, j.R.Len()/leastSample))
	}
	parts := max(1, min(j.Threads, len(j.R.Elems)/stride/max(slots, leastPart)))
	tables := make([][]uint32, parts)
	sys.Parallel(parts, func(part int) {
		counts, wrap := sys.Make[uint32](slots), uint32(slots-1)
		from, to := j.R.Span(parts, part)
		for row := range sample(j.R, from, to, stride) {
			for _, e := range row {
				counts[e&wrap]++
			}
		}
		tables[part] = counts
	})
	levels := sys.Unset[uint8](slots)
	sys.Parallel(parts, func(part int) {
		from, to := sys.NthPart(slots, parts, part)
		totals := tables[0][from:to]
		for _, counts := range tables[1:] {
			for i, count := range counts[from:to] {
				totals[i] += count
			}
		}
		for i, count := range totals {
			levels[from+i] = levelOf(count)
		}
	})
	j.rarity = rarity{levels, stride}
}

// sample yields one row out of every stride. Which one varies, so that a period
// in the data cannot hide from it.
func sample(f *rel.Flat, from, to uint32, stride int) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for first := from; first < to; first += uint32(stride) {
			if !yield(f.Row(first + spread(first, min(uint32(stride), to-first)))) {
				return
			}
		}
	}
}

// spread hashes x to a number below n.
func spread(x, n uint32) uint32 { return uint32(uint64(x*0x9e3779b1) * uint64(n) >> 32) }
