package k2

import (
	"math/bits"
	"sort"
)

// This file has arrays that take few more bits than their content, and are used where they
// lie in a file. Reading out of range gives zero, so that no file can make them panic.

// Bits is a bitmap with rank and select.
type Bits struct {
	words []uint64 // up to the one that the position Len is in
	n     uint64
	// For each block of 512 bits: the ones before it, and above that three counts of 9 bits,
	// of the ones before its second, third and fourth quarter.
	counts []uint64
}

const (
	blockWords  = 8
	quarterBits = 9
	totalBits   = 64 - 3*quarterBits
)

func newBits(words []uint64, n uint64) Bits {
	b := Bits{words, n, make([]uint64, len(words)/blockWords+1)}
	var total, inBlock uint64
	for i, word := range words {
		if i%blockWords == 0 {
			total += inBlock
			inBlock = 0
			b.counts[i/blockWords] = total
		} else if i%2 == 0 {
			b.counts[i/blockWords] |= inBlock << (totalBits + quarterBits*(i%blockWords/2-1))
		}
		inBlock += uint64(bits.OnesCount64(word))
	}
	return b
}

// Len returns the number of bits.
func (b *Bits) Len() uint64 { return b.n }

// Size returns the bits that the bitmap takes in memory, with what rank needs.
func (b *Bits) Size() int64 { return int64(b.n) + 64*int64(len(b.counts)) }

// At reports whether a bit is set.
func (b *Bits) At(i uint64) bool { return i < b.n && b.words[i/64]>>(i%64)&1 != 0 }

// From returns the bits from a position to the end of its word.
func (b *Bits) From(i uint64) uint64 { return b.words[i/64] >> (i % 64) }

// Rank returns the number of ones before a position, which is at most Len.
func (b *Bits) Rank(i uint64) uint64 {
	word := i / 64
	counts := b.counts[word/blockWords]
	rank := counts&(1<<totalBits-1) + counts>>totalBits<<quarterBits>>(quarterBits*(word%blockWords/2))&(1<<quarterBits-1)
	before := b.words[word&^1] & -(word & 1)
	return rank + uint64(bits.OnesCount64(before)+bits.OnesCount64(b.words[word]&(1<<(i%64)-1)))
}

// Ones returns the number of ones.
func (b *Bits) Ones() uint64 {
	if b.n == 0 {
		return 0
	}
	return b.Rank(b.n)
}

// Select returns the position of the one that has so many before it, or Len.
func (b *Bits) Select(rank uint64) uint64 {
	if rank >= b.Ones() {
		return b.n
	}
	blocks := (len(b.words) + blockWords - 1) / blockWords
	block := sort.Search(blocks, func(i int) bool { return b.counts[i]&(1<<totalBits-1) > rank }) - 1
	return b.SelectFrom(uint64(64*blockWords*block), rank-b.counts[block]&(1<<totalBits-1))
}

// SelectFrom is Select among the ones from a position on. There must be enough of them.
func (b *Bits) SelectFrom(i, rank uint64) uint64 {
	word := b.From(i)
	for ones := uint64(bits.OnesCount64(word)); ones <= rank; ones = uint64(bits.OnesCount64(word)) {
		rank -= ones
		i = (i | 63) + 1
		word = b.From(i)
	}
	for range rank {
		word &= word - 1
	}
	return i + uint64(bits.TrailingZeros64(word))
}

// Ints is numbers of one width.
type Ints struct {
	words    []uint64
	n, width uint64
}

// Len returns how many there are.
func (a *Ints) Len() uint64 { return a.n }

// Size returns the bits that they take.
func (a *Ints) Size() int64 { return int64(a.n * a.width) }

// At returns number i.
func (a *Ints) At(i uint64) uint64 {
	if i >= a.n {
		return 0
	}
	at := i * a.width
	value := a.words[at/64] >> (at % 64)
	if at%64+a.width > 64 {
		value |= a.words[at/64+1] << (64 - at%64)
	}
	return value & (1<<a.width - 1)
}
