package index

import "github.com/scjoin/scjoin/internal/simd"

// A list is rows in ascending order. Removed rows stay until they are half of it. What it has never
// changes, so a copy of it is a snapshot.
type list struct {
	rows []uint32
	sigs []uint64
	dead int
}

func (l *list) len() int { return len(l.rows) - l.dead }

func (l *list) add(row int, sig uint64) {
	l.rows, l.sigs = append(l.rows, uint32(row)), append(l.sigs, sig)
}

// drop notes that one of the rows is no longer alive.
func (l *list) drop(alive bitmap) {
	l.dead++
	if 2*l.dead < len(l.rows) {
		return
	}
	var kept list
	for i, row := range l.rows {
		if alive.has(row) {
			kept.add(int(row), l.sigs[i])
		}
	}
	*l = kept
}

// A bitmap has whole stretches, so that it can be tallied.
type bitmap []uint64

func wordsFor(lastRow int) int { return (lastRow/simd.StretchRows + 1) * simd.StretchWords }

func (b bitmap) has(row uint32) bool { return int(row/64) < len(b) && b[row/64]>>(row%64)&1 != 0 }

func (b *bitmap) set(row int) {
	if missing := wordsFor(row) - len(*b); missing > 0 {
		*b = append(*b, make(bitmap, missing)...)
	}
	(*b)[row/64] |= 1 << (row % 64)
}

func (b bitmap) unset(row int) { b[row/64] &^= 1 << (row % 64) }

func signature(set []uint32) (sig uint64) {
	for _, e := range set {
		sig |= 1 << (e * 0x9e3779b1 >> 26)
	}
	return sig
}

// An element gets a bitmap when one row in dense holds it, so that the bitmap is no
// larger than its list. It loses it at a quarter of that.
const dense = 96

func deservesBitmap(holders, rows int) bool {
	const least = 16
	return dense*holders > rows && holders >= least
}
