package engine

import (
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// Above returns the stage that keeps the pairs in which the number of r is above that of s.
//
// It splits a large block at a middle number. The higher rows of R and the lower ones of S then make a block
// that passes whole, and the opposite block fails whole. So n rows take about n log n steps, not n² tests.
func Above(ofR, ofS []uint32) func(sets.Sink) sets.Sink {
	return func(next sets.Sink) sets.Sink {
		f := &above{ofR: ofR, ofS: ofS, next: next}
		return func(b sets.Block) bool { return f.cut(b.R, b.S) }
	}
}

type above struct {
	ofR, ofS []uint32
	next     sets.Sink
	kept     []uint32
	stack    []uint32 // the rows of the halves that are under way
}

// fewRows on one side are not worth splitting.
const fewRows = 8

func (f *above) cut(r, s []uint32) bool {
	if min(len(r), len(s)) <= fewRows {
		return f.testEach(r, s)
	}
	least, most := spanOf(s, f.ofS)
	if least == most {
		return f.emit(f.rowsAbove(r, least), s)
	}
	middle, before := least+(most-least)/2, len(f.stack)
	lowR, highR := f.split(r, f.ofR, middle)
	lowS, highS := f.split(s, f.ofS, middle)
	goesOn := f.emit(highR, lowS) && f.cut(lowR, lowS) && f.cut(highR, highS)
	f.stack = f.stack[:before]
	return goesOn
}

func spanOf(rows, numbers []uint32) (least, most uint32) {
	least = numbers[rows[0]]
	for _, row := range rows {
		least, most = min(least, numbers[row]), max(most, numbers[row])
	}
	return least, most
}

// split returns the rows whose number is at most a middle one, and the others. Both keep their order.
func (f *above) split(rows, numbers []uint32, middle uint32) (low, high []uint32) {
	start := len(f.stack)
	f.stack = slices.Grow(f.stack, 2*len(rows))[:start+2*len(rows)]
	low, high = f.stack[start:start], f.stack[start+len(rows):start+len(rows)]
	for _, row := range rows {
		if numbers[row] <= middle {
			low = append(low, row)
		} else {
			high = append(high, row)
		}
	}
	return low, high
}

// testEach takes a row of the shorter side at a time.
func (f *above) testEach(r, s []uint32) bool {
	if len(s) <= len(r) {
		for i, row := range s {
			if !f.emit(f.rowsAbove(r, f.ofS[row]), s[i:i+1]) {
				return false
			}
		}
		return true
	}
	for i, row := range r {
		f.kept = slices.DeleteFunc(append(f.kept[:0], s...), func(s uint32) bool { return f.ofS[s] >= f.ofR[row] })
		if !f.emit(r[i:i+1], f.kept) {
			return false
		}
	}
	return true
}

// rowsAbove returns those of R whose number is above a bound. They are valid until the next call.
func (f *above) rowsAbove(r []uint32, bound uint32) []uint32 {
	f.kept = sys.Resize(f.kept, len(r))
	kept, numbers, n := f.kept, f.ofR, 0
	for _, row := range r {
		kept[n] = row
		n += int((uint64(bound) - uint64(numbers[row])) >> 63) // a branch here would be a guess
	}
	return kept[:n]
}

func (f *above) emit(r, s []uint32) bool {
	return len(r) == 0 || len(s) == 0 || f.next(sets.Block{R: r, S: s})
}
