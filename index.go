package scjoin

import (
	"sync"

	"github.com/scjoin/scjoin/internal/join/index"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/simd"
	"github.com/scjoin/scjoin/sets"
)

// Element is what an Index can hold: text, which is trimmed and compared in Unicode
// NFC, or integers of any type.
type Element interface{ string | sets.Integer }

// An Index answers containment questions about one set at a time. It is safe for
// concurrent use: queries run side by side, and Add and Remove wait for them.
// The zero value is an empty index.
//
// A query's order and repeats do not count. An element that no row has rules out
// supersets and equals, and does not matter for subsets. The calls that list rows
// append them to dst in no set order, and allocate nothing if dst has room.
type Index[E Element] struct {
	mu       sync.RWMutex
	codes    map[E]uint32
	elements []E      // by code
	free     []uint32 // the codes that no row uses any more
	rows     index.Index
}

// NewIndex returns an index of rows, numbered from 0. It keeps no reference to them.
// Queries are faster than if the rows were added one by one, as it knows which
// elements are rare.
func NewIndex[E Element](rows [][]E) *Index[E] {
	x := new(Index[E])
	for _, set := range rows {
		x.rows.Store(x.encode(set))
	}
	x.rows.File()
	return x
}

func canonical[E Element](e E) E {
	if text, ok := any(&e).(*string); ok {
		*text = rel.Normalize(*text, false)
	}
	return e
}

// encode returns the codes of a set, and gives new elements theirs.
func (x *Index[E]) encode(set []E) []uint32 {
	if x.codes == nil {
		x.codes = map[E]uint32{}
	}
	codes := make([]uint32, len(set))
	for i, e := range set {
		e = canonical(e)
		code, known := x.codes[e]
		switch last := len(x.free) - 1; {
		case known:
		case last >= 0:
			code, x.free = x.free[last], x.free[:last]
			x.codes[e], x.elements[code] = code, e
		default:
			code = uint32(len(x.elements))
			x.codes[e], x.elements = code, append(x.elements, e)
		}
		codes[i] = code
	}
	return new(simd.Sorter).Set(codes)
}

// Add adds a row and returns its number. Numbers count up, and are never reused.
func (x *Index[E]) Add(set []E) int {
	x.mu.Lock()
	defer x.mu.Unlock()
	defer x.rows.File()
	return x.rows.Store(x.encode(set))
}

// Remove removes a row, and reports whether it was there.
func (x *Index[E]) Remove(row int) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.rows.Remove(row, func(unused uint32) {
		delete(x.codes, x.elements[unused])
		x.free = append(x.free, unused)
	})
}

// Len returns the number of rows.
func (x *Index[E]) Len() int {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.rows.Len()
}

// A scratch is the memory that a query borrows.
type scratch struct {
	codes  []uint32
	sorter simd.Sorter
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (x *Index[E]) ask(question index.Question, set []E, answer index.Answer) index.Answer {
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	x.mu.RLock()
	defer x.mu.RUnlock()
	s.codes = s.codes[:0]
	for _, e := range set {
		if code, known := x.codes[canonical(e)]; known {
			s.codes = append(s.codes, code)
		} else if question != index.Subsets {
			return answer
		}
	}
	x.rows.Ask(question, s.sorter.Set(s.codes), &answer)
	return answer
}

// Subsets appends the rows that are subsets of set.
func (x *Index[E]) Subsets(dst []int, set []E) []int {
	return x.ask(index.Subsets, set, index.Answer{List: true, Rows: dst}).Rows
}

// Supersets appends the rows that are supersets of set.
func (x *Index[E]) Supersets(dst []int, set []E) []int {
	return x.ask(index.Supersets, set, index.Answer{List: true, Rows: dst}).Rows
}

// Equals appends the rows that equal set.
func (x *Index[E]) Equals(dst []int, set []E) []int {
	return x.ask(index.Equals, set, index.Answer{List: true, Rows: dst}).Rows
}

// CountSubsets returns the number of rows that are subsets of set.
func (x *Index[E]) CountSubsets(set []E) int { return x.ask(index.Subsets, set, index.Answer{}).Count }

// CountSupersets returns the number of rows that are supersets of set.
func (x *Index[E]) CountSupersets(set []E) int {
	return x.ask(index.Supersets, set, index.Answer{}).Count
}

// CountEquals returns the number of rows that equal set.
func (x *Index[E]) CountEquals(set []E) int { return x.ask(index.Equals, set, index.Answer{}).Count }

// HasSubset reports whether any row is a subset of set. It stops at the first.
func (x *Index[E]) HasSubset(set []E) bool {
	return x.ask(index.Subsets, set, index.Answer{First: true}).Count > 0
}

// HasSuperset reports whether any row is a superset of set. It stops at the first.
func (x *Index[E]) HasSuperset(set []E) bool {
	return x.ask(index.Supersets, set, index.Answer{First: true}).Count > 0
}

// HasEqual reports whether any row equals set. It stops at the first.
func (x *Index[E]) HasEqual(set []E) bool {
	return x.ask(index.Equals, set, index.Answer{First: true}).Count > 0
}
