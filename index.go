package scjoin

import (
	"iter"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// Element is what an Index can hold: text, which is trimmed and compared in Unicode
// NFC, or integers of any type.
type Element interface{ string | sets.Integer }

// An Index answers containment questions about one set at a time. It is safe for
// concurrent use: queries run side by side, and Add and Remove wait for those that
// are under way. The zero value is an empty index.
//
// A query's order and repeats do not count. An element that no row has rules out
// supersets and equals, and does not matter for subsets. The calls that list rows
// append them to dst in no set order, and allocate nothing if dst has room.
//
// Once a fifth of its rows have been removed, it is built anew in the background, while queries and changes go on.
type Index[E Element] struct {
	// A change holds both locks, and a query holds mu. What is long but changes nothing that a query
	// reads holds only writing, so that queries never wait for it.
	writing sync.Mutex
	mu      sync.RWMutex

	renewal  *renewal[E] // the one that is under way
	folding  rel.Folding
	metadata string
	next     int // the number of the next row
	contents[E]
}

// contents is what is built anew. A row has a slot in it.
type contents[E Element] struct {
	codes    map[E]uint32
	elements []E      // by code
	free     []uint32 // the codes that no row uses any more
	rows     index.Index
	rowNames
	slots map[string]int // by ID; nil until it is needed
}

// rowNames has the numbers or the IDs of the rows, by slot. They never change, so a copy is a snapshot.
type rowNames struct {
	numbers []int // ascending
	ids     []string
}

// NewIndex returns an index of rows, numbered from 0. It keeps no reference to them.
// Queries are faster than if the rows were added one by one, as it knows which
// elements are rare.
func NewIndex[E Element](rows [][]E) *Index[E] {
	x := new(Index[E])
	for _, set := range rows {
		x.store(set)
	}
	x.rows.File()
	return x
}

// store gives a set the next number.
func (x *Index[E]) store(set []E) int {
	x.rows.Store(x.encode(set))
	x.numbers = append(x.numbers, x.next)
	x.next++
	return x.next - 1
}

func (x *Index[E]) canonical(e E) E {
	if text, ok := any(&e).(*string); ok {
		*text = rel.Normalize(*text, x.folding)
	}
	return e
}

// encode returns the codes of a set, and gives new elements theirs.
func (x *Index[E]) encode(set []E) []uint32 {
	codes := make([]uint32, len(set))
	for i, e := range set {
		codes[i] = x.codeOf(x.canonical(e))
	}
	return new(simd.Sorter).Set(codes)
}

func (c *contents[E]) codeOf(e E) uint32 {
	if c.codes == nil {
		c.codes = map[E]uint32{}
	}
	code, known := c.codes[e]
	switch last := len(c.free) - 1; {
	case known:
	case last >= 0:
		code, c.free = c.free[last], c.free[:last]
		c.codes[e], c.elements[code] = code, e
	default:
		code = uint32(len(c.elements))
		c.codes[e], c.elements = code, append(c.elements, e)
	}
	return code
}

// change does something to the rows, and adds at most one with so many elements. What could take long is done first.
func (x *Index[E]) change(size int, do func()) {
	x.writing.Lock()
	defer x.writing.Unlock()
	names, elements, useRoom := x.rowNames, slices.Grow(x.elements, size), x.rows.Room(size)
	if names.ids != nil {
		x.slotsByID()
		names.ids = slices.Grow(names.ids, 1)
	} else if names.numbers != nil {
		names.numbers = slices.Grow(names.numbers, 1)
	}
	x.mu.Lock()
	x.rowNames, x.elements = names, elements
	useRoom()
	do()
	x.mu.Unlock()
	x.renewIfDue()
}

// Add adds a row and returns its number. Numbers count up, and are never reused.
func (x *Index[E]) Add(set []E) (row int) {
	x.change(len(set), func() {
		row = x.store(set)
		x.rows.File()
	})
	return row
}

// Remove removes a row, and reports whether it was there.
func (x *Index[E]) Remove(row int) (wasThere bool) {
	x.change(0, func() {
		slot, isKnown := slices.BinarySearch(x.numbers, row)
		wasThere = isKnown && x.remove(slot)
	})
	return wasThere
}

func (x *Index[E]) remove(slot int) bool {
	wasThere := x.drop(slot)
	if wasThere && x.renewal != nil {
		x.renewal.removed = append(x.renewal.removed, slot)
		x.free = nil // the renewal may still read what these codes stood for
	}
	return wasThere
}

func (c *contents[E]) drop(slot int) bool {
	return c.rows.Remove(slot, func(unused uint32) {
		delete(c.codes, c.elements[unused])
		c.free = append(c.free, unused)
	})
}

// All yields each row's number and elements, in the order of the rows. The elements are in no
// set order, and the caller may keep them. The loop may add and remove rows.
func (x *Index[E]) All() iter.Seq2[int, []E] {
	return func(yield func(int, []E) bool) {
		for row, set := x.first(0); row >= 0 && yield(row, set); {
			row, set = x.first(row + 1)
		}
	}
}

// first returns the first row from one on, or -1.
func (x *Index[E]) first(from int) (row int, set []E) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	for slot, _ := slices.BinarySearch(x.numbers, from); slot < len(x.numbers); slot++ {
		if x.rows.Has(slot) {
			return x.numbers[slot], x.decode(slot)
		}
	}
	return -1, nil
}

