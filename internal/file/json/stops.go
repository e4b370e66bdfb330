package json

import "github.com/scjoin/scjoin/internal/simd"

// stoppers are the bytes at which the plain part of a string ends.
var stoppers = simd.NewByteSet(`"\`).WithControls()

// stops are the offsets of the stoppers in a stretch of a text. A kernel finds them all at once,
// where a loop over each string would end on a branch that cannot be predicted.
type stops struct {
	offsets  []uint32
	next     int // in offsets
	from, to int // the offsets from next on are all those of this stretch
}

func (s *stops) forget() { s.from, s.to = 0, 0 }

// first returns the offset of the first stopper from an offset on, or the text's length.
func (s *stops) first(text []byte, at int) int {
	if at >= s.from && at < s.to {
		for ; s.next < len(s.offsets); s.next++ {
			if offset := int(s.offsets[s.next]); offset >= at {
				s.from = at
				return offset
			}
		}
	}
	return s.search(text, at)
}

// afterQuote is first, where the stopper that it last returned is followed by a quote just before the offset.
func (s *stops) afterQuote(at int) (offset int, ok bool) {
	if rest := s.offsets[s.next:]; len(rest) > 2 && int(rest[1]) == at-1 {
		s.next, s.from = s.next+2, at
		return int(rest[2]), true
	}
	return 0, false
}

// search is first for an offset after which the stretch has none.
func (s *stops) search(text []byte, at int) int {
	const stretch = 4 << 10
	for ; at < len(text); at = s.to {
		s.from, s.to = at, min(at+stretch, len(text))
		s.offsets, s.next = stoppers.Find(s.offsets[:0], text, s.from, s.to), 0
		if len(s.offsets) > 0 {
			return int(s.offsets[0])
		}
	}
	s.forget()
	return len(text)
}
