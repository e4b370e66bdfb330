// Package enum finds, in a fixed list of bit strings, those that are subsets of a
// query. It holds the four enumerators of chapter 8 of Yongming Luo's thesis (2015).
//
//	trie, err := enum.NewPatricia(ctx, candidates)
//	...
//	found, err = trie.Subsets(found[:0], query)
//
// An enumerator never changes, so any number of goroutines may query it. A query
// allocates nothing if its buffer is large enough.
package enum

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
)

// Bits is a bit string. Position 0 is the highest bit of the first word, so that
// strings compare as the thesis's binary numbers do.
type Bits []uint64

// NewBits returns a string of length zeros, or nil if no Strings can be that long.
func NewBits(length int) Bits {
	if length < 0 || length > math.MaxInt32 {
		return nil
	}
	return make(Bits, wordsFor(length))
}

func wordsFor(length int) int { return (length + 63) / 64 }

// Set sets the bit at a position to 1. A position outside b's words is left alone.
func (b Bits) Set(position int) {
	if word := uint(position) / 64; word < uint(len(b)) {
		b[word] |= 1 << (63 - uint(position)%64)
	}
}

// at returns the bit at a position.
func (b Bits) at(position int) uint64 { return b[uint(position)/64] >> (63 - uint(position)%64) & 1 }

// Strings is a list of bit strings of one length, numbered from 0. An enumerator
// keeps Words, which must not change afterwards.
type Strings struct {
	Length int      // of each string, in bits; at least 1
	Words  []uint64 // the strings' Bits, one after another
}

func (s Strings) len() int { return len(s.Words) / wordsFor(s.Length) }

func (s Strings) at(i uint32) Bits {
	words := wordsFor(s.Length)
	return s.Words[int(i)*words:][:words]
}

var errLength = fail.Argument("the bit string has the wrong number of words, or a 1 past its length")

// fits reports whether b is a string of the list's length.
func (s Strings) fits(b Bits) bool {
	return s.Length > 0 && len(b) == wordsFor(s.Length) && b[len(b)-1]<<((s.Length-1)%64)<<1 == 0
}

func (s Strings) check(ctx context.Context) error {
	if err := fail.Context(ctx); err != nil {
		return err
	}
	if s.Length < 1 || s.Length > math.MaxInt32-64 || len(s.Words)%wordsFor(s.Length) != 0 || s.len() > math.MaxInt32 {
		return fail.Option("Length", "%d words are not a list of strings of %d bits", len(s.Words), s.Length)
	}
	for i := range uint32(s.len()) {
		if !s.fits(s.at(i)) {
			return fail.Errorf("string %d: %w", i, errLength)
		}
	}
	return nil
}

// An Enumerator finds subsets.
type Enumerator interface {
	// Subsets appends to dst the number of each string that has no 1 where the
	// query has a 0, in no set order. Equal strings are all reported.
	Subsets(dst []uint32, query Bits) ([]uint32, error)
}

// A Method names one of the enumerators.
type Method = question.Enumerator

// The enumerators, in the order of the thesis.
const (
	ByFilter   = question.ByFilter
	ByJump     = question.ByJump
	ByTrie     = question.ByTrie
	ByPatricia = question.ByPatricia
)

// New builds the enumerator that a method names.
func New(ctx context.Context, method Method, s Strings) (Enumerator, error) {
	switch method {
	case ByFilter:
		return widen(NewFilter(ctx, s, CountDown))
	case ByJump:
		return widen(NewJump(ctx, s))
	case ByTrie:
		return widen(NewTrie(ctx, s))
	case ByPatricia:
		return widen(NewPatricia(ctx, s))
	}
	return nil, fail.Option("Enumerator", "unknown enumerator %q", method)
}

func widen[E Enumerator](e E, err error) (Enumerator, error) {
	if err != nil {
		return nil, err
	}
	return e, nil
}

// sorted returns the strings' numbers in ascending order of string, then of number.
func (s Strings) sorted(ctx context.Context) ([]uint32, error) {
	if err := s.check(ctx); err != nil {
		return nil, err
	}
	type keyed struct {
		first  uint64 // settles most comparisons without a cache miss
		number uint32
	}
	keys := make([]keyed, s.len())
	for i := range keys {
		keys[i] = keyed{s.at(uint32(i))[0], uint32(i)}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if a.first != b.first || ctx.Err() != nil {
			return cmp.Compare(a.first, b.first)
		}
		return cmp.Or(slices.Compare(s.at(a.number), s.at(b.number)), cmp.Compare(a.number, b.number))
	})
	order := make([]uint32, len(keys))
	for i, k := range keys {
		order[i] = k.number
	}
	return order, ctx.Err()
}

// scratch lends queries the string that they count with.
var scratch = sync.Pool{New: func() any { return new(Bits) }}

// borrow returns a copy of b, to be given back to scratch.
func borrow(b Bits) *Bits {
	t := scratch.Get().(*Bits)
	*t = append((*t)[:0], b...)
	return t
}
