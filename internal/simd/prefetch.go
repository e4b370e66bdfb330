package simd

import "unsafe"

// Prefetch starts loading the items at some positions into the cache, where a kernel can.
func Prefetch[T any](items []T, at []uint32) {
	var item T
	prefetchItems(unsafe.Pointer(unsafe.SliceData(items)), unsafe.Sizeof(item), at)
}

// PrefetchWide is Prefetch for items of several words.
func PrefetchWide(words []uint64, width int, at []uint32) {
	const lineWords = 8
	for w := 0; w < width-1+lineWords; w += lineWords {
		prefetchItems(unsafe.Pointer(&words[min(w, width-1)]), uintptr(8*width), at)
	}
}

// PrefetchRows starts loading some rows into the cache, where a kernel can. Row i is
// elems[offsets[i]:offsets[i+1]], and must exist. Every row is read about as far as a long
// one would reach, since a loop that went by its own size would often be mispredicted.
func PrefetchRows[T any](offsets []int, elems []T, rows []uint32) {
	const mostLines = 24
	var elem T
	size := int(unsafe.Sizeof(elem))
	prefetchRows(offsets, unsafe.Pointer(unsafe.SliceData(elems)), size, rows,
		min(2+len(elems)*size/max(len(offsets), 1)/32, mostLines))
}

// PrefetchTexts starts loading the start of each text into the cache, where a kernel can.
func PrefetchTexts(texts [][]byte) { prefetchTexts(texts) }
