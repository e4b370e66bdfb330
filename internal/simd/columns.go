package simd

import "math/bits"

// TileRows is the number of rows that one Column describes.
const TileRows = 512

// A Column holds one bit for each row of a tile.
type Column [TileRows / 64]uint64

// Fill sets the bits of the first n rows and clears the others.
func (c *Column) Fill(n int) {
	for i := range c {
		c[i] = 1<<min(max(n-64*i, 0), 64) - 1
	}
}

// Count returns the number of rows whose bit is set.
func (c *Column) Count() (n int) {
	for _, word := range c {
		n += bits.OnesCount64(word)
	}
	return n
}

// setAnd stores a AND b in c and reports whether any bit is left.
func (c *Column) setAnd(a, b *Column) bool {
	w0, w1, w2, w3 := a[0]&b[0], a[1]&b[1], a[2]&b[2], a[3]&b[3]
	w4, w5, w6, w7 := a[4]&b[4], a[5]&b[5], a[6]&b[6], a[7]&b[7]
	c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7] = w0, w1, w2, w3, w4, w5, w6, w7
	return w0|w1|w2|w3|w4|w5|w6|w7 != 0
}

// A Plane is one 64-bit word of every row of a tile, turned on its side: column b
// holds bit b of each row. The last column marks the rows that exist, so that
// "the lowest set bit of zero" selects a column that changes nothing.
type Plane [65]Column

// Load fills p with words[row*stride] of each row. There are at most TileRows rows.
func (p *Plane) Load(words []uint64, stride int, rows []uint32) {
	for i, row := range rows {
		p[i&63][i>>6&7] = words[int(row)*stride]
	}
	p[64].Fill(len(rows))
	transpose(p, (len(rows)+63)/64)
}

// transposeGo transposes the 64×64 bit matrix in each of the first lanes of p, by
// swapping ever smaller off-diagonal blocks.
func transposeGo(p *Plane, lanes int) {
	for lane := range min(lanes, len(Column{})) {
		mask := uint64(1<<32 - 1)
		for j := 32; j != 0; j, mask = j/2, mask^mask<<(j/2) {
			for k := 0; k < 64; k = (k + j + 1) &^ j {
				a, b := &p[k&63][lane], &p[(k+j)&63][lane]
				swap := (*a>>(j&63) ^ *b) & mask
				*a ^= swap << (j & 63)
				*b ^= swap
			}
		}
	}
}

// Sieve finds, for each signature of len(planes) words in sigs, the rows whose
// signature covers it. For those with any, it stores the signature's number in
// which and the rows in masks, and it returns how many it stored.
func Sieve(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	n := len(sigs) / len(planes)
	return sieve(planes, sigs[:n*len(planes)], which[:n], masks[:n])
}

func sieveGo(planes []Plane, sigs []uint64, which []uint32, masks []Column) int {
	return sieveBy((*Plane).narrow, planes, sigs, which, masks)
}

// sieveBy is Sieve with some version of narrow, which gets no word that is zero.
func sieveBy(
	narrow func(*Plane, *Column, uint64) bool, planes []Plane, sigs []uint64, which []uint32, masks []Column,
) (found int) {
signatures:
	for i := range which {
		mask := &masks[found]
		*mask = planes[0][64]
		for w, word := range sigs[i*len(planes):][:len(planes)] {
			if word != 0 && !narrow(&planes[w], mask, word) {
				continue signatures
			}
		}
		which[found] = uint32(i)
		found++
	}
	return found
}

// narrow ANDs the columns that word selects into mask, in registers.
func (p *Plane) narrow(mask *Column, word uint64) bool {
	w0, w1, w2, w3, w4, w5, w6, w7 := mask[0], mask[1], mask[2], mask[3], mask[4], mask[5], mask[6], mask[7]
	for ; word != 0; word &= word - 1 {
		c := &p[bits.TrailingZeros64(word)&63]
		w0, w1, w2, w3 = w0&c[0], w1&c[1], w2&c[2], w3&c[3]
		w4, w5, w6, w7 = w4&c[4], w5&c[5], w6&c[6], w7&c[7]
	}
	mask[0], mask[1], mask[2], mask[3], mask[4], mask[5], mask[6], mask[7] = w0, w1, w2, w3, w4, w5, w6, w7
	return w0|w1|w2|w3|w4|w5|w6|w7 != 0
}

// Descend sets stack[i+1] to stack[i] AND columns[path[i]] for each i in turn,
// until a result is empty. It returns the number of results that were not.
// Every step of path must be an index of columns: the vector kernels do not check.
func Descend(stack, columns []Column, path []uint32) int {
	return descend(stack[:len(path)+1], columns, path)
}

func descendGo(stack, columns []Column, path []uint32) int {
	for i, c := range path {
		if !stack[i+1].setAnd(&stack[i], &columns[c]) {
			return i
		}
	}
	return len(path)
}

// A RowBuffer has room for a tile's rows and for a vector store past them.
type RowBuffer [TileRows + 16]uint32

// Expand returns, in buf, the rows whose bit is set in mask. The mask must have
// no bit past the last row.
func Expand(buf *RowBuffer, mask *Column, rows []uint32) []uint32 {
	return buf[:expand(buf, mask, rows)]
}

func expandGo(buf *RowBuffer, mask *Column, rows []uint32) (n int) {
	for i, word := range mask {
		for ; word != 0; word &= word - 1 {
			buf[n] = rows[64*i+bits.TrailingZeros64(word)]
			n++
		}
	}
	return n
}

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
