//go:build !purego

package simd

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// lanesAVX2 is how many elements a vector holds.
const lanesAVX2 = 8

const vectorName = "avx2"

func detect() Level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT:
		return Plain
	case !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512DQ || !x.HasAVX512VL || !x.HasAVX512VBMI || !x.HasAVX512VBMI2:
		return AVX2
	}
	return AVX512
}

//go:noescape
func prefetchRows(offsets []int, elems unsafe.Pointer, size int, rows []uint32, lines int)

//go:noescape
func prefetchItems(items unsafe.Pointer, size uintptr, at []uint32)

func transpose(p *Plane, lanes int) {
	switch level {
	case AVX512:
		transposeAVX512(p)
	case AVX2:
		transposeAVX2(p)
	default:
		transposeGo(p, lanes)
	}
}

// sieve and descend are bound by their scalar work: AVX-512 versions were no faster.
func sieve(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	if level >= AVX2 {
		return sieveAVX2(planes, sigs, which, masks)
	}
	return sieveGo(planes, sigs, which, masks)
}

func descend(stack, columns []Column, path []uint32) int {
	if level >= AVX2 {
		return descendAVX2(stack, columns, path)
	}
	return descendGo(stack, columns, path)
}

// What the counters of the two kernels hold.
const mostNarrowSlack, mostWideSlack = 1<<4 - 1, 1<<10 - 1

//go:noescape
func tolerateAVX2(alive *Column, columns []Column, path []uint32, slack int) bool

//go:noescape
func tolerateHalfAVX2(alive *Column, columns []Column, path []uint32, slack, offset int) bool

func tolerate(alive *Column, columns []Column, path []uint32, slack int) bool {
	switch {
	case level < AVX2 || slack > mostWideSlack:
		return tolerateGo(alive, columns, path, slack)
	case slack <= mostNarrowSlack:
		return tolerateAVX2(alive, columns, path, slack)
	}
	low := tolerateHalfAVX2(alive, columns, path, slack, 0)
	high := tolerateHalfAVX2(alive, columns, path, slack, int(unsafe.Sizeof(*alive)/2))
	return low || high
}

//go:noescape
func tallyAVX2(t *Tally, bitmaps [][]uint64, from, least int) bool

func tally(t *Tally, bitmaps [][]uint64, from, least int) bool {
	if level >= AVX2 {
		return tallyAVX2(t, bitmaps, from, least)
	}
	return tallyGo(t, bitmaps, from, least)
}

func expand(buf *RowBuffer, mask *Column, rows []uint32) int {
	if level == AVX512 {
		return expandAVX512(buf, mask, rows)
	}
	const manyRows = 96
	if level == AVX2 && len(rows) == TileRows && mask.Count() >= manyRows {
		return expandAVX2(buf, mask, rows, &keptLanes)
	}
	return expandGo(buf, mask, rows)
}

// expandAVX2 needs a whole tile.
//
//go:noescape
func expandAVX2(buf *RowBuffer, mask *Column, rows []uint32, lanes *[256][8]byte) int

// blockSubset is the size from which searching by blocks beats going through s.
const blockSubset = 6

func subset(s, r []uint32) bool {
	switch {
	case level == AVX512 && len(s) >= blockSubset:
		return subsetByBlocksAVX512(s, r)
	case level == AVX512:
		return subsetAVX512(s, r)
	case level == AVX2 && len(r) >= lanesAVX2:
		return subsetAVX2(s, r)
	case level == AVX2:
		return subsetShortAVX2(s, r)
	default:
		return subsetGo(s, r)
	}
}

func selectBits(dst, src, bitmap []uint32) int {
	switch {
	case len(src) < lanesAVX2: // a gather costs as much for few elements as for many
	case level == AVX512:
		return selectAVX512(dst, src, bitmap)
	case level == AVX2:
		return selectAVX2(dst, src, bitmap, &keptLanes)
	}
	return selectGo(dst, src, bitmap)
}

// keptLanes lists the set bits of each byte.
var keptLanes = func() (table [256][8]byte) {
	for mask := range table {
		for n, rest := 0, uint8(mask); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[mask][n] = byte(bits.TrailingZeros8(rest))
		}
	}
	return table
}()

//go:noescape
func selectAVX2(dst, src, bitmap []uint32, keptLanes *[256][8]byte) int

//go:noescape
func rankAVX2(ranks, row []uint32)

func scan(out []Match, probes []Probe, sigs []uint64) int {
	switch level {
	case AVX512:
		return scanAVX512(out, probes, sigs)
	case AVX2:
		return scanAVX2(out, probes, sigs)
	default:
		return scanGo(out, probes, sigs)
	}
}

func rankSortLimit() int {
	return [...]int{Plain: 24, AVX2: maxRankSort / 2, AVX512: maxRankSort}[level]
}

func rank(ranks, row []uint32) {
	switch {
	case level == AVX512:
		rankAVX512(ranks, row)
	case level == AVX2 && len(row) >= lanesAVX2:
		rankAVX2(ranks, row)
	default:
		rankGo(ranks, row)
	}
}