// decode returns the elements of a slot's set.
func (x *Index[E]) decode(slot int) []E {
	set := make([]E, len(x.rows.Set(slot)))
	for i, code := range x.rows.Set(slot) {
		set[i] = x.elements[code]
	}
	return set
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

func (x *Index[E]) ask(question index.Question, set []E, answer index.Answer) (index.Answer, rowNames) {
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	x.mu.RLock()
	defer x.mu.RUnlock()
	s.codes = s.codes[:0]
	for _, e := range set {
		if code, known := x.codes[x.canonical(e)]; known {
			s.codes = append(s.codes, code)
		} else if question != index.Subsets {
			return answer, x.rowNames
		}
	}
	x.rows.Ask(question, s.sorter.Set(s.codes), &answer)
	return answer, x.rowNames
}

func (x *Index[E]) list(question index.Question, dst []int, set []E) []int {
	answer, names := x.ask(question, set, index.Answer{List: true, Rows: dst})
	if n := len(names.numbers); n > 0 && names.numbers[n-1] != n-1 { // otherwise slots are numbers
		for i, slot := range answer.Rows[len(dst):] {
			answer.Rows[len(dst)+i] = names.numbers[slot]
		}
	}
	return answer.Rows
}

func (x *Index[E]) count(question index.Question, set []E) int {
	answer, _ := x.ask(question, set, index.Answer{})
	return answer.Count
}

// Subsets appends the rows that are subsets of set.
func (x *Index[E]) Subsets(dst []int, set []E) []int {
	return x.list(index.Subsets, dst, set)
}

// Supersets appends the rows that are supersets of set.
func (x *Index[E]) Supersets(dst []int, set []E) []int {
	return x.list(index.Supersets, dst, set)
}

// Equals appends the rows that equal set.
func (x *Index[E]) Equals(dst []int, set []E) []int {
	return x.list(index.Equals, dst, set)
}

// CountSubsets returns the number of rows that are subsets of set.
func (x *Index[E]) CountSubsets(set []E) int { return x.count(index.Subsets, set) }

// CountSupersets returns the number of rows that are supersets of set.
func (x *Index[E]) CountSupersets(set []E) int {
	return x.count(index.Supersets, set)
}

// CountEquals returns the number of rows that equal set.
func (x *Index[E]) CountEquals(set []E) int { return x.count(index.Equals, set) }
