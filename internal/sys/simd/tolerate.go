package simd

import "math/bits"

// SpareColumns is how many columns MarkRow needs for the elements that have none. With only
// one, each store to it would wait for the last.
const SpareColumns = 8

// MarkRow sets bit i in the column of each element, which is zero if it has none.
// It is not inlined, so that the loop has the registers to itself.
//
//go:noinline
func MarkRow(columns []Column, columnOf, elements []uint32, i int) {
	word, bit := i/64&7, uint64(1)<<(i&63)
	for k, e := range elements {
		column := uint64(columnOf[e])
		spare := uint64(k) % SpareColumns & ((column - 1) >> 32) // zero unless column is
		columns[column|spare][word] |= bit
	}
}

// Remove clears the bits that another column has.
func (c *Column) Remove(other *Column) {
	for i, word := range other {
		c[i] &^= word
	}
}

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
