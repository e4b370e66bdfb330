package engine

import (
	"math"
	"math/bits"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file makes the signatures of section 7.2 of Luo's thesis, for the
// signature joins.

// MeanSize returns c, the mean size of the sets of both relations, and at least 1.
func MeanSize(p rel.Pair) int {
	rows := max(p.R.Len()+p.S.Len(), 1)
	return max(1, (len(p.R.Elems)+len(p.S.Elems)+rows/2)/rows)
}

// SignatureLength is the rule of section 9.2.2, min(d, c/2 × Int, 256 × Int), for a domain
// of d elements, a mean set size of c, and the thesis's integers of 32 bits.
func SignatureLength(d, c int) int {
	const integer = 32
	return max(1, min(d, c*integer/2, 256*integer))
}

// Sign sets sig to a set's signature of some length: element x sets bit x mod length.
func Sign(sig enum.Bits, length int, set []uint32) {
	clear(sig)
	// Two multiplications give the remainder, as Lemire, Kaser and Kurz (2019) show.
	inverse := math.MaxUint64/uint64(length) + 1
	for _, x := range set {
		position, _ := bits.Mul64(inverse*uint64(x), uint64(length))
		sig[position/64] |= 1 << 63 >> (position % 64)
	}
}

// SignAll returns the signatures of n sets.
func SignAll(run *Run, bits, n int, set func(i uint32) []uint32) enum.Strings {
	words := len(enum.NewBits(bits))
	all := enum.Strings{Length: bits, Words: sys.Make[uint64](n * words)}
	run.Rows(n, 0, func(_ int, i uint32) { Sign(all.Words[int(i)*words:][:words], bits, set(i)) })
	return all
}
