package index

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Save gives a saved index the rows that are there, with their elements numbered anew from 0. It
// returns those rows, and the old code of each element.
func (x *Index) Save(to *Saved) (numbers []int, codes []uint32) {
	renamed := make([]uint32, len(x.elements))
	for code := range x.elements {
		if x.elements[code].holders.len() > 0 {
			renamed[code], codes = uint32(len(codes)), append(codes, uint32(code))
		}
	}
	for number := range x.rows {
		if !x.Has(number) {
			continue
		}
		r := &x.rows[number]
		for _, code := range r.set {
			to.Sets.Elems = append(sys.Grow(to.Sets.Elems, 1), renamed[code])
		}
		for _, code := range r.filedUnder() {
			to.Prefixes = append(to.Prefixes, renamed[code])
		}
		to.Sets.EndRow()
		numbers = append(numbers, number)
	}
	return numbers, codes
}

// Load fills an empty index with saved rows, and reports whether their prefixes are sound. Its lists are
// parts of a few large arrays, which is why it is faster than storing each row.
func (x *Index) Load(from *Saved) bool {
	sets, prefixes := &from.Sets, from.Prefixes
	if prefixes == nil { // as in version 1
		for number := range uint32(sets.Len()) {
			x.Store(slices.Clip(sets.Row(number)))
		}
		x.File()
		return true
	}
	n := sets.Len()
	x.rows, x.elements = sys.Make[row](n), sys.Make[element](len(from.Elements))
	x.count, x.filed = n, n
	sigs, isSound := sys.Unset[uint64](n), true
	var holders rel.Flat
	sys.Parallel(2, func(job int) {
		if job == 0 {
			holders = sets.Invert(len(x.elements))
		} else if isSound = x.loadRows(sets, prefixes, sigs); isSound {
			x.loadFiles(sigs)
		}
	})
	if !isSound {
		return false
	}
	x.fillLists(&holders, sigs, sys.Threads(0), func(e *element) *list { return &e.holders })
	sys.ParallelFor(sys.Threads(0), len(x.elements), func(_, code int) bool {
		if e := &x.elements[code]; deservesBitmap(e.holders.len(), n) {
			e.bits = make(bitmap, wordsFor(int(e.holders.rows[len(e.holders.rows)-1])))
			for _, holder := range e.holders.rows {
				e.bits[holder/64] |= 1 << (holder % 64)
			}
		}
		return true
	})
	return true
}

func (x *Index) loadRows(sets *rel.Flat, prefixes []uint32, sigs []uint64) (isSound bool) {
	for number := range x.rows {
		r := &x.rows[number]
		r.set = slices.Clip(sets.Row(uint32(number)))
		keys := r.filedUnder()
		if copy(keys, prefixes) < len(keys) {
			return false
		}
		prefixes = prefixes[len(keys):]
		for i, code := range keys {
			if slices.Contains(keys[:i], code) || !simd.Subset(keys[i:i+1], r.set) {
				return false
			}
		}
		sigs[number] = signature(r.set)
		x.alive.set(number)
		x.listBySize(number)
		if len(r.set) == 0 {
			x.empty.add(number, 0)
		}
	}
	return len(prefixes) == 0
}

// loadFiles puts each row under the elements of its prefix.
func (x *Index) loadFiles(sigs []uint64) {
	part := rel.Flat{Offsets: sys.Unset[int](len(x.rows) + 1), Elems: sys.Unset[uint32](len(x.rows) * (prefixSize - 1))}
	invert := func(from, to int) *rel.Flat {
		part.Reset()
		for i := range x.rows {
			keys := x.rows[i].filedUnder()
			part.Append(keys[min(from, len(keys)):min(to, len(keys))])
		}
		return new(part.Invert(len(x.elements)))
	}
	x.fillLists(invert(0, 1), sigs, 1, func(e *element) *list { return &e.pivoted })
	x.fillLists(invert(1, prefixSize), sigs, 1, func(e *element) *list { return &e.early })
}

// fillLists gives each element its list of rows.
func (x *Index) fillLists(byElement *rel.Flat, sigsByRow []uint64, threads int, listOf func(*element) *list) {
	sigs := sys.Unset[uint64](len(byElement.Elems))
	sys.Parallel(threads, func(part int) {
		for i, end := sys.NthPart(len(sigs), threads, part); i < end; i++ {
			sigs[i] = sigsByRow[byElement.Elems[i]]
		}
	})
	for code := range x.elements {
		from, to := byElement.Offsets[code], byElement.Offsets[code+1]
		*listOf(&x.elements[code]) = list{rows: byElement.Elems[from:to:to], sigs: sigs[from:to:to]}
	}
}
