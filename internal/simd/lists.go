package simd

import "slices"

// Subset reports whether r holds every element of s. Both ascend strictly.
func Subset(s, r []uint32) bool {
	const searchRatio = 256
	switch {
	case len(s) > len(r):
		return false
	case len(s) == 0:
		return true
	case len(r) > searchRatio*len(s):
		return subsetBySearch(s, r)
	}
	return subset(s, r)
}

func subsetGo(s, r []uint32) bool {
	i := 0
	for _, e := range s {
		for i < len(r) && r[i] < e {
			i++
		}
		if i == len(r) || r[i] != e {
			return false
		}
		i++
	}
	return true
}

func subsetBySearch(s, r []uint32) bool {
	for _, e := range s {
		i, found := slices.BinarySearch(r, e)
		if !found {
			return false
		}
		r = r[i+1:]
	}
	return true
}

// Slack is how far past its result a kernel may write in a []uint32.
const Slack = 32

// Select returns, in dst, the elements of src whose bit is set in bitmap. The
// bitmap's length is a power of two, and elements wrap around it. The capacity
// of dst is at least len(src)+Slack.
func Select(dst, src, bitmap []uint32) []uint32 {
	dst = dst[:len(src)+Slack]
	_ = bitmap[0]
	return dst[:selectBits(dst, src, bitmap)]
}

func selectGo(dst, src, bitmap []uint32) (n int) {
	wrap := uint32(len(bitmap) - 1)
	for _, e := range src {
		dst[n] = e
		n += int(bitmap[e>>5&wrap] >> (e & 31) & 1)
	}
	return n
}

// A Probe asks which of the signatures From to To are covered by Sig.
type Probe struct {
	Sig      uint64
	From, To uint32
}

// A Match says that a probe covers signature First+i for each bit i of Mask.
type Match struct {
	Probe, First, Mask uint32
}

// MatchWidth is the number of signatures that one Match describes.
const MatchWidth = 8

// Scan answers probes, whose ranges lie within sigs, and
// returns the matches in out. That needs room for a Match for every MatchWidth
// signatures of each probe, rounded up, and for one at least.
func Scan(out []Match, probes []Probe, sigs []uint64) []Match {
	return out[:scan(out, probes, sigs)]
}

func scanGo(out []Match, probes []Probe, sigs []uint64) (n int) {
	for p, probe := range probes {
		for first := probe.From; first < probe.To; first += MatchWidth {
			var mask uint32
			for i, sig := range sigs[first:min(first+MatchWidth, probe.To)] {
				if sig&^probe.Sig == 0 {
					mask |= 1 << (i & 31)
				}
			}
			if mask != 0 {
				out[n] = Match{uint32(p), first, mask}
				n++
			}
		}
	}
	return n
}
