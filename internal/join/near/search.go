package near

import (
	"math"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file counts what one set shares with each of many rows. The join and the index both search so.
//
// The lists of the rare elements are added into counters, and the rows that those reach are looked up in the bitmaps
// of the common ones. Any other row has only common elements. Those rows are tallied a stretch at a time, as long as one
// of them could still be good enough. Once there are as many matches as are wanted, the worst of them raises that bar.

// A Shelf has the rows that are searched. Lists and bitmaps go by their places on it.
type Shelf struct {
	sizes     []uint32
	numbers   []uint32 // of the rows; nil if they are their places
	isBySize  bool     // the sizes ascend within the range of any query, and otherwise the numbers do
	stretches []bound
}

// A bound has the least size and the least number of some rows.
type bound struct{ size, row uint32 }

// Add puts a row in the next place.
func (s *Shelf) Add(size int) {
	place := uint32(len(s.sizes))
	s.sizes = append(s.sizes, uint32(size))
	row := s.number(place)
	if place%simd.StretchRows == 0 {
		s.stretches = append(s.stretches, bound{uint32(size), row})
	}
	last := &s.stretches[len(s.stretches)-1]
	*last = bound{min(last.size, uint32(size)), min(last.row, row)}
}

func (s *Shelf) number(place uint32) uint32 {
	if s.numbers == nil {
		return place
	}
	return s.numbers[place]
}

// boundFrom returns one for all rows of a query's range from some place on.
func (s *Shelf) boundFrom(place uint32) bound {
	if s.isBySize {
		return bound{size: s.sizes[place]}
	}
	return bound{row: s.number(place)}
}

// A Query is a set, and which of its matches are wanted.
type Query struct {
	Size     uint32
	From, To uint32     // the places that are searched
	Lists    [][]uint32 // of its rare elements: their places within that range
	Bitmaps  [][]uint64 // of its common elements, each in whole stretches

	Measure Measure
	Slack   Slack
	Top     int // zero for all
	Order   Order
	Accepts func(row uint32) bool // nil for all
}

// A Search is one thread's means to answer a query. Set that, and call Run.
type Search struct {
	Query
	shelf   *Shelf
	best    best
	counts  []uint32  // by place: the lists that have it; all zero between two searches
	reached []uint32  // the places that have a count
	hopeful []counted // those of them that may share enough
	tally   simd.Tally
}

// Cost returns about how many nanoseconds it takes to count for some elements, given how many rows hold the rare ones.
func Cost(rows, listed, bitmaps int) float64 {
	const perListed, perTallied = 3, 0.004
	return perListed*float64(listed) + perTallied*float64(rows)*float64(bitmaps)
}

// Run returns the matches, in no set order. They last until the next run. It may change the list of bitmaps.
func (s *Search) Run(shelf *Shelf) []Match {
	s.shelf, s.best = shelf, best{Order: s.Order, wanted: s.Top, matches: s.best.matches[:0]}
	if rows := len(shelf.sizes); len(s.counts) < rows {
		s.counts, s.reached = sys.Make[uint32](rows+rows/4), sys.Unset[uint32](rows+rows/4+1)
	}
	n := 0
	for _, list := range s.Lists {
		n = addList(s.counts, s.reached, n, list)
	}
	s.offerReached(s.reached[:n])
	s.offerOthers()
	for _, place := range s.reached[:n] {
		s.counts[place] = 0
	}
	return s.best.matches
}

// mayHave reports whether one of some rows could be a match that is wanted, if it shared so many elements.
func (s *Search) mayHave(b bound, shared int) bool {
	m := Match{b.row, uint32(shared), s.Measure.Size(s.Size, max(b.size, uint32(shared)), uint32(shared))}
	return s.best.mayTake(m) && s.Slack.Allows(m)
}

// leastFor returns how many elements one of some rows must share, or one more than the most. It starts from a guess.
func (s *Search) leastFor(b bound, guess, most int) int {
	least := min(guess, most+1)
	for least <= most && !s.mayHave(b, least) {
		least++
	}
	for least <= guess && least > 0 && s.mayHave(b, least-1) {
		least--
	}
	return least
}

// offer reports whether the bar may have risen.
func (s *Search) offer(place, shared uint32) bool {
	m := Match{s.shelf.number(place), shared, s.Size}
	if s.Measure != OfQuery {
		m.Size = s.Measure.Size(s.Size, s.shelf.sizes[place], shared)
	}
	if !s.best.mayTake(m) || !s.Slack.Allows(m) || !s.best.wouldTake(m) || s.Accepts != nil && !s.Accepts(m.Row) {
		return false
	}
	s.best.take(m)
	return s.best.isFull
}

// offerReached offers the rows that have a rare element.
func (s *Search) offerReached(places []uint32) {
	most := len(s.Lists) + len(s.Bitmaps)
	least := s.leastFor(bound{}, 0, most)
	s.hopeful = selectCounts(sys.Resize(s.hopeful, len(places)), places, s.counts, least-len(s.Bitmaps))
	for _, bitmap := range s.Bitmaps {
		addBitmap(s.hopeful, bitmap)
	}
	// Those that share the most go first, so that the bar rises at once.
	leading := max(least, countOfLeaders(s.hopeful, s.Top))
	for _, h := range s.hopeful {
		if int(h.count) >= leading {
			s.offer(h.place, h.count)
		}
	}
	if least = s.leastFor(bound{}, leading, most); least >= leading {
		return
	}
	for _, h := range s.hopeful {
		if int(h.count) >= least && int(h.count) < leading && s.offer(h.place, h.count) {
			least = s.leastFor(bound{}, least, most)
		}
	}
}

// offerOthers offers the rows that have no rare element.
func (s *Search) offerOthers() {
	least, reach := 0, 0 // in words, of the shortest bitmap
	for from := s.From; from < s.To; from += simd.StretchRows - from%simd.StretchRows {
		stretch := int(from / simd.StretchRows)
		if stretch*simd.StretchWords >= reach {
			reach = s.dropBitmapsBefore(stretch)
		}
		least = s.leastFor(s.shelf.stretches[stretch], least, len(s.Bitmaps))
		switch {
		case least <= len(s.Bitmaps):
			if s.tally.Add(s.Bitmaps, stretch, least) {
				s.offerTallied(stretch, least)
			}
		case !s.mayHave(s.shelf.boundFrom(from), len(s.Bitmaps)):
			return
		}
	}
}

// dropBitmapsBefore drops those that end before a stretch, and returns the length of the shortest that is left.
func (s *Search) dropBitmapsBefore(stretch int) int {
	s.Bitmaps = slices.DeleteFunc(s.Bitmaps, func(bitmap []uint64) bool { return len(bitmap) <= stretch*simd.StretchWords })
	reach := math.MaxInt
	for _, bitmap := range s.Bitmaps {
		reach = min(reach, len(bitmap))
	}
	return reach
}

func (s *Search) offerTallied(stretch, least int) {
	first, raised := uint32(stretch*simd.StretchRows), least
	for w, rows := range &s.tally.Enough {
		if rows != 0 && raised > least {
			rows &= s.tally.AtLeast(w, raised)
		}
		hasRisen := false
		for ; rows != 0; rows &= rows - 1 {
			i := uint32(64*w + bits.TrailingZeros64(rows))
			if place := first + i; place >= s.From && place < s.To && s.counts[place] == 0 {
				hasRisen = s.offer(place, s.tally.Count(i)) || hasRisen
			}
		}
		if next := first + uint32(64*(w+1)); hasRisen && next < s.To {
			whole, rest := s.shelf.stretches[stretch], s.shelf.boundFrom(next)
			raised = s.leastFor(bound{max(whole.size, rest.size), max(whole.row, rest.row)}, raised, len(s.Bitmaps))
			if raised > len(s.Bitmaps) {
				return
			}
		}
	}
}
