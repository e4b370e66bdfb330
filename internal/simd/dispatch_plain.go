//go:build (!amd64 && !arm64) || purego

package simd

const vectorName = ""

func detect() Level { return Plain }

func sieve(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	return sieveGo(planes, sigs, which, masks)
}

func descend(stack, columns []Column, path []uint32) int { return descendGo(stack, columns, path) }

func shortlist(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int {
	return shortlistGo(out, columns, leads, starts, groups)
}

func meet(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	return meetGo(mask, columns, lead, path)
}

func find(offsets []uint32, text []byte, from int, set *ByteSet) int {
	return findGo(offsets, text, from, set)
}
