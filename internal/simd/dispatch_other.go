//go:build !amd64 || purego

package simd

import "unsafe"

func prefetchRows([]int, unsafe.Pointer, int, []uint32, int) {}

func prefetchItems(unsafe.Pointer, uintptr, []uint32) {}

func transpose(p *Plane, lanes int) { transposeGo(p, lanes) }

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

func sortShort([]uint32, []int, int, []uint32, int, []int) int { return 0 }

func prefetchTexts([][]byte) {}

func tolerate(alive *Column, columns []Column, path []uint32, slack int) bool {
	return tolerateGo(alive, columns, path, slack)
}

func signRows(sigs []uint64, words int, owners, elems []uint32, offsets []int) {
	signRowsGo(sigs, words, owners, elems, offsets)
}

func lookup(values, tags []uint32, directory []uint64) int { return lookupGo(values, tags, directory) }

func tally(t *Tally, bitmaps [][]uint64, from, least int) bool {
	return tallyGo(t, bitmaps, from, least)
}
