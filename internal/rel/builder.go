package rel

import (
	"strconv"

	"github.com/scjoin/scjoin/internal/simd"
)

// A Builder codes elements and collects them into sets. Each goroutine needs its
// own; they may share a Dict.
type Builder struct {
	Flat
	Bounds // of the sets that EndSet has ended
	dict   *Dict
	sorter simd.Sorter
}

// View returns the sets as a relation that shares b's memory.
func (b *Builder) View() *Relation { return Bounded(b.Flat, b.dict, b.Bounds) }

// Take returns the sets as a relation, and leaves b empty.
func (b *Builder) Take() *Relation {
	r := b.View()
	b.Flat, b.Bounds = Flat{}, Bounds{}
	return r
}

// UseDict sets the dictionary for the elements that follow.
func (b *Builder) UseDict(d *Dict) { b.dict = d }

// Dict returns the dictionary in use.
func (b *Builder) Dict() *Dict { return b.dict }

// Add adds an element to the current set. It keeps no reference to text.
func (b *Builder) Add(text []byte) { b.Elems = append(b.Elems, b.dict.CodeBytes(text)) }

// AddString is Add for a string.
func (b *Builder) AddString(text string) { b.Add(asBytes(text)) }

// An Integer is any of Go's integer types.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// AddInts adds the elements that are the decimal text of values.
func AddInts[T Integer](b *Builder, values []T) {
	for _, v := range values {
		if uint64(v) < FirstText {
			b.Elems = append(b.Elems, uint32(v))
		} else {
			var digits [20]byte
			b.AddString(string(appendInt(digits[:0], v)))
		}
	}
}

// appendInt appends the decimal text of v.
func appendInt[T Integer](dst []byte, v T) []byte {
	if v < 0 {
		return strconv.AppendInt(dst, int64(v), 10)
	}
	return strconv.AppendUint(dst, uint64(v), 10)
}

// Tidy sorts the current set, drops its repeats and returns its size.
func (b *Builder) Tidy() int {
	set := b.Pending()
	size := len(b.sorter.Set(set))
	b.Elems = b.Elems[:len(b.Elems)-len(set)+size]
	return size
}

// EndSet tidies the current set and makes it a row.
func (b *Builder) EndSet() {
	size := b.Tidy()
	b.Include(b.Elems[len(b.Elems)-size:])
	b.EndRow()
}

// AddSet makes a row of some codes, which it reorders. No set may be under way.
func (b *Builder) AddSet(codes []uint32) {
	set := b.sorter.Set(codes)
	b.Include(set)
	b.Append(set)
}

// AddSets is AddSet for many, which end at some offsets in codes.
func (b *Builder) AddSets(codes []uint32, ends []int) {
	if len(b.Offsets) == 0 {
		b.Offsets = append(b.Offsets, 0)
	}
	first := b.Len()
	b.Elems, b.Offsets = b.sorter.AppendSets(b.Elems, b.Offsets, codes, ends)
	for row := first; row < b.Len(); row++ {
		b.Include(b.Row(uint32(row)))
	}
}

// Reopen makes the last row the current set again.
func (b *Builder) Reopen() { b.Offsets = b.Offsets[:len(b.Offsets)-1] }
