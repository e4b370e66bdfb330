// Package column holds what every format is scanned into and written from: batches of
// columns, in arrays that are reused, so that no value needs an allocation.
package column

import (
	"slices"
	"sort"
	"strconv"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A Span is a range of a vector's Data.
type Span = rel.Span

// A Form says which of a vector's fields hold its values.
type Form uint8

// The forms.
const (
	Texts  Form = iota // Data and Spans
	Ints               // Ints
	Smalls             // Small
	Coded              // Small, as indexes of Dictionary
	Lists              // Ends and Items
)

// A Vector is some values of one column. The zero value is empty, and takes texts.
type Vector struct {
	Form  Form
	Len   int
	Nulls []bool // may be shorter than Len; the rest are not null

	Data    []byte
	Spans   []Span
	Untyped bool // the file does not say that they are text, so they may be integers

	Ints     []int64
	Small    []uint32
	Unsigned bool

	Dictionary *Vector // never changes, and has no nulls

	Ends  []int // by list: where its items end
	Items *Vector

	// Starts, for the items of a Field that is Grouped, says where those of each record start.
	Starts []int

	Valid    bool   // all of the texts are known to be UTF-8
	own      []byte // the memory for Data, while that is borrowed
	borrowed bool
}

// Reset empties v for values of a form, and keeps its memory.
func (v *Vector) Reset(form Form) {
	if v.borrowed {
		v.Data = v.own
	}
	*v = Vector{
		Form: form, Nulls: v.Nulls[:0], Data: v.Data[:0], Spans: v.Spans[:0],
		Ints: v.Ints[:0], Small: v.Small[:0], Ends: v.Ends[:0], Items: v.Items, Starts: v.Starts[:0],
	}
}

// ResetLists is Reset for lists whose items have a form.
func (v *Vector) ResetLists(items Form) {
	v.Reset(Lists)
	if v.Items == nil {
		v.Items = new(Vector)
	}
	v.Items.Reset(items)
}

// Borrow makes text the Data of an empty vector, which never changes it.
func (v *Vector) Borrow(text []byte) { v.own, v.Data, v.borrowed = v.Data, text, true }

// IsNull reports whether value i is null.
func (v *Vector) IsNull(i int) bool { return i < len(v.Nulls) && v.Nulls[i] }

// SetNull makes value i null.
func (v *Vector) SetNull(i int) {
	if missing := i + 1 - len(v.Nulls); missing > 0 {
		v.Nulls = append(v.Nulls, make([]bool, missing)...)
	}
	v.Nulls[i] = true
}

// List returns the range of list i in Items.
func (v *Vector) List(i int) (from, to int) {
	if i > 0 {
		from = v.Ends[i-1]
	}
	return from, v.Ends[i]
}

// ListOf returns the list that has an item.
func (v *Vector) ListOf(item int) int { return sort.SearchInts(v.Ends, item+1) }

// IsInteger reports whether the values are integers.
func (v *Vector) IsInteger() bool {
	return v.Form == Ints || v.Form == Smalls || v.Form == Coded && v.Dictionary.IsInteger()
}

// Int returns the bits of an integer that is not null, and whether it fits an int64.
func (v *Vector) Int(i int) (n int64, fits bool) {
	switch {
	case v.Form == Coded:
		return v.Dictionary.Int(int(v.Small[i]))
	case v.Form == Ints:
		return v.Ints[i], v.Ints[i] >= 0 || !v.Unsigned
	case v.Unsigned:
		return int64(v.Small[i]), true
	}
	return int64(int32(v.Small[i])), true
}

// Text returns a value that is not a list, and nothing for a null. It uses buf for an integer.
func (v *Vector) Text(buf []byte, i int) []byte {
	switch {
	case v.IsNull(i):
		return nil
	case v.Form == Texts:
		return v.Spans[i].Of(v.Data)
	case v.Form == Coded:
		return v.Dictionary.Text(buf, int(v.Small[i]))
	}
	n, fits := v.Int(i)
	if !fits {
		return strconv.AppendUint(buf[:0], uint64(n), 10)
	}
	return strconv.AppendInt(buf[:0], n, 10)
}

// AddSpan adds a text that lies in Data.
func (v *Vector) AddSpan(s Span) {
	v.Spans = append(v.Spans, s)
	v.Len++
}

// AddData appends to Data, and returns where the bytes start.
func (v *Vector) AddData(data []byte) (from uint32) {
	if v.borrowed {
		v.Data, v.borrowed = append(v.own[:0], v.Data...), false
	}
	from = uint32(len(v.Data))
	v.Data = append(slices.Grow(v.Data, len(data)+simd.TextSlack), data...)
	return from
}

// AddText adds a copy of text.
func (v *Vector) AddText(text []byte) {
	from := v.AddData(text)
	v.AddSpan(Span{From: from, To: uint32(len(v.Data))})
}

// SetText replaces value i by a copy of text.
func (v *Vector) SetText(i int, text []byte) {
	from := v.AddData(text)
	v.Spans[i] = Span{From: from, To: uint32(len(v.Data))}
}

// AddString is AddText for a string.
func (v *Vector) AddString(text string) { v.AddText([]byte(text)) }

// AddInt adds an integer to a vector of Ints.
func (v *Vector) AddInt(n int64) {
	v.Ints = append(v.Ints, n)
	v.Len++
}

// AddSmall adds a value to a vector of Smalls, or an index to one that is Coded.
func (v *Vector) AddSmall(n uint32) {
	v.Small = append(v.Small, n)
	v.Len++
}

// GrowInts adds n integers, and returns them to be set.
func (v *Vector) GrowInts(n int) []int64 { return extend(v, &v.Ints, n) }

// GrowSmall is GrowInts for Small.
func (v *Vector) GrowSmall(n int) []uint32 { return extend(v, &v.Small, n) }

// GrowSpans is GrowInts for Spans.
func (v *Vector) GrowSpans(n int) []Span { return extend(v, &v.Spans, n) }

func extend[T any](v *Vector, list *[]T, n int) []T {
	old := len(*list)
	*list = slices.Grow(*list, n+simd.Slack)[:old+n]
	v.Len += n
	return (*list)[old:]
}

// EndList makes a value of the items added since the last one.
func (v *Vector) EndList() {
	v.Ends = append(v.Ends, v.Items.Len)
	v.Len++
}

// AddNull adds a null.
func (v *Vector) AddNull() {
	v.SetNull(v.Len)
	switch v.Form {
	case Texts:
		v.AddSpan(Span{})
	case Ints:
		v.AddInt(0)
	case Lists:
		v.EndList()
	default:
		v.AddSmall(0)
	}
}

// AddFrom adds value i of another vector. Unless v takes texts, both hold integers of one size.
func (v *Vector) AddFrom(other *Vector, i int) {
	switch {
	case other.IsNull(i):
		v.AddNull()
	case v.Form == Texts:
		var digits [20]byte
		v.AddText(other.Text(digits[:], i))
	case v.Form == Ints:
		n, _ := other.Int(i)
		v.AddInt(n)
	default:
		n, _ := other.Int(i)
		v.AddSmall(uint32(n))
	}
}

// TakesIndexes prepares v for values of a dictionary, and reports whether they can be
// added as indexes. Otherwise they must be added with AddFrom.
func (v *Vector) TakesIndexes(dictionary *Vector) bool {
	switch {
	case v.Form == Coded && v.Dictionary == dictionary:
		return true
	case v.Len == 0 && len(dictionary.Nulls) == 0:
		v.Form, v.Dictionary = Coded, dictionary
		return true
	}
	v.Decode()
	return false
}

// Decode replaces the indexes of a Coded vector by the values that they stand for. Texts
// are not repeated, so the memory is at most the dictionary's.
func (v *Vector) Decode() {
	if v.Form != Coded {
		return
	}
	dictionary, indexes := v.Dictionary, v.Small
	v.Form, v.Unsigned = dictionary.Form, dictionary.Unsigned
	v.Dictionary = nil
	v.Len, v.Small = 0, v.Small[:0] // each index is read before its place is written
	if v.Form == Texts {
		v.Borrow(dictionary.Data)
	}
	for i, index := range indexes {
		switch {
		case v.IsNull(i):
			v.AddNull()
		case v.Form == Texts:
			v.AddSpan(dictionary.Spans[index])
		default:
			v.AddFrom(dictionary, int(index))
		}
	}
}

// Truncate keeps the first n values of a vector of texts.
func (v *Vector) Truncate(n int) {
	v.Len = n
	v.Spans = v.Spans[:n]
	v.Nulls = v.Nulls[:min(n, len(v.Nulls))]
}

// Size returns about how many bytes v holds of its own.
func (v *Vector) Size() int {
	size := 8 * v.Len
	if !v.borrowed {
		size += len(v.Data)
	}
	if v.Form == Lists {
		size += v.Items.Size()
	}
	return size
}

// Find returns the first value of a vector of texts, coded or not, that meets a test, or -1.
func (v *Vector) Find(meets func(text []byte) bool) int {
	for i := range v.Len {
		if !v.IsNull(i) && meets(v.Text(nil, i)) {
			return i
		}
	}
	return -1
}

// FindInvalid returns the first text that is not UTF-8, or -1.
func (v *Vector) FindInvalid() int {
	texts := v.texts()
	if texts.Form != Texts || texts.Valid || v.Form == Texts && simd.IsASCII(v.Data) {
		return -1
	}
	return v.Find(func(text []byte) bool { return !utf8.Valid(text) })
}

// FindLonger returns the first text of more than so many bytes, or -1.
func (v *Vector) FindLonger(limit int) int {
	if len(v.texts().Data) <= limit {
		return -1
	}
	return v.Find(func(text []byte) bool { return len(text) > limit })
}

// texts returns the vector whose Data holds v's texts, if it has any.
func (v *Vector) texts() *Vector {
	if v.Form == Coded {
		return v.Dictionary
	}
	return v
}

// AppendBits appends a bit for each of some integers that are 0 or 1, the first one lowest.
func (v *Vector) AppendBits(dst []byte, withNulls bool) []byte {
	n := 0
	for i, bit := range v.Ints {
		if v.IsNull(i) && !withNulls {
			continue
		}
		if n%8 == 0 {
			dst = append(dst, 0)
		}
		dst[len(dst)-1] |= byte(bit) << (n % 8)
		n++
	}
	return dst
}
