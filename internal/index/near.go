package index

import (
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A NearQuery is a set, and how much of a contained set may be missing.
type NearQuery struct {
	Known []uint32 // the codes of its elements that are in use
	Size  int      // with the other elements
	Slack near.Slack
}

// A Search has the candidates for a near query, as they were at one moment. It is quick to make, and
// needs no lock to finish.
type Search struct {
	NearQuery
	wantsSubsets bool
	slack        int // the most that a contained set may lack

	rows     []row
	removals uint32
	lists    []list
	others   [][]uint32 // further candidates, without signatures
}

// NearSupersets looks for the rows that have enough of a set. Each has one of its rarest
// elements, unless the set may lack them all.
func (x *Index) NearSupersets(q NearQuery) *Search {
	s := &Search{NearQuery: q, slack: q.Slack.Of(q.Size), rows: x.rows, removals: x.removals}
	switch least := q.Size - s.slack; {
	case least <= 0:
		s.others = slices.Clone(x.bySize[:])
	case least <= len(q.Known):
		for _, code := range slices.SortedFunc(slices.Values(q.Known), x.compareRarity)[:len(q.Known)-least+1] {
			s.lists = append(s.lists, x.elements[code].holders)
		}
	}
	return s
}

// NearSubsets looks for the rows of which a set has enough. If a row may lack k elements, the set
// has one of its k+1 rarest, unless the row has no more than k.
func (x *Index) NearSubsets(q NearQuery) *Search {
	s := &Search{NearQuery: q, wantsSubsets: true, rows: x.rows, removals: x.removals}
	longest := sort.Search(math.MaxInt32, func(size int) bool { return size-q.Slack.Of(size) > len(q.Known) }) - 1
	s.slack = q.Slack.Of(longest)
	for _, code := range q.Known {
		if e := &x.elements[code]; s.slack < prefixSize {
			s.lists = append(s.lists, e.pivoted, e.early)
		} else {
			s.lists = append(s.lists, e.holders)
		}
	}
	for size := 0; size <= mostSize && q.Slack.Of(size) >= size; size++ {
		s.others = append(s.others, x.bySize[size])
	}
	return s
}

// Matches returns the rows that are near, in no set order.
func (s *Search) Matches() (matches []join.Match) {
	asked, candidates := signature(s.Known), slices.Concat(s.others...)
	for _, l := range s.lists {
		for i, sig := range l.sigs {
			lacking := asked &^ sig
			if s.wantsSubsets {
				lacking = sig &^ asked
			}
			if bits.OnesCount64(lacking) <= s.slack {
				candidates = append(candidates, l.rows[i])
			}
		}
	}
	for _, number := range new(simd.Sorter).Set(candidates) {
		r := &s.rows[number]
		if at := atomic.LoadUint32(&r.removedAt); at != 0 && at <= s.removals {
			continue
		}
		size := s.Size
		if s.wantsSubsets {
			size = len(r.set)
		}
		if shared := rel.Shared(s.Known, r.set); size-shared <= s.Slack.Of(size) {
			matches = append(matches, join.Match{Row: number, Shared: uint32(shared), Size: uint32(size)})
		}
	}
	return matches
}
