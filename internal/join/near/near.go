// Package near holds the joins that allow elements to differ, and the search for a set's best matches.
//
// Where many may differ, it counts what the sets share. Otherwise it uses the prefix filter. If r lacks at most k
// elements of s, it has one of the k+1 rarest, the pivots of s. Signatures bound the difference from below, and spare
// most candidates a comparison.
package near

import (
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// rarity has, for each element, the number of rows of R that hold it.
type rarity []uint32

func rarityIn(r *rel.Flat, domain int) rarity {
	counts := sys.Make[uint32](domain)
	for _, e := range r.Elems {
		counts[e]++
	}
	return counts
}

// key orders the elements from the rarest on. Its low half is the element.
func (f rarity) key(e uint32) uint64 { return uint64(f[e])<<32 | uint64(e) }

// fewPivots is how many are found faster by insertion than by sorting the whole set.
const fewPivots = 16

// rarest returns, in keys, those of the n rarest elements of a set, in order.
func (f rarity) rarest(keys []uint64, set []uint32, n int) []uint64 {
	keys = keys[:0]
	if n > fewPivots {
		for _, e := range set {
			keys = append(keys, f.key(e))
		}
		slices.Sort(keys)
		return keys[:n]
	}
	for _, e := range set {
		key := f.key(e)
		if len(keys) < n {
			keys = append(keys, key)
		} else if key > keys[n-1] {
			continue
		}
		at := len(keys) - 1
		for ; at > 0 && keys[at-1] > key; at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = key
	}
	return keys
}

// pivots returns the rarest elements of each class, in order. How many depends on its size.
func (f rarity) pivots(run *engine.Run, classes *engine.Classes, count func(size int) int) *rel.Flat {
	pivots := &rel.Flat{Offsets: sys.Make[int](classes.Len() + 1)}
	for class := range classes.Len() {
		pivots.Offsets[class+1] = pivots.Offsets[class] + count(len(classes.Set(uint32(class))))
	}
	pivots.Elems = sys.Make[uint32](pivots.Offsets[classes.Len()])
	run.Ranges(classes.Len(), 0, func(_ int, from, to uint32) {
		var keys []uint64
		for class := from; class < to; class++ {
			classPivots := pivots.Row(class)
			if len(classPivots) == 0 {
				continue
			}
			keys = f.rarest(keys, classes.Set(class), len(classPivots))
			for i, key := range keys {
				classPivots[i] = uint32(key)
			}
		}
	})
	return pivots
}

// mostWords is the width of the widest signature.
const mostWords = 16

// signatures are bit strings of one width, in which each element sets one bit.
type signatures struct {
	words   int
	isExact bool // each element has a bit of its own
	all     []uint64
}

// resized returns n empty signatures of the same kind.
func (s signatures) resized(n int) signatures {
	s.all = sys.Make[uint64](n * s.words)
	return s
}

func (s *signatures) of(i uint32) []uint64 { return s.all[int(i)*s.words:][:s.words] }

func (s *signatures) bit(e uint32) uint32 {
	if s.isExact {
		return e
	}
	return uint32(uint64(e*0x9e3779b1) * uint64(64*s.words) >> 32)
}

func (s *signatures) add(sig []uint64, e uint32) {
	bit := s.bit(e)
	sig[bit/64] |= 1 << (bit % 64)
}

func (s *signatures) sign(sig []uint64, set []uint32) {
	for _, e := range set {
		s.add(sig, e)
	}
}

// lacking returns the number of bits that only s has.
func lacking(r, s []uint64) (n int) {
	for i, word := range s {
		n += bits.OnesCount64(word &^ r[i])
	}
	return n
}
