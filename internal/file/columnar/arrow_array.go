package columnar

import (
	"io"
	"math"
	"slices"
	"sort"
	"unsafe"
)

// An array is one field's values in one batch.
type array struct {
	*field
	reader   *arrowReader
	len      int
	nulls    int64
	buffers  []*buffer // the validity bitmap comes first
	children []*array
}

// decode reads an integer in the file's byte order.
func (a *array) decode(b []byte, signed bool) int64 {
	if a.reader.bigEndian {
		var swapped [8]byte
		slices.Reverse(swapped[:copy(swapped[:], b)])
		return integer(swapped[:len(b)], signed)
	}
	return integer(b, signed)
}

// item returns entry i of a buffer of numbers or offsets.
func (a *array) item(buffer, i int) int64 {
	return a.decode(a.buffers[buffer].slice(int64(i)*int64(a.width), int64(a.width)), a.signed || a.layout != integers)
}

func (a *array) isNull(i int) bool {
	return a.layout == allNull || a.nulls > 0 && a.buffers[0].slice(int64(i/8), 1)[0]>>(i%8)&1 == 0
}

// span returns the range of a list's items, or of a text's bytes.
func (a *array) span(i int) (from, to int) {
	switch a.layout {
	case fixedList:
		return i * a.width, (i + 1) * a.width
	case viewList:
		from = int(a.item(1, i))
		return from, from + int(a.item(2, i))
	}
	return int(a.item(1, i)), int(a.item(1, i+1))
}

// windowEnd returns where a window that starts at a row should end, at most at to.
func (a *array) windowEnd(from, to int) int {
	window := a.reader.Window
	if a.hasPlainItems() && a.reader.Spill == nil {
		window *= 64 // its items take no memory here
	}
	to = min(to, from+window)
	switch a.layout {
	case offsetList, offsetText:
		if a.layout == offsetText {
			window *= 8
		}
		a.buffers[1].slice(int64(from)*int64(a.width), int64(to+1-from)*int64(a.width)) // one read for the search
		first := a.item(1, from)
		return from + 1 + sort.Search(to-from-1, func(n int) bool { return a.item(1, from+n+1)-first >= int64(window) })
	case fixedList, viewList:
		for end := from; end < to; end++ {
			first, last := a.span(end)
			if window -= max(last-first, 0); window < 0 {
				return end + 1
			}
		}
	}
	if a.values != nil && a.values.isList() {
		return min(to, from+64)
	}
	return to
}

// hasPlainItems reports whether a is a list whose items can be read straight from the file.
func (a *array) hasPlainItems() bool {
	if a.layout != offsetList || a.nulls > 0 || a.reader.bigEndian || !littleEndianHost {
		return false
	}
	items := a.children[0]
	return items.layout == integers && items.values == nil && items.width >= 4 && items.nulls == 0
}

var littleEndianHost = le.Uint16(unsafe.Slice((*byte)(unsafe.Pointer(new(uint16(1)))), 2)) == 1

// appendWindow is appendRange for a whole window, which may leave its items in the file.
func (a *array) appendWindow(v *Vector, from, to int) {
	if !a.hasPlainItems() {
		a.appendRange(v, from, to)
		return
	}
	items, first := a.children[0], a.item(1, from)
	last := first
	for offset := range slices.Chunk(a.buffers[1].slice(int64(from+1)*int64(a.width), int64(to-from)*int64(a.width)), a.width) {
		end := integer(offset, true)
		need(end >= last, "the offsets of a list go backwards")
		v.Ends, last = append(v.Ends, int(end-first)), end
	}
	values, width := items.buffers[1], int64(items.width)
	values.unpack()
	need(first >= 0 && last <= int64(items.len) && last <= values.size/width, "a list lies outside its items")
	v.Len, v.Items.Len, v.Items.Unsigned = to-from, int(last-first), !items.signed
	v.Items.Plain = &Plain{values.source, values.offset + first*width, items.width}
}

