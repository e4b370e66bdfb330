package rel

import (
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Directory numbers some of the values below a bound, in their order. Each word
// covers 32 values: the low half marks those that are in, and the high half counts
// the marks before them. At two bits a value, it stays in the cache when a table of
// numbers would not.
type Directory []uint64

// NewDirectory returns an empty directory of the values below n.
func NewDirectory(n int) Directory { return sys.Make[uint64](n/32 + 1) }

// Mark adds a value. It is safe for concurrent use.
func (d Directory) Mark(v uint32) {
	if word, bit := &d[v/32], uint64(1)<<(v%32); atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

// Number fills in the counts, once all values are marked, and returns their total.
func (d Directory) Number() (total int) {
	for i, word := range d {
		d[i] |= uint64(total) << 32
		total += bits.OnesCount64(word)
	}
	return total
}

// All yields the marked values in order.
func (d Directory) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range d {
			for marks := uint32(word); marks != 0; marks &= marks - 1 {
				if !yield(uint32(32*i + bits.TrailingZeros32(marks))) {
					return
				}
			}
		}
	}
}

// AddTo sets each marked value's bit in a bitmap, whose length is a power of two. Values
// wrap around it.
func (d Directory) AddTo(bitmap []uint32) {
	for i, word := range d {
		bitmap[i&(len(bitmap)-1)] |= uint32(word)
	}
}

// Find returns v's number and 1 if v is marked, and otherwise some number and 0.
func (d Directory) Find(v uint32) (number uint32, found int) {
	word := d[v/32]
	return uint32(word>>32) + uint32(bits.OnesCount32(uint32(word)&(1<<(v%32)-1))), int(word >> (v % 32) & 1)
}
