package index

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/simd"
)

// A Question is what a row must be to the query.
type Question int

// The questions.
const (
	Subsets Question = iota
	Supersets
	Equals
)

// An Answer gathers the rows that a query finds.
type Answer struct {
	List  bool // append them to Rows
	Rows  []int
	Count int
}

func (a *Answer) add(row uint32) {
	a.Count++
	if a.List {
		a.Rows = append(a.Rows, int(row))
	}
}

// addWord adds the rows that a bitmap's word i marks.
func (a *Answer) addWord(i int, word uint64) {
	a.Count += bits.OnesCount64(word)
	if a.List {
		rows := a.Rows
		for ; word != 0; word &= word - 1 {
			rows = append(rows, 64*i+bits.TrailingZeros64(word))
		}
		a.Rows = rows
	}
}

func (a *Answer) addList(l *list, alive bitmap) {
	a.Count += l.len()
	if !a.List {
		return
	}
	rows := slices.Grow(a.Rows, l.len())
	for _, row := range l.rows {
		if l.dead == 0 || alive.has(row) {
			rows = append(rows, int(row))
		}
	}
	a.Rows = rows
}

// Ask answers a question about a set of codes that are all in use.
func (x *Index) Ask(question Question, set []uint32, a *Answer) {
	switch {
	case question != Supersets:
		x.subsets(set, question == Equals, a)
	case len(set) == 0 && !a.List:
		a.Count = x.count
	case len(set) == 0:
		for i, word := range x.alive {
			a.addWord(i, word)
		}
	case len(set) == 1:
		a.addList(&x.elements[set[0]].holders, x.alive)
	default:
		x.supersets(set, a)
	}
}

func (x *Index) subsets(set []uint32, onlyEqual bool, a *Answer) {
	if !onlyEqual || len(set) == 0 {
		a.addList(&x.empty, x.alive)
	}
	sig := signature(set)
	for _, code := range set {
		l := &x.elements[code].pivoted
		for i, other := range l.sigs {
			if other&^sig != 0 || onlyEqual && other != sig {
				continue
			}
			row := x.rows[l.rows[i]].set
			if x.alive.has(l.rows[i]) && (!onlyEqual || len(row) == len(set)) && simd.Subset(row, set) {
				a.add(l.rows[i])
			}
		}
	}
}

func (x *Index) supersets(set []uint32, a *Answer) {
	rarest := &x.elements[x.rarest(set)].holders
	words := len(x.alive) // how far all bitmaps reach
	for _, code := range set {
		words = min(words, len(x.elements[code].bits))
	}
	if words > 0 && words < 2*rarest.len() {
		x.intersectBitmaps(set, words, a)
		return
	}
	sig := signature(set)
	for i, other := range rarest.sigs {
		if sig&^other == 0 && x.holdsAll(rarest.rows[i], set, rarest) {
			a.add(rarest.rows[i])
		}
	}
}

// holdsAll reports whether a row from the list known holds a set. Bitmaps spare it
// a look at the row.
func (x *Index) holdsAll(row uint32, set []uint32, known *list) bool {
	for _, code := range set {
		switch e := &x.elements[code]; {
		case &e.holders == known: // another element's bitmap will tell if the row is removed
		case e.bits == nil:
			return x.alive.has(row) && simd.Subset(set, x.rows[row].set)
		case !e.bits.has(row):
			return false
		}
	}
	return true
}

func (x *Index) intersectBitmaps(set []uint32, words int, a *Answer) {
	var buf [256]uint64
	for first := 0; first < words; first += len(buf) {
		and := buf[:copy(buf[:], x.elements[set[0]].bits[first:words])]
		for _, code := range set[1:] {
			for i, word := range x.elements[code].bits[first:][:len(and)] {
				and[i] &= word
			}
		}
		for i, word := range and {
			if word != 0 {
				a.addWord(first+i, word)
			}
		}
	}
}
