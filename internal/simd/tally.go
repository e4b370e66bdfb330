package simd

import "math/bits"

// A stretch is the rows of some bitmaps that are tallied at once.
const (
	StretchRows  = 1024
	StretchWords = StretchRows / 64
)

// A Tally has, for each row of a stretch, how many of some bitmaps hold it. The counts are binary, with
// one word for each digit of 64 rows.
type Tally struct {
	Enough [StretchWords]uint64 // the rows whose count is at least the one that was asked for
	digits [32][StretchWords]uint64
	width  int // the number of digits in use
}

// Add counts one stretch of some bitmaps, and reports whether any row is in at least so many of them. That
// may not be more than there are. Every bitmap must have the whole stretch: the vector kernel does not check.
func (t *Tally) Add(bitmaps [][]uint64, stretch, least int) bool {
	const leastWidth = 3
	t.width = max(leastWidth, bits.Len(uint(len(bitmaps))))
	return tally(t, bitmaps, stretch*StretchWords, least)
}

// Count returns that of a row of the stretch.
func (t *Tally) Count(row uint32) (count uint32) {
	for d := range t.width {
		count |= uint32(t.digits[d][row/64]>>(row%64)&1) << d
	}
	return count
}

// AtLeast returns the rows of one word that have some count or a higher one.
func (t *Tally) AtLeast(word, least int) uint64 {
	rows := ^uint64(0)
	for d := range t.width {
		if least>>d&1 != 0 {
			rows &= t.digits[d][word]
		} else {
			rows |= t.digits[d][word]
		}
	}
	return rows
}

// addThree returns the two digits of a sum of three bits, for 64 rows.
func addThree(a, b, c uint64) (high, low uint64) { return a&b | (a^b)&c, a ^ b ^ c }

// tallyGo takes two bitmaps at a time, so that only one carry goes through the digits.
func tallyGo(t *Tally, bitmaps [][]uint64, from, least int) bool {
	var none, carries [StretchWords]uint64
	clear(t.digits[:t.width])
	for i := 0; i < len(bitmaps); i += 2 {
		first, second := (*[StretchWords]uint64)(bitmaps[i][from:]), &none
		if i+1 < len(bitmaps) {
			second = (*[StretchWords]uint64)(bitmaps[i+1][from:])
		}
		for w := range carries {
			carries[w], t.digits[0][w] = addThree(t.digits[0][w], first[w], second[w])
		}
		for d := 1; d < bits.Len(uint(i+2)); d++ {
			for w, carry := range carries {
				carries[w], t.digits[d][w] = t.digits[d][w]&carry, t.digits[d][w]^carry
			}
		}
	}
	for w := range t.Enough {
		t.Enough[w] = t.AtLeast(w, least)
	}
	return t.Enough != none
}
