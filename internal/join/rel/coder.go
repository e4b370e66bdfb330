package rel

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"unsafe"

	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A coder remembers the codes of spellings, in front of a dictionary's locks and
// its normalization.
type coder struct {
	dict   *Dict
	short  [][2]spelling // two ways, so that a pair of common words cannot evict each other
	misses int
	long   map[string]uint32
}

// A spelling is up to 12 bytes, padded with zeros, and its code.
type spelling struct {
	head       uint64
	tail, code uint32
}

const (
	shortSize = 12
	// The caches start small, as most inputs are, and grow to what a second-level
	// cache holds.
	mostShort = 1 << 15
	mostLong  = 1 << 14
)

// UseDict sets the dictionary for the elements that follow.
func (c *coder) UseDict(d *Dict) {
	if c.dict != d {
		c.dict, c.misses = d, 0
		clear(c.short)
		clear(c.long)
	}
}

// A spelling is in its own slot or one of the next few. Past those it evicts another.
const probes = 4

func slotOf(head uint64, tail uint32) uint64 {
	high, low := bits.Mul64(head^0x2545f4914f6cdd1d, uint64(tail)^0x9e3779b97f4a7c15)
	return (high ^ low) >> 32
}

// match returns the code of a spelling that is not all zeros, or 0 if neither way
// has it. It has no branch, as which way it is in cannot be predicted.
func match(ways *[2]spelling, head uint64, tail uint32) uint32 {
	var first, second uint32
	if ways[0].head^head|uint64(ways[0].tail^tail) == 0 {
		first = 1
	}
	if ways[1].head^head|uint64(ways[1].tail^tail) == 0 {
		second = 1
	}
	return ways[0].code&-first | ways[1].code&-second
}

// lookUp returns the code of a spelling, or 0.
func lookUp(short [][2]spelling, head uint64, tail uint32) (code uint32) {
	for i := uint64(0); i < probes && code == 0; i++ {
		code = match(&short[(slotOf(head, tail)+i)&uint64(len(short)-1)], head, tail)
	}
	return code
}

// Code returns the code of an element. It keeps no reference to text.
func (c *coder) Code(text []byte) uint32 {
	if n, ok := Number(text); ok {
		return n
	}
	view := unsafe.String(unsafe.SliceData(text), len(text))
	if len(text) == 0 || len(text) > shortSize || text[len(text)-1] == 0 {
		return c.longCode(view)
	}
	var padded [shortSize]byte
	copy(padded[:], text)
	key := spelling{head: binary.LittleEndian.Uint64(padded[:]), tail: binary.LittleEndian.Uint32(padded[8:])}
	if len(c.short) > 0 {
		if code := lookUp(c.short, key.head, key.tail); code != 0 {
			return code
		}
	}
	if c.misses++; 4*c.misses > len(c.short) && len(c.short) < mostShort {
		c.short, c.misses = mem.Make[[2]spelling](max(8, 8*len(c.short))), 0
	}
	key.code = c.dict.Code(view)
	var way *spelling
	for i := range uint64(2 * probes) {
		if way = &c.short[(slotOf(key.head, key.tail)+i/2)&uint64(len(c.short)-1)][i%2]; way.code == 0 {
			break
		}
	}
	*way = key
	return key.code
}

func (c *coder) longCode(text string) uint32 {
	code, known := c.long[text]
	if !known {
		if code = c.dict.Code(text); len(c.long) < mostLong && len(text) <= 128 {
			if c.long == nil {
				c.long = map[string]uint32{}
			}
			c.long[strings.Clone(text)] = code
		}
	}
	return code
}

// AddKnownWords adds the leading words that are short and have been seen before, and
// returns the edges of the others. It is the inner loop of reading text elements. The
// line has no NUL, and simd.TextSlack of spare capacity; edges are from simd.WordEdges.
func (b *Builder) AddKnownWords(line []byte, edges []uint32) []uint32 {
	if len(b.short) == 0 {
		return edges
	}
	b.Elems = slices.Grow(b.Elems, len(edges)/2)
	codes := b.Elems[len(b.Elems):][:len(edges)/2]
	words := knownWords(codes, line[:cap(line)], edges, b.short)
	b.Elems = b.Elems[:len(b.Elems)+words]
	return edges[2*words:]
}

// prefixes masks the first n bytes of a spelling. For a word that is too long it leaves
// nothing, which matches only an empty way.
var prefixes = func() (masks [16]spelling) {
	for n := range shortSize + 1 {
		masks[n] = spelling{head: 1<<(8*n) - 1, tail: 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func knownWords(codes []uint32, line []byte, edges []uint32, short [][2]spelling) int {
	for i := range codes {
		from, to := int(edges[2*i]), int(edges[2*i+1])
		text, mask := (*[shortSize]byte)(line[from:from+shortSize]), &prefixes[min(to-from, 15)&15]
		head, tail := binary.LittleEndian.Uint64(text[:])&mask.head, binary.LittleEndian.Uint32(text[8:])&mask.tail
		code := match(&short[slotOf(head, tail)&uint64(len(short)-1)], head, tail)
		if code == 0 {
			if code = lookUp(short, head, tail); code == 0 {
				return i
			}
		}
		codes[i] = code
	}
	return len(codes)
}
