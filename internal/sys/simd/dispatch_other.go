//go:build !amd64 || purego

package simd

import "unsafe"

func detect() Level { return Plain }

func prefetchRows([]int, unsafe.Pointer, int, []uint32, int) {}

func prefetchItems(unsafe.Pointer, uintptr, []uint32) {}

func transpose(p *Plane, lanes int) { transposeGo(p, lanes) }

func sieve(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	return sieveGo(planes, sigs, which, masks)
}

func descend(stack, columns []Column, path []uint32) int { return descendGo(stack, columns, path) }

func expand(buf *RowBuffer, mask *Column, rows []uint32) int { return expandGo(buf, mask, rows) }

func subset(s, r []uint32) bool { return subsetGo(s, r) }

func selectBits(dst, src, bitmap []uint32) int { return selectGo(dst, src, bitmap) }

func scan(out []Match, probes []Probe, sigs []uint64) int { return scanGo(out, probes, sigs) }

func rankSortLimit() int { return 24 }

func rank(ranks, row []uint32) { rankGo(ranks, row) }

func ascending(row []uint32) bool { return ascendingGo(row) }

func parseLines(text []byte, values, ends []uint32) (lines, size int) {
	return parseLinesGo(text, values, ends)
}

func wordEdges(buf *EdgeBuffer, text []byte) int { return wordEdgesGo(buf, text) }

func find(offsets []uint32, text []byte, from int, set *ByteSet) int {
	return findGo(offsets, text, from, set)
}

func sortShort([]uint32, []int, int, []uint32, int, []int) int { return 0 }

func prefetchTexts([][]byte) {}

func tolerate(alive *Column, columns []Column, path []uint32, slack int) bool {
	return tolerateGo(alive, columns, path, slack)
}

func shortlist(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int {
	return shortlistGo(out, columns, leads, starts, groups)
}

func meet(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	return meetGo(mask, columns, lead, path)
}
