// Package columnar reads and writes Arrow IPC and Parquet files. It is the only
// package that knows those formats, or imports the Arrow library.
package columnar

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// A Column describes a top-level column of a file.
type Column struct {
	records.Column
	// Unsupported, unless it is empty, says what the column is: "a list of lists".
	Unsupported string
	// IsList is set for lists of any kind, supported or not.
	IsList bool
}

// A Reader reads some columns of a file, a window of rows at a time.
type Reader interface {
	Columns() []Column
	// Next returns the next rows of the supported columns with these numbers, which
	// must be the same in every call. The vectors are valid until the next call.
	// After the last row comes io.EOF.
	Next(columns []int) ([]*Vector, error)
	// Fraction returns how much of the file has been returned.
	Fraction() float64
}

// An Opener is OpenArrow or OpenParquet.
type Opener func(source io.ReaderAt, size int64, limits Limits) (Reader, error)

// OpenInput opens an input that may be compressed or a pipe, with the help of temporary
// files in dir. If frugal, large decoded buffers go there too.
func OpenInput(in *textio.Input, open Opener, dir string, limits Limits, frugal bool) (Reader, error) {
	source, size, err := in.RandomAccess(dir)
	if err != nil {
		return nil, err
	}
	if frugal {
		limits.Spill = func(r io.Reader) (io.ReaderAt, func(), error) { return in.Spill(dir, r) }
	}
	file, err := open(source, size, limits)
	if err == nil {
		in.SetFraction(file.Fraction)
	}
	return file, err
}

// Limits bound what a file can make a Reader allocate.
type Limits struct {
	Buffer int // bytes of one decoded Arrow buffer, Parquet page or window
	Window int // values that a window aims at
	// Spill, if set, stores a large decoded buffer outside memory.
	Spill func(io.Reader) (io.ReaderAt, func(), error)
}

// A Vector is some values of one column. Its kind says which fields are in use.
// Floating-point numbers are text, in the shortest form that gives them back.
type Vector struct {
	Len   int
	Nulls []bool // may be shorter than Len; the rest are not null

	Ints     []int64
	Unsigned bool     // the bits of Ints are unsigned
	Small    []uint32 // for writing a SmallIntList to Arrow: the bits of its items, in place of Ints
	Plain    *Plain   // if set, the integers are still in the file, and Ints is empty

	Data []byte
	Ends []int // by value: where its text ends in Data, or its items in Items

	Items *Vector
}

// IsNull reports whether value i is null.
func (v *Vector) IsNull(i int) bool { return i < len(v.Nulls) && v.Nulls[i] }

// Span returns the range of value i in Data or Items.
func (v *Vector) Span(i int) (from, to int) {
	if i > 0 {
		from = v.Ends[i-1]
	}
	return from, v.Ends[i]
}

// Text returns value i of an integer or text vector. It uses buf for an integer.
func (v *Vector) Text(buf []byte, i int) []byte {
	switch {
	case len(v.Ints) == 0:
		from, to := v.Span(i)
		return v.Data[from:to:to]
	case v.Unsigned:
		return strconv.AppendUint(buf[:0], uint64(v.Ints[i]), 10)
	}
	return strconv.AppendInt(buf[:0], v.Ints[i], 10)
}

func newVector(kind records.Kind) *Vector {
	if kind.IsList() {
		return &Vector{Items: new(Vector)}
	}
	return new(Vector)
}

// Reset empties v and keeps its memory.
func (v *Vector) Reset() {
	*v = Vector{Nulls: v.Nulls[:0], Ints: v.Ints[:0], Data: v.Data[:0], Ends: v.Ends[:0], Items: v.Items}
	if v.Items != nil {
		v.Items.Reset()
	}
}

func (v *Vector) setNull(i int) {
	if missing := i + 1 - len(v.Nulls); missing > 0 {
		v.Nulls = append(v.Nulls, make([]bool, missing)...)
	}
	v.Nulls[i] = true
}

// AddInt adds an integer.
func (v *Vector) AddInt(n int64) { v.Ints, v.Len = append(v.Ints, n), v.Len+1 }

// growInts adds n integers, and returns them to be set.
func (v *Vector) growInts(n int) []int64 {
	v.Ints, v.Len = slices.Grow(v.Ints, n)[:len(v.Ints)+n], v.Len+n
	return v.Ints[len(v.Ints)-n:]
}

// AddText adds a copy of text.
func (v *Vector) AddText(text []byte) {
	v.Data = append(v.Data, text...)
	v.Ends, v.Len = append(v.Ends, len(v.Data)), v.Len+1
}

func (v *Vector) addFloat(x float64, bits int) {
	var buf [32]byte
	format := byte('f')
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	v.AddText(strconv.AppendFloat(buf[:0], x, format, -1, bits))
}

// endList makes a value of the items added since the last one.
func (v *Vector) endList() { v.Ends, v.Len = append(v.Ends, v.Items.Len), v.Len+1 }

func (v *Vector) addNull(kind records.Kind) {
	switch v.setNull(v.Len); {
	case kind.IsList():
		v.endList()
	case kind == records.Int:
		v.AddInt(0)
	default:
		v.AddText(nil)
	}
}

// size returns about how many bytes v holds.
func (v *Vector) size() int {
	n := 8*v.Len + len(v.Data)
	if v.Items != nil {
		n += v.Items.size()
	}
	return n
}

// A failure is an error on its way up through a reader. The readers check very many
// offsets and counts, and the Arrow library panics on bad input, so inside this
// package a failed check panics too, and guard turns either into an error.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

var errDamaged = errors.New("the file is damaged or truncated")

// need fails unless something that the format promises is so.
func need(ok bool, what string) {
	if !ok {
		check(fmt.Errorf("%w: %s", errDamaged, what))
	}
}

func (l Limits) allow(what string, size int64) {
	need(size >= 0, "a negative size")
	if size > int64(l.Buffer) {
		check(fmt.Errorf("%s of %d bytes is over the limit of %d; the file is damaged, or needs smaller batches", what, size, l.Buffer))
	}
}

func guard(err *error) {
	switch p := recover().(type) {
	case nil:
	case failure:
		*err = p.error
	case runtime.Error:
		*err = fmt.Errorf("%w: an offset or a count is out of range", errDamaged)
	default:
		*err = fmt.Errorf("%w: %v", errDamaged, p)
	}
}

func readAt(source io.ReaderAt, p []byte, offset int64) {
	n, err := source.ReadAt(p, offset)
	if n < len(p) {
		need(err != io.EOF, "it ends part-way")
		check(err)
	}
}
