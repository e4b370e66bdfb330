package pivot

import (
	"iter"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A signer makes signatures: bit strings in which each element sets one hashed
// bit, so that a subset's signature is covered by its superset's.
//
// A long set would fill its signature. So only the rare elements are signed, as
// few as still leave most sets of S with several.
type signer struct {
	words int
	share float64  // of the elements of R that are signed
	keep  []uint32 // a bitmap over rarity's slots of the elements to sign; nil for all
	tail  tail     // of the rows, which has the signed elements
}

const mostWords = 16

func (j *join) chooseSigner() {
	var candidates float64
	j.signer.tail = j.chooseTail()
	j.signer.keep, candidates = j.rareElements()
	j.dropWhatSLacks()
	j.signer.share = 1
	all, load := j.signedPerRow(&signer{})
	if kept, keptLoad := j.signedPerRow(&j.signer); 4*kept <= 3*all {
		load, j.signer.share = keptLoad, float64(kept)/float64(max(all, 1))
	} else {
		j.signer.keep, j.signer.tail = nil, tail{} // too little is dropped to pay for the selection
	}
	// Widen the signature until a set with nearly all its keys has few false
	// matches, but not past the memory of the sets themselves.
	most := min(mostWords, (len(j.R.Elems)+len(j.S.Elems))/(j.R.Len()+j.S.Len())/2)
	for j.signer.words = 1; j.signer.words < most; j.signer.words++ {
		filled := 1 - math.Exp(-load/float64(64*j.signer.words))
		if candidates*math.Pow(filled, 0.75*float64(j.keys)) < j.falseMatches {
			break
		}
	}
}

// dropWhatSLacks signs only the elements of S, if it has few. No others can rule a pair out.
func (j *join) dropWhatSLacks() {
	const slotsForAnElement = 4
	keep := j.signer.keep
	if keep == nil || slotsForAnElement*len(j.S.Elems) > len(j.rarity.levels) {
		return
	}
	j.signer.keep = make([]uint32, len(keep))
	for _, e := range j.S.Elems {
		word := e / 32 % uint32(len(keep))
		j.signer.keep[word] |= keep[word] & (1 << (e % 32))
	}
}

// glance yields a few hundred rows.
func glance(f *rel.Flat) iter.Seq[[]uint32] { return sample(f, 0, uint32(f.Len()), 1+f.Len()/256) }

// rareElements returns a bitmap that holds the j.keys rarest elements of 19 in 20
// sets of S, and the mean number of candidates of a set.
func (j *join) rareElements() (keep []uint32, candidates float64) {
	wrap := uint32(len(j.rarity.levels) - 1)
	var needs, order []uint64
	for set := range glance(j.S) {
		order = order[:0]
		for _, e := range j.signer.tail.exactly(set) {
			if key := j.rarity.order(e & wrap); len(order) < j.keys || key < order[j.keys-1] {
				at, _ := slices.BinarySearch(order, key)
				order = slices.Insert(order[:min(len(order), j.keys-1)], at, key)
			}
		}
		if len(order) > 0 {
			needs = append(needs, order[len(order)-1])
			candidates += float64(j.rarity.candidates(uint32(order[0])))
		}
	}
	if len(needs) == 0 {
		return nil, 0
	}
	slices.Sort(needs)
	limit := needs[len(needs)*19/20]
	keep = make([]uint32, len(j.rarity.levels)/32)
	for i := int(j.signer.tail.floor / 32); i < len(keep); i++ {
		var word uint64
		for bit, level := range (*[32]uint8)(j.rarity.levels[32*i:]) {
			beyond := (limit - (uint64(level)<<32 | uint64(32*i+bit))) >> 63
			word |= beyond << bit
		}
		keep[i] = ^uint32(word)
	}
	return keep, candidates / float64(len(needs))
}

// signedPerRow returns how many elements s would sign in a sample of R, and how
// many in a typical candidate. That is more than the mean, as a long row is a
// candidate more often.
func (j *join) signedPerRow(s *signer) (total int, perCandidate float64) {
	var buf []uint32
	squares := 0.0
	for row := range glance(j.R) {
		buf = s.appendSigned(buf[:0], row)
		n := len(buf)
		total, squares = total+n, squares+float64(n)*float64(n)
	}
	return total, squares / float64(max(total, 1))
}

// appendSigned appends the elements of row that count for its signature.
func (s *signer) appendSigned(signed, row []uint32) []uint32 {
	if s.keep == nil {
		return append(signed, row...)
	}
	row = s.tail.of(row)
	had := len(signed)
	if had+len(row)+simd.Slack > cap(signed) {
		signed = sys.Grow(signed, len(row)+simd.Slack)
	}
	return signed[:had+len(simd.Select(signed[had:], row, s.keep))]
}

// sign sets the bits of elements in sig.
func sign(sig []uint64, elements ...uint32) {
	for _, e := range elements {
		bit := simd.SignatureBit(e, len(sig))
		sig[bit/64] |= 1 << (bit % 64)
	}
}

func fold(sig []uint64) (folded uint64) {
	for _, word := range sig {
		folded |= word
	}
	return folded
}

// appendSig spares a signature of one word, the usual kind, a call to copy it.
func appendSig(sigs, sig []uint64) []uint64 {
	if len(sig) == 1 {
		return append(sigs, sig[0])
	}
	return append(sigs, sig...)
}

// covers reports whether r has every bit of s.
func covers(r, s []uint64) bool {
	var lacking uint64
	for i, word := range s {
		lacking |= word &^ r[i]
	}
	return lacking == 0
}
