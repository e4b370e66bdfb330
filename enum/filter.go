package enum

import (
	"context"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
)

// Filter is FilterEnum (Algorithm 19): it generates every subset of the query and
// looks each up in a hash table. A query with b ones takes 2^b look-ups, however
// many strings there are.
type Filter struct {
	strings Strings
	step    func(t, r Bits)
	buckets []uint32 // by hash: the first string's number plus one
	next    []uint32 // by string: the next in its bucket, plus one
}

// A Generator is an order in which Filter generates subsets.
type Generator int

// The two generators of the thesis.
const (
	CountDown Generator = iota // Algorithm 21
	CountUp                    // Algorithm 20
)

// maxOnes is the most ones that Filter accepts in a query: a billion look-ups.
const maxOnes = 30

// ErrTooManyOnes is Filter's answer to a query with over 30 ones, which would run for
// minutes, or for ever.
var ErrTooManyOnes = fail.Limit("the filter enumerator takes at most %d ones in a query; use another", maxOnes)

// NewFilter builds the hash table.
func NewFilter(ctx context.Context, s Strings, generator Generator) (*Filter, error) {
	if err := s.check(ctx); err != nil {
		return nil, err
	}
	if generator != CountDown && generator != CountUp {
		return nil, fail.Argument("unknown generator %v", generator)
	}
	f := &Filter{s, stepDown, make([]uint32, 4<<bits.Len(uint(s.len()))), make([]uint32, s.len())}
	if generator == CountUp {
		f.step = stepUp
	}
	for i := range uint32(s.len()) {
		bucket := f.bucket(s.at(i))
		f.next[i], *bucket = *bucket, i+1
	}
	return f, ctx.Err()
}

func (f *Filter) bucket(t Bits) *uint32 {
	var hash uint64
	for _, word := range t {
		hi, lo := bits.Mul64(hash^word^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
		hash = hi ^ lo
	}
	at, _ := bits.Mul64(hash*0xbf58476d1ce4e5b9, uint64(len(f.buckets)))
	return &f.buckets[at]
}

// Subsets implements Enumerator.
func (f *Filter) Subsets(dst []uint32, r Bits) ([]uint32, error) {
	if !f.strings.fits(r) {
		return dst, errLength
	}
	ones := 0
	for _, word := range r {
		ones += bits.OnesCount64(word)
	}
	if ones > maxOnes {
		return dst, ErrTooManyOnes
	}
	// Both generators go round: from r they come back to r, through every subset.
	t := borrow(r)
	defer scratch.Put(t)
	for range 1 << ones {
		f.step(*t, r)
		for i := *f.bucket(*t); i != 0; i = f.next[i-1] {
			if slices.Equal(*t, f.strings.at(i-1)) {
				dst = append(dst, i-1)
			}
		}
	}
	return dst, nil
}

// stepUp is t ← r & (t − r), the next larger subset of r (Algorithm 20).
func stepUp(t, r Bits) {
	var borrowed uint64
	for i := len(t) - 1; i >= 0; i-- {
		t[i], borrowed = bits.Sub64(t[i], r[i], borrowed)
		t[i] &= r[i]
	}
}

// stepDown is t ← (t − 1) & r, the next smaller subset of r (Algorithm 21).
func stepDown(t, r Bits) {
	for i := len(t) - 1; i >= 0; i-- {
		word := t[i]
		if t[i] = (word - 1) & r[i]; word != 0 {
			return
		}
	}
}
