package simd

import (
	"encoding/binary"
	"math/bits"
)

// An EdgeBuffer has room for the edges of some hundreds of words.
type EdgeBuffer [1024]uint32

// edgeLimit is the most edges that leave room in an EdgeBuffer for those of 64 more bytes.
const edgeLimit = len(EdgeBuffer{}) - 64

// WordEdges returns, in buf, the offsets at which the leading words of text start and
// end, in turn, and whether those are all its words. ASCII white space separates words.
// The text has TextSlack of spare capacity.
func WordEdges(buf *EdgeBuffer, text []byte) (edges []uint32, all bool) {
	_ = text[:len(text)+TextSlack]
	n := wordEdges(buf, text)
	return buf[:n&^1], n <= edgeLimit
}

func wordEdgesGo(buf *EdgeBuffer, text []byte) (n int) {
	var carry uint64 // 1 if the byte before is in a word
	for at := 0; at <= len(text) && n <= edgeLimit; at += 64 {
		inWord := ^spaces((*[64]byte)(text[at:at+64])) & (1<<(len(text)-at) - 1)
		for edges := inWord ^ (inWord<<1 | carry); edges != 0; edges &= edges - 1 {
			buf[n] = uint32(at + bits.TrailingZeros64(edges))
			n++
		}
		carry = inWord >> 63
	}
	return n
}

// spaces returns a bit for each byte that is a space or lies between tab and carriage return.
func spaces(text *[64]byte) (mask uint64) {
	for i := 0; i < 64; i += 8 {
		word := binary.LittleEndian.Uint64(text[i:])
		low := word & (0x7f * LowBits) // so that no sum carries into the next byte
		blank := ^((low ^ ' '*LowBits) + 0x7f*LowBits)
		control := (low + (0x80-'\t')*LowBits) &^ (low + (0x7f-'\r')*LowBits)
		mask |= (blank | control) &^ word >> 7 & LowBits * 0x0102040810204080 >> 56 << i
	}
	return mask
}