// appendRange adds the values from to to.
func (a *array) appendRange(v *Vector, from, to int) {
	need(from >= 0 && from <= to && to <= a.len, "a value lies outside its array")
	a.reader.allow("a window of values", int64(v.size())+8*int64(min(to-from, math.MaxInt32)))
	if a.layout == integers && a.values == nil && a.nulls == 0 && from < to { // the usual case, in one read
		for number := range slices.Chunk(a.buffers[1].slice(int64(from)*int64(a.width), int64(to-from)*int64(a.width)), a.width) {
			v.AddInt(a.decode(number, a.signed))
		}
		v.Unsigned = !a.signed
		return
	}
	for i := from; i < to; i++ {
		if a.isNull(i) {
			v.addNull(a.kind())
			continue
		}
		switch {
		case a.values != nil:
			a.appendCoded(v, a.item(1, i))
		case a.layout == integers:
			v.Unsigned = !a.signed
			v.AddInt(a.item(1, i))
		case a.layout == floats && a.width == 4:
			v.addFloat(float64(math.Float32frombits(uint32(a.item(1, i)))), 32)
		case a.layout == floats:
			v.addFloat(math.Float64frombits(uint64(a.item(1, i))), 64)
		case a.layout == viewText:
			v.AddText(a.view(i))
			a.reader.allow("a window of text", int64(len(v.Data)))
		case a.layout == offsetText:
			first, last := a.span(i)
			v.AddText(a.buffers[2].slice(int64(first), int64(last-first)))
			a.reader.allow("a window of text", int64(len(v.Data)))
		default:
			first, last := a.span(i)
			a.children[0].appendRange(v.Items, first, last)
			v.endList()
		}
	}
}

// view returns text from a view: its length, and then the text itself or its first
// four bytes, its buffer and its offset.
func (a *array) view(i int) []byte {
	view := a.buffers[1].slice(16*int64(i), 16)
	n := a.decode(view[:4], true)
	if n <= 12 {
		return view[4:][:n]
	}
	return a.buffers[2:][a.decode(view[8:12], true)].slice(a.decode(view[12:], true), n)
}

// appendCoded adds a dictionary's value. A dictionary may have come in parts.
func (a *array) appendCoded(v *Vector, index int64) {
	for _, part := range a.reader.dictionaries[a.dictionary] {
		if index < int64(part.len) {
			part.appendRange(v, int(index), int(index)+1)
			return
		}
		index -= int64(part.len)
	}
	need(false, "a value is not in its dictionary")
}

// Plain is integers that lie in a file as they would in memory. Any number of
// goroutines may read them.
type Plain struct {
	source io.ReaderAt
	offset int64
	width  int
}

func readPlain[T uint32 | uint64](p *Plain, dst []T, from int) {
	readAt(p.source, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst)*p.width), p.offset+int64(from*p.width))
}

// Narrow reads len(dst) integers from a position. Any that is negative or at least
// 2³¹ becomes some number that is at least 2³¹.
func (p *Plain) Narrow(dst []uint32, from int, scratch *[]uint64) (err error) {
	defer guard(&err)
	if p.width == 4 {
		readPlain(p, dst, from)
		return nil
	}
	*scratch = slices.Grow((*scratch)[:0], len(dst))[:len(dst)]
	readPlain(p, *scratch, from)
	for i, n := range *scratch {
		dst[i] = uint32(min(n, math.MaxUint32))
	}
	return nil
}

// Load moves the integers of Plain into Ints.
func (v *Vector) Load() (err error) {
	defer guard(&err)
	if p := v.Plain; p != nil {
		raw := make([]byte, v.Len*p.width)
		readAt(p.source, raw, p.offset)
		for b := range slices.Chunk(raw, p.width) {
			v.Ints = append(v.Ints, integer(b, !v.Unsigned))
		}
		v.Plain = nil
	}
	return nil
}