func ascending(row []uint32) bool {
	switch {
	case level == AVX512:
		return ascendingAVX512(row)
	case level == AVX2 && len(row) > lanesAVX2:
		return ascendingAVX2(row)
	default:
		return ascendingGo(row)
	}
}

func parseLines(text []byte, values, ends []uint32) (lines, size int) {
	switch level {
	case AVX512:
		return parseLinesAVX512(text, values, ends)
	case AVX2:
		return parseLinesAVX2(text, values, ends)
	default:
		return parseLinesGo(text, values, ends)
	}
}

func wordEdges(buf *EdgeBuffer, text []byte) int {
	switch level {
	case AVX512:
		return wordEdgesAVX512(buf, text)
	case AVX2:
		return wordEdgesAVX2(buf, text)
	default:
		return wordEdgesGo(buf, text)
	}
}

func find(offsets []uint32, text []byte, from int, set *ByteSet) int {
	switch level {
	case AVX512:
		return findAVX512(offsets, text, from, set)
	case AVX2:
		return findAVX2(offsets, text, from, set)
	default:
		return findGo(offsets, text, from, set)
	}
}

// sortShort takes some leading rows of at most sixteen elements, and returns their number.
func sortShort(dst []uint32, dstEnds []int, base int, src []uint32, from int, ends []int) int {
	switch {
	case level < AVX2 || ends[0]-from > 16:
		return 0
	case level == AVX512:
		return sortShortAVX512(dst, dstEnds, base, src, from, ends)
	default:
		return sortShortAVX2(dst, dstEnds, base, src, from, ends)
	}
}

//go:noescape
func sortShortAVX2(dst []uint32, dstEnds []int, base int, src []uint32, from int, ends []int) int

//go:noescape
func sortShortAVX512(dst []uint32, dstEnds []int, base int, src []uint32, from int, ends []int) int

//go:noescape
func prefetchTexts(texts [][]byte)

//go:noescape
func findAVX512(offsets []uint32, text []byte, from int, set *ByteSet) int

//go:noescape
func findAVX2(offsets []uint32, text []byte, from int, set *ByteSet) int

//go:noescape
func transposeAVX512(p *Plane)

//go:noescape
func transposeAVX2(p *Plane)

//go:noescape
func sieveAVX2(planes []Plane, sigs []uint64, which []uint32, masks []Column) int

//go:noescape
func descendAVX2(stack, columns []Column, path []uint32) int

//go:noescape
func expandAVX512(buf *RowBuffer, mask *Column, rows []uint32) int

//go:noescape
func subsetAVX512(s, r []uint32) bool

//go:noescape
func subsetByBlocksAVX512(s, r []uint32) bool

//go:noescape
func subsetShortAVX2(s, r []uint32) bool

//go:noescape
func subsetAVX2(s, r []uint32) bool

//go:noescape
func selectAVX512(dst, src, bitmap []uint32) int

//go:noescape
func scanAVX512(out []Match, probes []Probe, sigs []uint64) int

//go:noescape
func scanAVX2(out []Match, probes []Probe, sigs []uint64) int

//go:noescape
func rankAVX512(ranks, row []uint32)

//go:noescape
func ascendingAVX512(row []uint32) bool

//go:noescape
func ascendingAVX2(row []uint32) bool

//go:noescape
func parseLinesAVX512(text []byte, values, ends []uint32) (lines, size int)

//go:noescape
func parseLinesAVX2(text []byte, values, ends []uint32) (lines, size int)

//go:noescape
func wordEdgesAVX512(buf *EdgeBuffer, text []byte) int

//go:noescape
func wordEdgesAVX2(buf *EdgeBuffer, text []byte) int

//go:noescape
func shortlistAVX2(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int

//go:noescape
func shortlistAVX512(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int

func shortlist(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int {
	switch level {
	case AVX512:
		return shortlistAVX512(out, columns, leads, starts, groups)
	case AVX2:
		all := out[:shortlistAVX2(out, columns, leads, starts, groups)]
		return packAVX2(all, all, &keptLanes)
	default:
		return shortlistGo(out, columns, leads, starts, groups)
	}
}

//go:noescape
func meetAVX2(mask *Column, columns []Column, lead *Lead, path []uint32) bool

func meet(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	if level >= AVX2 {
		return meetAVX2(mask, columns, lead, path)
	}
	return meetGo(mask, columns, lead, path)
}

//go:noescape
func signRowsAVX2(sigs []uint64, words int, owners, elems []uint32, offsets []int)

func signRows(sigs []uint64, words int, owners, elems []uint32, offsets []int) {
	if level >= AVX2 {
		signRowsAVX2(sigs, words, owners, elems, offsets)
	} else {
		signRowsGo(sigs, words, owners, elems, offsets)
	}
}

//go:noescape
func numberAVX2(values []uint32, directory []uint64)

//go:noescape
func packAVX2(values, tags []uint32, keptLanes *[256][8]byte) int

// lookup takes two passes. In one, the place of each store would depend on the loads before
// it, and a processor that does not speculate on that lets no later load start.
func lookup(values, tags []uint32, directory []uint64) int {
	if level < AVX2 || len(values) == 0 {
		return lookupGo(values, tags, directory)
	}
	numberAVX2(values, directory)
	return packAVX2(values, tags, &keptLanes)
}
