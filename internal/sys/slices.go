package sys

import (
	"reflect"
	"strings"
	"unsafe"
)

// This file allocates the large flat arrays that joins are made of.

// large is the size from which a system call costs less than the faults it saves.
const large = 64 << 10

// Make is make([]T, n), but asks the system to back a large slice with huge
// pages. A join touches each page of an index soon after allocating it and then
// reads at random, so faults and TLB misses are much of its time.
func Make[T any](n int) []T {
	s := make([]T, n)
	var zero T
	if size := n * int(unsafe.Sizeof(zero)); size >= large {
		adviseHuge(unsafe.Pointer(&s[0]), uintptr(size))
	}
	return s
}

// Unset is Make for a slice that will be written before it is read.
//
// If any part of a new slice has been used before, make clears all of it, and so takes
// a fault on each small page before it can be advised. A strings.Builder is the one way
// to get memory that is not cleared, and serves for integers, which hold no pointer.
func Unset[T any](n int) []T {
	kind, size := reflect.TypeFor[T]().Kind(), n*int(reflect.TypeFor[T]().Size())
	if size < large || kind < reflect.Int || kind > reflect.Uint64 {
		return Make[T](n)
	}
	var b strings.Builder
	b.Grow(size)
	b.WriteByte(0) // an empty string need not point at the buffer
	p := unsafe.Pointer(unsafe.StringData(b.String()))
	adviseHuge(p, uintptr(size))
	return unsafe.Slice((*T)(p), n)
}

// Grow is slices.Grow on top of Unset. It at least doubles the capacity.
func Grow[T any](s []T, n int) []T {
	if n <= cap(s)-len(s) {
		return s
	}
	grown := Unset[T](max(len(s)+n, 2*cap(s)))
	return grown[:copy(grown, s)]
}

// Resize returns a slice of length n that reuses s if it can. The contents are
// unspecified.
func Resize[T any](s []T, n int) []T {
	return Grow(s[:0], n)[:n]
}

// Reserve is Grow for a slice that, with n more, has some fraction of what it will in the
// end, or an unknown one if that is 0. Making room for all at once saves copying, and
// pages that stay untouched cost no memory.
func Reserve[T any](s []T, n int, fraction float64) []T {
	const (
		margin    = 1.25    // for the rest of an input being denser
		mostGuess = 1 << 32 // bytes; the start of an input may be very unlike the rest
	)
	if n <= cap(s)-len(s) || fraction <= 0 {
		return Grow(s, n)
	}
	guess := min(margin*float64(len(s)+n)/fraction, mostGuess/float64(reflect.TypeFor[T]().Size()))
	return Grow(s, max(n, int(guess)-len(s)))
}

// Bytes returns the memory of some integers, in the machine's byte order.
func Bytes[T ~uint32 | ~uint64](s []T) []byte {
	var zero T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(zero)))
}

// Cast returns the memory of some values as values of another type. Neither type may hold a pointer.
func Cast[To, From any](s []From) []To {
	var (
		to   To
		from From
	)
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}

// BytesOf is Cast for one value.
func BytesOf[T any](value *T) []byte { return Cast[byte](unsafe.Slice(value, 1)) }
