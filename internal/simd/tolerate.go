package simd

import "math/bits"

// Tolerate keeps in alive the rows that are missing from at most slack of the columns on a
// path, and reports whether any are left. Every step of path must be an index of columns:
// the vector kernel does not check.
func Tolerate(alive *Column, columns []Column, path []uint32, slack int) bool {
	return tolerate(alive, columns, path, slack)
}

// tolerateGo counts each row's misses in binary, with one word for each digit of 64 rows.
// The counters start so that one miss too many overflows them.
func tolerateGo(alive *Column, columns []Column, path []uint32, slack int) bool {
	var (
		buffer [bits.UintSize]uint64
		left   uint64
	)
	digits := buffer[:bits.Len(uint(slack))]
	for w, rows := range alive {
		for d := range digits {
			digits[d] = uint64(slack>>d&1) - 1
		}
		for i := 0; i < len(path) && rows != 0; i++ {
			carry := ^columns[path[i]][w]
			for d, digit := range digits {
				digits[d], carry = digit^carry, digit&carry
			}
			rows &^= carry
		}
		alive[w] = rows
		left |= rows
	}
	return left != 0
}
