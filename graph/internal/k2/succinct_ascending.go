package k2

import (
	"math/bits"
	"sort"
)

// A Span describes some distinct numbers.
type Span struct{ count, first, last uint64 }

// Add takes a number that is above all before it.
func (s *Span) Add(number uint64) {
	if s.count == 0 {
		s.first = number
	}
	s.last = number
	s.count++
}

// gaps returns how many numbers are missing between the first and the last.
func (s *Span) gaps() uint64 { return s.last - s.first + 1 - max(s.count, 1) }

// lowBits returns how many bits of each number are stored as they are.
func (s *Span) lowBits() uint64 { return uint64(bits.Len64(s.gaps()/max(s.count, 1)|1) - 1) }

// Ascending is distinct numbers in order. Consecutive ones take no space at all. Otherwise each is
// stored as the count of gaps before it, in the code of Elias and Fano: its low bits as they are,
// and the rest in unary.
type Ascending struct {
	span Span
	low  Ints
	high Bits
}

// Ascending reads some.
func (d *Decoder) Ascending() Ascending {
	const most = 1 << 32
	head := d.Numbers(3)
	a := Ascending{Span{head[0], head[1], head[2]}, d.Ints(), d.Bits()}
	s := &a.span
	d.Need(s.first <= s.last && s.last < most && s.count <= s.last-s.first+1)
	d.Need(s.gaps() == 0 || a.high.Ones() == s.count)
	if d.Failed {
		return Ascending{}
	}
	return a
}

// Len returns how many there are.
func (a *Ascending) Len() uint64 { return a.span.count }

// Size returns the bits that they take.
func (a *Ascending) Size() int64 { return a.low.Size() + a.high.Size() }

// At returns number i.
func (a *Ascending) At(i uint64) uint64 {
	if a.span.gaps() == 0 {
		return a.span.first + i
	}
	gaps := (a.high.Select(i)-i)<<a.span.lowBits() | a.low.At(i)
	return a.span.first + i + gaps
}

// Find returns the position of a number.
func (a *Ascending) Find(number uint64) (i uint64, isFound bool) {
	i = uint64(sort.Search(int(a.Len()), func(i int) bool { return a.At(uint64(i)) >= number }))
	return i, i < a.Len() && a.At(i) == number
}

// An AscendingWriter writes Ascending.
type AscendingWriter struct {
	span  Span
	added uint64
	low   IntWriter
	high  *Stream
}

// Ascending starts the numbers that a span describes.
func (e *Encoder) Ascending(s Span) *AscendingWriter {
	e.Numbers(s.count, s.first, s.last)
	return &AscendingWriter{span: s, low: e.Ints(1<<s.lowBits() - 1), high: e.Stream()}
}

// Add adds the next of them.
func (w *AscendingWriter) Add(number uint64) {
	if w.span.gaps() == 0 {
		return
	}
	gaps, lowBits := number-w.span.first-w.added, w.span.lowBits()
	if lowBits > 0 {
		w.low.Add(gaps & (1<<lowBits - 1))
	}
	for w.high.Len() < gaps>>lowBits+w.added {
		w.high.AppendBit(false)
	}
	w.high.AppendBit(true)
	w.added++
}
