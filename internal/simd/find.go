package simd

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A ByteSet is up to eight bytes to search for. Each has a bit, which is set in the
// entries of its two halves, so a byte is in the set if its entries share a bit.
type ByteSet struct {
	low, high [16]byte
	member    [256]byte
}

// NewByteSet returns the set of the bytes of a text, which has at most eight.
func NewByteSet(members string) *ByteSet {
	s := new(ByteSet)
	for i, c := range []byte(members) {
		s.low[c&15] |= 1 << i
		s.high[c>>4] |= 1 << i
		s.member[c] = 1
	}
	return s
}

// WithControls adds the bytes below a space to a set of at most seven others, and returns it.
func (s *ByteSet) WithControls() *ByteSet {
	const lastBit = 1 << 7
	for c := range byte(' ') {
		s.low[c&15] |= lastBit
		s.high[c>>4] |= lastBit
		s.member[c] = 1
	}
	return s
}

// findStep is how much text is searched at a time. Its offsets must have room
// beforehand, although few bytes of a long text may match.
const findStep = 16 << 10

// Find appends the offset of each byte of text[from:to] that is in the set. It is
// fastest if TextSlack bytes of capacity follow.
func (s *ByteSet) Find(offsets []uint32, text []byte, from, to int) []uint32 {
	for ; from < to; from += findStep {
		end := min(from+findStep, to)
		offsets = slices.Grow(offsets, end-from+Slack+TextSlack)
		room := offsets[len(offsets):cap(offsets)]
		if end+TextSlack <= cap(text) {
			offsets = offsets[:len(offsets)+find(room, text[:end], from, s)]
		} else {
			offsets = offsets[:len(offsets)+findGo(room, text[:end], from, s)]
		}
	}
	return offsets
}

func findGo(offsets []uint32, text []byte, from int, set *ByteSet) (n int) {
	for i := from; i < len(text); i++ {
		offsets[n] = uint32(i)
		n += int(set.member[text[i]])
	}
	return n
}

// The constants of work on eight bytes in one word.
const (
	LowBits  = 0x0101010101010101
	HighBits = 0x8080808080808080
)

// Below marks, by its high bit, the first byte of a word that is less than c, which is
// at most 128. Later bytes may be marked wrongly.
func Below(word uint64, c byte) uint64 { return (word - LowBits*uint64(c)) &^ word & HighBits }

// Equal is Below for the first byte that is c.
func Equal(word uint64, c byte) uint64 { return Below(word^LowBits*uint64(c), 1) }

// First returns the number of the first marked byte, or 8.
func First(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

// IndexEither returns the offset of the first a or b in text[from:to], or to. Unlike a
// kernel it costs nothing to start, which suits the few bytes of a word.
func IndexEither(text []byte, from, to int, a, b byte) int {
	for ; from < to && from+8 <= cap(text); from += 8 {
		word := binary.LittleEndian.Uint64(text[from : from+8])
		if marks := Equal(word, a) | Equal(word, b); marks != 0 {
			return min(from+First(marks), to)
		}
	}
	for from < to && text[from] != a && text[from] != b {
		from++
	}
	return min(from, to)
}

// IsASCII reports whether no byte of text has its high bit set.
func IsASCII(text []byte) bool {
	le := binary.LittleEndian
	for ; len(text) >= 32; text = text[32:] {
		if (le.Uint64(text)|le.Uint64(text[8:])|le.Uint64(text[16:])|le.Uint64(text[24:]))&HighBits != 0 {
			return false
		}
	}
	var all byte
	for _, c := range text {
		all |= c
	}
	return all < 0x80
}
