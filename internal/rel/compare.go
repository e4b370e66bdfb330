package rel

// gallopRatio is how many times longer than another a list must be to be searched, not merged.
const gallopRatio = 8

// Lacks reports whether r lacks at most so many elements of s. Both ascend.
func Lacks(r, s []uint32, most int) bool {
	if most < max(0, len(s)-len(r)) {
		return false
	}
	i, isSparse := 0, len(r) > gallopRatio*len(s)
	for _, e := range s {
		if isSparse {
			i += Gallop(r[i:], e)
		}
		for i < len(r) && r[i] < e {
			i++
		}
		if i == len(r) || r[i] != e {
			most--
			if most < 0 {
				return false
			}
		}
	}
	return true
}

// Near reports whether at most distance elements are in one of r and s only.
func Near(r, s []uint32, distance int) bool {
	// |r △ s| = |r| − |s| + 2 |s \ r|
	return Lacks(r, s, (min(distance, len(r)+len(s))-len(r)+len(s))>>1)
}

// Shared returns the number of values that are in both ascending lists.
func Shared(a, b []uint32) (n int) {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(b) > gallopRatio*len(a) {
		for _, v := range a {
			b = b[Gallop(b, v):]
			if len(b) > 0 && b[0] == v {
				n++
			}
		}
		return n
	}
	// A merge without branches: both move on at a match.
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		x, y := uint64(a[i]), uint64(b[j])
		stepA, stepB := int(1-(y-x)>>63), int(1-(x-y)>>63)
		i, j, n = i+stepA, j+stepB, n+stepA&stepB
	}
	return n
}

// AppendDifference appends the elements of s that r lacks.
func AppendDifference(dst, s, r []uint32) []uint32 {
	for _, e := range s {
		for len(r) > 0 && r[0] < e {
			r = r[1:]
		}
		if len(r) == 0 || r[0] != e {
			dst = append(dst, e)
		}
	}
	return dst
}

// Intersect returns, in dst, the values that are in both ascending lists. The
// length of dst is at least that of a, and dst may be a itself.
func Intersect(dst, a, b []uint32) []uint32 {
	n := 0
	if len(a) > gallopRatio*len(b) {
		a, b = b, a // each value is still written at or before its place in the old a
	}
	if len(b) > gallopRatio*len(a) {
		for _, v := range a {
			b = b[Gallop(b, v):]
			if len(b) > 0 && b[0] == v {
				dst[n] = v
				n++
			}
		}
		return dst[:n]
	}
	// A merge whose one branch, on a match, is mostly predictable.
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		if x == y {
			dst[n] = x
			n++
		}
		i += int(1 - (uint64(y)-uint64(x))>>63)
		j += int(1 - (uint64(x)-uint64(y))>>63)
	}
	return dst[:n]
}

// Gallop returns the first position in an ascending list whose value is at least
// v. It is fastest when that is near the start.
func Gallop(list []uint32, v uint32) int {
	low, step := 0, 8
	for ; low+step < len(list) && list[low+step] < v; step *= 2 {
		low += step
	}
	for size := min(step, len(list)-low); size > 0; size /= 2 {
		less := int((uint64(list[low+size/2]) - uint64(v)) >> 63)
		low += -less & (size - size/2)
	}
	return low
}
