package arrow

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/scjoin/scjoin/internal/file/column"
)

// An array is one field's values in one batch.
type array struct {
	*field
	reader   *reader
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

// entries returns the bytes of some entries of a buffer of numbers or offsets.
func (a *array) entries(buffer, from, to int) []byte {
	return a.buffers[buffer].slice(int64(from)*int64(a.width), int64(to-from)*int64(a.width))
}

// item returns one such entry.
func (a *array) item(buffer, i int) int64 {
	return a.decode(a.entries(buffer, i, i+1), a.signed || a.layout != integers)
}

func (a *array) bit(buffer, i int) bool {
	return a.buffers[buffer].slice(int64(i/8), 1)[0]>>(i%8)&1 != 0
}

func (a *array) isNull(i int) bool { return a.layout == allNull || a.nulls > 0 && !a.bit(0, i) }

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

// codedListWindow is the rows of a window of lists from a dictionary, whose sizes are unknown.
const codedListWindow = 64

// windowEnd returns where a window that starts at a row should end, at most at to.
func (a *array) windowEnd(route []int, from, to int) int {
	window := a.reader.limits.Window
	to = min(to, from+window)
	switch a.layout {
	case structs:
		return a.children[route[0]].windowEnd(route[1:], from, to)
	case offsetList, offsetText:
		if a.layout == offsetText {
			window *= 8
		}
		a.entries(1, from, to+1) // one read for the search
		first := a.item(1, from)
		return from + 1 + sort.Search(to-from-1, func(n int) bool { return a.item(1, from+n+1)-first >= int64(window) })
	case fixedList, viewList:
		for end := from; end < to; end++ {
			first, last := a.span(end)
			window -= max(last-first, 0)
			if window < 0 {
				return end + 1
			}
		}
	}
	if a.values != nil && a.values.isList() {
		return min(to, from+codedListWindow)
	}
	return to
}

// gather adds to v what a route leads to from the values from to to. The first list on
// the way makes v's lists, and any further ones are flattened.
func (a *array) gather(v *column.Vector, route []int, from, to int) {
	column.Need(from >= 0 && from <= to && to <= a.len, "a value lies outside its array")
	a.reader.limits.Allow("a window of values", int64(v.Size())+8*int64(min(to-from, math.MaxInt32)))
	if a.nulls == 0 && a.layout != allNull {
		a.gatherPresent(v, route, from, to)
		return
	}
	for i := from; i < to; i++ {
		if a.isNull(i) {
			a.gatherPresent(v, route, from, i)
			v.AddNull()
			from = i + 1
		}
	}
	a.gatherPresent(v, route, from, to)
}

// gatherPresent is gather for values that are not null.
func (a *array) gatherPresent(v *column.Vector, route []int, from, to int) {
	switch {
	case from == to:
	case a.values != nil:
		a.gatherCoded(v, route, from, to)
	case a.layout == structs && len(route) == a.reader.belowGroup:
		for i := from; i < to; i++ {
			v.Starts = append(v.Starts, v.Len)
			a.children[route[0]].gather(v, route[1:], i, i+1)
		}
	case a.layout == structs:
		a.children[route[0]].gather(v, route[1:], from, to)
	case a.isList():
		a.gatherLists(v, route[1:], from, to)
	case a.layout == integers:
		a.addIntegers(v, from, to)
	case a.layout == offsetText:
		a.addTexts(v, from, to)
	case a.layout == viewText:
		a.addViews(v, from, to)
	default:
		for i := from; i < to; i++ {
			a.addOther(v, i)
		}
	}
}

func (a *array) gatherLists(v *column.Vector, route []int, from, to int) {
	items := a.children[0]
	if v.Form == column.Lists && a.layout == offsetList && len(route) == 0 { // the usual case, in one piece
		first, last := a.eachEnd(from, to, func(end int) { v.Ends = append(v.Ends, v.Items.Len+end) })
		v.Len += to - from
		items.gather(v.Items, nil, first, last)
		return
	}
	for i := from; i < to; i++ {
		first, last := a.span(i)
		if v.Form == column.Lists {
			items.gather(v.Items, route, first, last)
			v.EndList()
		} else {
			items.gather(v, route, first, last)
		}
	}
}

// eachEnd calls f with the end of each value, from the first one's start. It returns the
// range of them all.
func (a *array) eachEnd(from, to int, f func(end int)) (first, last int) {
	first = int(a.item(1, from))
	last = first
	offsets, isPlain := a.entries(1, from+1, to+1), a.width == 4 && !a.reader.bigEndian
	for at := 0; at < len(offsets); at += a.width {
		end := int(int32(le.Uint32(offsets[at:])))
		if !isPlain {
			end = int(a.decode(offsets[at:at+a.width], true))
		}
		column.Need(end >= last, "offsets go backwards")
		f(end - first)
		last = end
	}
	return first, last
}

func (a *array) addTexts(v *column.Vector, from, to int) {
	base := uint32(len(v.Data))
	start := base
	first, last := a.eachEnd(from, to, func(end int) {
		v.AddSpan(column.Span{From: start, To: base + uint32(end)})
		start = base + uint32(end)
	})
	a.reader.limits.Allow("a window of text", int64(base)+int64(last-first))
	v.AddData(a.buffers[2].slice(int64(first), int64(last-first)))
}

func (a *array) addIntegers(v *column.Vector, from, to int) {
	v.Unsigned = !a.signed
	if a.width < 8 {
		a.readSmall(v.GrowSmall(to-from), from)
		return
	}
	data := a.entries(1, from, to)
	for i, ints := 0, v.GrowInts(to-from); i < len(ints); i++ {
		ints[i] = a.decode(data[8*i:][:8], true)
	}
}

// readSmall reads the low 32 bits of some integers, or all ones for one that has more.
func (a *array) readSmall(dst []uint32, from int) {
	if a.width == 4 && a.reader.bigEndian == isBigEndianHost {
		a.buffers[1].read(bytesOf(dst), 4*int64(from))
		return
	}
	data := a.entries(1, from, from+len(dst))
	for i := range dst {
		n := a.decode(data[i*a.width:][:a.width], a.signed)
		if a.width == 8 && n>>32 != 0 {
			n = math.MaxUint32
		}
		dst[i] = uint32(n)
	}
}

func (a *array) addOther(v *column.Vector, i int) {
	switch {
	case a.layout == spelled:
		a.addSpelled(v, i)
	case a.layout == booleans:
		v.AddBool(a.bit(1, i))
	case a.layout == floats && a.width == 4:
		v.AddFloat(float64(math.Float32frombits(uint32(a.item(1, i)))), 32)
	default:
		v.AddFloat(math.Float64frombits(uint64(a.item(1, i))), 64)
	}
}

// A view is the length of a text, and then the text itself if it is short. Otherwise its first four bytes, its
// buffer and its offset follow.
const viewSize, longestInView = 16, 12

// addViews copies the views whole, so that a short text needs no copy of its own.
func (a *array) addViews(v *column.Vector, from, to int) {
	a.reader.limits.Allow("a window of text", int64(len(v.Data))+viewSize*int64(to-from))
	at := v.AddData(a.buffers[1].slice(viewSize*int64(from), viewSize*int64(to-from)))
	for i, spans := 0, v.GrowSpans(to-from); i < len(spans); i, at = i+1, at+viewSize {
		view := v.Data[at:][:viewSize]
		if n := le.Uint32(view); n <= longestInView && !a.reader.bigEndian {
			spans[i] = column.Span{From: at + 4, To: at + 4 + n}
			continue
		}
		start := v.AddData(a.viewed(view))
		spans[i] = column.Span{From: start, To: uint32(len(v.Data))}
		a.reader.limits.Allow("a window of text", int64(len(v.Data)))
	}
}

// viewed returns the text of a view.
func (a *array) viewed(view []byte) []byte {
	n := a.decode(view[:4], true)
	column.Need(n >= 0, "a text has a negative length")
	if n <= longestInView {
		return view[4:][:n]
	}
	texts, number := a.buffers[2:], a.decode(view[8:12], false)
	column.Need(number < int64(len(texts)), "a text lies in no buffer")
	return texts[number].slice(a.decode(view[12:], true), n)
}

// A dictionary is the values that a coded field stands for. They may have come in parts.
type dictionary struct {
	parts  []*array
	vector *column.Vector // all of them, if that has been made
}

// whole returns the dictionary as a vector, or nil if it is not worth holding as one.
func (d *dictionary) whole() *column.Vector {
	if len(d.parts) != 1 {
		return nil
	}
	if values := d.parts[0]; d.vector == nil && len(values.children) == 0 && values.layout != allNull && values.fits() {
		d.vector = &column.Vector{Form: values.form()}
		values.gather(d.vector, nil, 0, values.len)
		d.vector.Valid = d.vector.FindInvalid() < 0
	}
	return d.vector
}

func (a *array) fits() bool {
	return !slices.ContainsFunc(a.buffers, func(b *buffer) bool {
		b.unpack()
		return !b.fits(b.size)
	})
}

func (a *array) gatherCoded(v *column.Vector, route []int, from, to int) {
	d := a.reader.dictionaries[a.dictionary]
	column.Need(d != nil, "a column has no dictionary")
	if whole := d.whole(); whole != nil && v.TakesIndexes(whole) {
		indexes := v.GrowSmall(to - from)
		a.readSmall(indexes, from)
		column.Need(int64(slices.Max(indexes)) < int64(whole.Len), "a value is not in its dictionary")
		return
	}
	for i := from; i < to; i++ {
		index, parts := a.item(1, i), d.parts
		for len(parts) > 1 && index >= int64(parts[0].len) {
			index, parts = index-int64(parts[0].len), parts[1:]
		}
		parts[0].gather(v, route, int(index), int(index)+1)
	}
}

// unpack decompresses the buffers that a route needs.
func (a *array) unpack(route []int) {
	for _, b := range a.buffers {
		b.unpack()
	}
	if len(route) > 0 && a.values == nil {
		a.children[route[0]].unpack(route[1:])
	}
}

// records returns the array of structs that a route leads to, and the range of it that
// lies under the values from to to.
func (a *array) records(route []int, from, to int) (_ *array, first, last int) {
	if a.values != nil || a.layout == viewList {
		column.Must(errors.New("not supported: records in a dictionary or in a list view"))
	}
	column.Need(from >= 0 && from <= to && to <= a.len, "a value lies outside its array")
	for i := from; i < to && a.nulls > 0; i++ {
		if a.isNull(i) && (a.layout != offsetList || a.item(1, i) != a.item(1, i+1)) {
			column.Must(errors.New("not supported: a NULL among the records"))
		}
	}
	if len(route) == 0 {
		return a, from, to
	}
	if a.isList() && from < to {
		first, _ = a.span(from)
		_, last = a.span(to - 1)
	} else if !a.isList() {
		first, last = from, to
	}
	return a.children[route[0]].records(route[1:], first, last)
}
