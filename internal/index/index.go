// Package index is scjoin.Index on coded elements, without the locking.
//
// For supersets, each element lists the rows that hold it, and a common element
// also has them as a bitmap. For subsets, each row is filed under its rarest
// element: a query need only look under its own elements. For near subsets it is
// also filed under its next rarest. Every list carries the rows' signatures, so
// that few sets are read.
package index

import (
	"slices"

	"github.com/scjoin/scjoin/internal/join/near"
)

// An Index holds sets of small codes. The zero value is empty.
type Index struct {
	rows     []row
	alive    bitmap
	count    int
	filed    int // rows below this have their prefix
	removals int
	elements []element
	empty    list                 // the rows without elements
	short    [prefixSize][]uint32 // by size: the rows that have fewer elements than a prefix, also removed ones
	shelf    near.Shelf
}

// prefixSize is under how many of its elements a row is filed.
const prefixSize = 4

// A row never changes once it is filed.
type row struct {
	set    []uint32
	prefix [prefixSize]uint32 // its rarest elements, from the rarest on
}

func (r *row) filedUnder() []uint32 { return r.prefix[:min(len(r.set), prefixSize)] }

type element struct {
	holders list
	bits    bitmap // of the holders; nil unless they are many
	pivoted list   // the rows whose prefix starts with it
	early   list   // the other rows that have it in their prefix
}

// Store adds a set, which it keeps, and returns its row. File must follow before
// any other call.
func (x *Index) Store(set []uint32) int {
	number, sig := len(x.rows), signature(set)
	x.rows, x.count = append(x.rows, row{set: set}), x.count+1
	x.alive.set(number)
	x.listBySize(number)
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

func (x *Index) listBySize(number int) {
	size := len(x.rows[number].set)
	x.shelf.Add(size)
	if size < prefixSize {
		x.short[size] = append(x.short[size], uint32(number))
	}
}

// File puts each row stored since the last call under its rarest elements.
func (x *Index) File() {
	for ; x.filed < len(x.rows); x.filed++ {
		r := &x.rows[x.filed]
		x.choosePrefix(r)
		sig := signature(r.set)
		x.eachFile(r, func(l *list) { l.add(x.filed, sig) })
	}
}

func (x *Index) choosePrefix(r *row) {
	chosen := r.prefix[:0]
	for _, code := range r.set {
		at := len(chosen)
		for at > 0 && x.compareRarity(code, chosen[at-1]) < 0 {
			at--
		}
		if at < prefixSize {
			chosen = slices.Insert(chosen[:min(len(chosen), prefixSize-1)], at, code)
		}
	}
}

func (x *Index) eachFile(r *row, do func(*list)) {
	if len(r.set) == 0 {
		do(&x.empty)
		return
	}
	do(&x.elements[r.prefix[0]].pivoted)
	for _, code := range r.filedUnder()[1:] {
		do(&x.elements[code].early)
	}
}

func (x *Index) rarest(set []uint32) uint32 { return slices.MinFunc(set, x.compareRarity) }

func (x *Index) compareRarity(a, b uint32) int {
	return x.elements[a].holders.len() - x.elements[b].holders.len()
}

// Remove removes a row, if it is there. It calls unused with each code that no
// other row has.
func (x *Index) Remove(number int, unused func(code uint32)) bool {
	if !x.Has(number) {
		return false
	}
	r := &x.rows[number]
	x.alive.unset(number)
	x.eachFile(r, func(l *list) { l.drop(x.alive) })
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
	x.removals++
	x.count--
	return true
}

// Len returns the number of rows.
func (x *Index) Len() int { return x.count }

// Has reports whether a row is there.
func (x *Index) Has(number int) bool {
	return number >= 0 && number < len(x.rows) && x.alive.has(uint32(number))
}

// Set returns that of a row, which the caller must not change.
func (x *Index) Set(number int) []uint32 { return x.rows[number].set }

// IsWasteful reports whether so many rows have been removed that a new index of the others is due.
func (x *Index) IsWasteful() bool {
	const livingForARemoved, few = 4, 64
	return x.removals > x.count/livingForARemoved+few
}

// A Snapshot has the rows of an index as they were at one moment. It is quick to make, and needs no lock.
type Snapshot struct {
	rows  []row
	alive bitmap
}

// Snapshot returns one of the present rows.
func (x *Index) Snapshot() Snapshot { return Snapshot{x.rows, slices.Clone(x.alive)} }

// Len counts the removed rows too.
func (s Snapshot) Len() int { return len(s.rows) }

// Set returns that of a row, unless it had been removed.
func (s Snapshot) Set(number int) (set []uint32, isThere bool) {
	return s.rows[number].set, s.alive.has(uint32(number))
}

// Room copies the large arrays that one more row would outgrow, while queries go on. What it returns puts the copies in place.
func (x *Index) Room(elements int) (use func()) {
	rows, byCode := slices.Grow(x.rows, 1), slices.Grow(x.elements, elements)
	return func() { x.rows, x.elements = rows, byCode }
}
