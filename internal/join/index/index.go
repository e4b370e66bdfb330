// Package index is scjoin.Index on coded elements, without the locking.
//
// For supersets, each element lists the rows that hold it, and a common element
// also has them as a bitmap. For subsets, each row is filed under its rarest
// element: a query need only look under its own elements. Every list carries the
// rows' signatures, so that few sets are read.
package index

import "slices"

// An Index holds sets of small codes. The zero value is empty.
type Index struct {
	rows     []row
	alive    bitmap
	count    int
	filed    int // rows below this have their pivot
	elements []element
	empty    list // the rows without elements
}

type row struct {
	set   []uint32
	pivot uint32
}

type element struct {
	holders list
	bits    bitmap // of the holders; nil unless they are many
	pivoted list
}

// A list is rows in ascending order. Removed rows stay until they are half of it.
type list struct {
	rows []uint32
	sigs []uint64
	dead int
}

func (l *list) len() int { return len(l.rows) - l.dead }

func (l *list) add(row int, sig uint64) {
	l.rows, l.sigs = append(l.rows, uint32(row)), append(l.sigs, sig)
}

// drop notes that one of the rows is no longer alive.
func (l *list) drop(alive bitmap) {
	l.dead++
	if 2*l.dead < len(l.rows) {
		return
	}
	var kept list
	for i, row := range l.rows {
		if alive.has(row) {
			kept.add(int(row), l.sigs[i])
		}
	}
	*l = kept
}

type bitmap []uint64

func (b bitmap) has(row uint32) bool { return int(row/64) < len(b) && b[row/64]>>(row%64)&1 != 0 }

func (b *bitmap) set(row int) {
	if missing := row/64 + 1 - len(*b); missing > 0 {
		*b = append(*b, make(bitmap, missing)...)
	}
	(*b)[row/64] |= 1 << (row % 64)
}

func (b bitmap) unset(row int) { b[row/64] &^= 1 << (row % 64) }

func signature(set []uint32) (sig uint64) {
	for _, e := range set {
		sig |= 1 << (e * 0x9e3779b1 >> 26)
	}
	return sig
}

// An element gets a bitmap when one row in dense holds it, so that the bitmap is no
// larger than its list. It loses it at a quarter of that.
const dense = 96

func deservesBitmap(holders, rows int) bool {
	const least = 16
	return dense*holders > rows && holders >= least
}

// Store adds a set, which it keeps, and returns its row. File must follow before
// any other call.
func (x *Index) Store(set []uint32) int {
	number, sig := len(x.rows), signature(set)
	x.rows, x.count = append(x.rows, row{set: set}), x.count+1
	x.alive.set(number)
	for _, code := range set {
		if missing := int(code) + 1 - len(x.elements); missing > 0 {
			x.elements = append(x.elements, make([]element, missing)...)
		}
		e := &x.elements[code]
		e.holders.add(number, sig)
		switch n := e.holders.len(); {
		case 4*dense*n < number:
			e.bits = nil
		case e.bits != nil:
			e.bits.set(number)
		case deservesBitmap(n, number):
			for _, holder := range e.holders.rows {
				if x.alive.has(holder) {
					e.bits.set(int(holder))
				}
			}
		}
	}
	return number
}

// File puts each row stored since the last call under its rarest element.
func (x *Index) File() {
	for ; x.filed < len(x.rows); x.filed++ {
		r := &x.rows[x.filed]
		if len(r.set) > 0 {
			r.pivot = x.rarest(r.set)
		}
		x.fileOf(r).add(x.filed, signature(r.set))
	}
}

func (x *Index) rarest(set []uint32) uint32 {
	return slices.MinFunc(set, x.compareRarity)
}

func (x *Index) compareRarity(a, b uint32) int {
	return x.elements[a].holders.len() - x.elements[b].holders.len()
}

func (x *Index) fileOf(r *row) *list {
	if len(r.set) == 0 {
		return &x.empty
	}
	return &x.elements[r.pivot].pivoted
}

// Remove removes a row, if it is there. It calls unused with each code that no
// other row has.
func (x *Index) Remove(number int, unused func(code uint32)) bool {
	if number < 0 || number >= len(x.rows) || !x.alive.has(uint32(number)) {
		return false
	}
	r := &x.rows[number]
	x.alive.unset(number)
	x.fileOf(r).drop(x.alive)
	for _, code := range r.set {
		e := &x.elements[code]
		e.holders.drop(x.alive)
		if e.holders.len() == 0 {
			*e = element{}
			unused(code)
		} else if e.bits != nil {
			e.bits.unset(number)
		}
	}
	*r, x.count = row{}, x.count-1
	return true
}

// Len returns the number of rows.
func (x *Index) Len() int { return x.count }
