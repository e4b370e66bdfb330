package simd

import (
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Sorter sorts sets. It keeps a buffer between calls; the zero value is ready.
type Sorter struct{ spare []uint32 }

// Set sorts row in place, drops repeats and returns what is left.
func (s *Sorter) Set(row []uint32) []uint32 {
	const leastForRadix = 96
	switch {
	case Ascending(row):
		return row
	case len(row) <= rankSortLimit():
		s.spare = sys.Resize(s.spare, 2*len(row)+Slack)
		values, ranks := s.spare[:len(row)], s.spare[len(row):2*len(row)]
		copy(values, row)
		rank(ranks, row)
		return place(row, values, ranks)
	case len(row) < leastForRadix:
		slices.Sort(row)
	default:
		s.radix(row)
	}
	return slices.Compact(row)
}

// AppendSets is Set for the rows of src that end at some offsets. It appends each to
// elems, and where it ends there to offsets. It may change src.
func (s *Sorter) AppendSets(elems []uint32, offsets []int, src []uint32, ends []int) ([]uint32, []int) {
	elems, offsets = sys.Grow(elems, len(src)+Slack), sys.Grow(offsets, len(ends))
	for from := 0; len(ends) > 0; {
		n := sortShort(elems[:cap(elems)], offsets[len(offsets):cap(offsets)], len(elems), src, from, ends)
		if n > 0 {
			offsets = offsets[:len(offsets)+n]
			elems = elems[:offsets[len(offsets)-1]]
		} else {
			elems = append(elems, s.Set(src[from:ends[0]])...)
			offsets, n = append(offsets, len(elems)), 1
		}
		from, ends = ends[n-1], ends[n:]
	}
	return elems, offsets
}

// maxRankSort is the longest row for which counting the smaller elements of each
// element, which is quadratic but has no branches, beats a radix sort.
const maxRankSort = 256

// place puts each value at its rank. Equal values share a rank and leave gaps.
func place(row, values, ranks []uint32) []uint32 {
	clear(row)
	sum := 0
	for i, r := range ranks {
		row[r] = values[i]
		sum += int(r)
	}
	if sum == len(row)*(len(row)-1)/2 {
		return row
	}
	n := 1
	for _, e := range row[1:] {
		if e != 0 { // only the first element can truly be zero
			row[n] = e
			n++
		}
	}
	return row[:n]
}

func rankGo(ranks, row []uint32) {
	for i, e := range row {
		var smaller uint64
		for _, other := range row {
			smaller += (uint64(other) - uint64(e)) >> 63
		}
		ranks[i] = uint32(smaller)
	}
}

// radix sorts by the bytes in which the elements differ.
func (s *Sorter) radix(row []uint32) {
	var differ uint32
	for _, e := range row {
		differ |= e ^ row[0]
	}
	s.spare = sys.Resize(s.spare, len(row))
	from, to := row, s.spare
	for shift := 0; shift < 32; shift += 8 {
		if byte(differ>>shift) == 0 {
			continue
		}
		var next [256]uint32
		for _, e := range from {
			next[byte(e>>shift)]++
		}
		var total uint32
		for b, n := range next {
			next[b], total = total, total+n
		}
		for _, e := range from {
			to[next[byte(e>>shift)]] = e
			next[byte(e>>shift)]++
		}
		from, to = to, from
	}
	copy(row, from)
}

// Ascending reports whether each element of row is greater than the one before.
func Ascending(row []uint32) bool { return len(row) < 2 || ascending(row) }

func ascendingGo(row []uint32) bool {
	for i := 1; i < len(row); i++ {
		if row[i] <= row[i-1] {
			return false
		}
	}
	return true
}
