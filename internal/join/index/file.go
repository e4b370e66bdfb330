package index

import (
	"encoding/binary"
	"math"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
)

// removed stands for the size of a row that is no longer there.
const removed = math.MaxUint32

// Next returns the first row from one on with its set, or -1.
func (x *Index) Next(from int) (int, []uint32) {
	for ; from < len(x.rows); from++ {
		if x.alive.has(uint32(from)) {
			return from, x.rows[from].set
		}
	}
	return -1, nil
}

// Uses reports whether a row has a code.
func (x *Index) Uses(code uint32) bool { return x.elements[code].holders.len() > 0 }

// Encode appends the number of rows, each row's size and pivot, and then each row's codes. All
// have 32 bits, little-endian.
func (x *Index) Encode(dst []byte) []byte {
	put := func(n uint32) { dst = binary.LittleEndian.AppendUint32(dst, n) }
	put(uint32(len(x.rows)))
	for number, r := range x.rows {
		if x.alive.has(uint32(number)) {
			put(uint32(len(r.set)))
		} else {
			put(removed)
		}
		put(r.pivot)
	}
	for _, r := range x.rows {
		for _, code := range r.set {
			put(code)
		}
	}
	return dst
}

// Decode fills an empty index with rows of so many codes, and reports whether they were sound.
// Its lists are parts of a few large arrays, which is why it is faster than storing each row.
func (x *Index) Decode(data []byte, codes int) bool {
	if len(data) < 4 || len(data)%4 != 0 {
		return false
	}
	words := mem.Unset[uint32](len(data) / 4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[4*i:])
	}
	rows := int(words[0])
	if rows > (len(words)-1)/2 {
		return false
	}
	heads, elems := words[1:1+2*rows], words[1+2*rows:]
	x.rows, x.filed = mem.Make[row](rows), rows
	x.elements = mem.Make[element](codes)
	holders := rel.Flat{Offsets: mem.Unset[int](rows + 1)[:0], Elems: elems}
	pivots := rel.Flat{Offsets: mem.Unset[int](rows + 1)[:0], Elems: mem.Unset[uint32](rows)[:0]}
	holders.Offsets, pivots.Offsets = append(holders.Offsets, 0), append(pivots.Offsets, 0)
	sigs, used := mem.Unset[uint64](rows), 0
	for number := range x.rows {
		if size, pivot := heads[2*number], heads[2*number+1]; size != removed {
			if int64(size) > int64(len(elems)-used) {
				return false
			}
			set := elems[used : used+int(size) : used+int(size)]
			if !isSound(set, pivot, codes) {
				return false
			}
			x.rows[number] = row{set, pivot}
			sigs[number] = signature(set)
			used += len(set)
			x.alive.set(number)
			x.count++
			if size == 0 {
				x.empty.add(number, 0)
			} else {
				pivots.Elems = append(pivots.Elems, pivot)
			}
		}
		holders.Offsets = append(holders.Offsets, used)
		pivots.EndRow()
	}
	if used != len(elems) {
		return false
	}
	x.fillLists(&holders, sigs, func(e *element) *list { return &e.holders })
	x.fillLists(&pivots, sigs, func(e *element) *list { return &e.pivoted })
	for i := range x.elements {
		if e := &x.elements[i]; deservesBitmap(e.holders.len(), rows) {
			e.bits = make(bitmap, e.holders.rows[len(e.holders.rows)-1]/64+1)
			for _, holder := range e.holders.rows {
				e.bits[holder/64] |= 1 << (holder % 64)
			}
		}
	}
	return true
}

// isSound reports whether a set ascends below a bound, and has its pivot.
func isSound(set []uint32, pivot uint32, bound int) bool {
	last, hasPivot := int64(-1), len(set) == 0
	for _, code := range set {
		if int64(code) <= last {
			return false
		}
		last, hasPivot = int64(code), hasPivot || code == pivot
	}
	return hasPivot && last < int64(bound)
}

// fillLists gives each element the list of the rows that have it in some sets.
func (x *Index) fillLists(sets *rel.Flat, sigsByRow []uint64, listOf func(*element) *list) {
	byElement := sets.Invert(len(x.elements))
	sigs := mem.Unset[uint64](len(byElement.Elems))
	parts := min(par.Threads(0), 1+len(sigs)>>16)
	par.Do(parts, func(part int) {
		for i, end := par.Span(len(sigs), parts, part); i < end; i++ {
			sigs[i] = sigsByRow[byElement.Elems[i]]
		}
	})
	for code := range x.elements {
		from, to := byElement.Offsets[code], byElement.Offsets[code+1]
		*listOf(&x.elements[code]) = list{rows: byElement.Elems[from:to:to], sigs: sigs[from:to:to]}
	}
}
