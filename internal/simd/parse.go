package simd

import (
	"encoding/binary"
	"math/bits"
)

// TextSlack is the spare capacity that ParseLines needs after its text.
const TextSlack = 64

// ParseLines parses the leading lines of text that hold only decimal numbers,
// spaces, tabs and carriage returns. It stores the numbers in values and, for each
// line, the count of numbers up to its end in ends. It returns the number of
// lines and of bytes that they took.
//
// It leaves to the caller a line with a leading zero, a number of more than eight
// digits or no line feed, and it may stop up to 64 bytes before such a line. The
// length of values is at least len(text)/2+Slack. It also stops when ends has
// fewer than 64 free entries.
func ParseLines(text []byte, values, ends []uint32) (lines, size int) {
	_, _ = text[:len(text)+TextSlack], values[:len(text)/2+Slack]
	return parseLines(text, values, ends)
}

func parseLinesGo(text []byte, values, ends []uint32) (lines, size int) {
	padded, n := text[:len(text)+TextSlack], 0
	for i := 0; i < len(text) && lines+64 <= len(ends); i++ {
		// Up to eight digits at once: a byte is a digit if it is below 10 after this XOR.
		word := binary.LittleEndian.Uint64(padded[i:]) ^ '0'*LowBits
		if digits := bits.TrailingZeros64((word|(word+0x76*LowBits))&HighBits) / 8; digits > 0 {
			i += digits
			if i >= len(text) || (digits > 1 && byte(word) == 0) {
				break
			}
			values[n] = EightDigits(word << ((64 - 8*digits) & 63))
			n++
		}
		if c := text[i]; c == '\n' {
			ends[lines] = uint32(n)
			lines, size = lines+1, i+1
		} else if c != ' ' && c != '\t' && c != '\r' {
			break
		}
	}
	return lines, size
}

// EightDigits returns the number whose digits are the bytes of a word, the highest first.
func EightDigits(word uint64) uint32 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return uint32(word * (10000<<32 + 1) >> 32)
}
