package sigjoin

import (
	"cmp"
	"math/bits"

	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A keying says what the enumerator indexes: the whole signature, or SHJ's partial one.
//
// The first bits of a long signature would be zero for most sets. So the partial
// signature is cut from a short one, in which about a quarter of the bits are set.
type keying struct {
	whole   int // the signature's length
	short   int
	partial int // 0 if the whole signature is the key
}

// mostPartialBits bounds the 2^b look-ups of one row.
const mostPartialBits = 18

func (o Options) keying(run *engine.Run) keying {
	c := engine.MeanSize(run.Pair)
	k := keying{whole: cmp.Or(o.SignatureBits, engine.SignatureLength(run.Domain, c))}
	if o.Enumerator == enum.ByFilter {
		k.partial = min(mostPartialBits, k.whole, max(1, bits.Len(uint(run.S.Len()))))
		k.short = max(k.partial, min(3*c, k.whole))
	}
	return k
}

// partialOf returns a set's partial signature, in the highest bits of a word.
func (k keying) partialOf(set []uint32) (word uint64) {
	for _, x := range set {
		word |= 1 << 63 >> (x % uint32(k.short))
	}
	return word &^ (^uint64(0) >> k.partial)
}

// group sorts the rows of S into buckets, and returns each bucket's partial signature.
// Without those, each row is a bucket.
func (k keying) group(run *engine.Run) (keys enum.Strings, starts, rows []uint32) {
	n := run.S.Len()
	if k.partial == 0 {
		return keys, rel.Sequence(n + 1), rel.Sequence(n)
	}
	places := make([]uint32, n)
	run.Rows(n, 0, func(_ int, s uint32) { places[s] = uint32(k.partialOf(run.S.Row(s)) >> (64 - k.partial)) })
	all := sys.Bucket(run.Threads, places, 1<<k.partial)
	rows = make([]uint32, n)
	for s, place := range places {
		rows[place] = uint32(s)
	}
	keys.Length = k.partial
	for key := range 1 << k.partial {
		if all[key] < all[key+1] {
			keys.Words, starts = append(keys.Words, uint64(key)<<(64-k.partial)), append(starts, all[key])
		}
	}
	return keys, append(starts, uint32(n)), rows
}
