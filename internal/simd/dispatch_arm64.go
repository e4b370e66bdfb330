//go:build !purego

package simd

// Every arm64 processor has NEON.
const neon, vectorName = AVX2, "neon"

func detect() Level { return neon }

//go:noescape
func narrowNEON(p *Plane, mask *Column, word uint64) bool

func sieve(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	if level == neon {
		return sieveBy(narrowNEON, planes, sigs, which, masks)
	}
	return sieveGo(planes, sigs, which, masks)
}

//go:noescape
func descendNEON(stack, columns []Column, path []uint32) int

func descend(stack, columns []Column, path []uint32) int {
	if level == neon {
		return descendNEON(stack, columns, path)
	}
	return descendGo(stack, columns, path)
}

//go:noescape
func shortlistNEON(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int

func shortlist(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int {
	if level == neon {
		return shortlistNEON(out, columns, leads, starts, groups)
	}
	return shortlistGo(out, columns, leads, starts, groups)
}

//go:noescape
func meetNEON(mask *Column, columns []Column, lead *Lead, path []uint32) bool

func meet(mask *Column, columns []Column, lead *Lead, path []uint32) bool {
	if level == neon {
		return meetNEON(mask, columns, lead, path)
	}
	return meetGo(mask, columns, lead, path)
}

//go:noescape
func findNEON(offsets []uint32, text []byte, from int, set *ByteSet) int

func find(offsets []uint32, text []byte, from int, set *ByteSet) int {
	if level == neon {
		return findNEON(offsets, text, from, set)
	}
	return findGo(offsets, text, from, set)
}
