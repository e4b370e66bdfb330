package index

import (
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A NearQuery is a set, and which of the rows that are near it are wanted.
type NearQuery struct {
	Known   []uint32 // the codes of its elements that are in use, ascending
	Size    int      // with the other elements
	Measure near.Measure
	Slack   near.Slack
	Top     int // zero for all
}

var searches = sync.Pool{New: func() any { return new(near.Search) }}

// Near returns at least the best of the rows that are near, in no set order. Where few elements may
// be missing, a prefix filter may leave few candidates. Otherwise it counts what each row shares.
func (x *Index) Near(q NearQuery) []near.Match {
	search := searches.Get().(*near.Search)
	defer searches.Put(search)
	search.Query = near.Query{
		Size: uint32(q.Size), To: uint32(len(x.rows)), Lists: search.Lists[:0], Bitmaps: search.Bitmaps[:0],
		Measure: q.Measure, Slack: q.Slack, Top: q.Top, Accepts: x.alive.has,
	}
	listed := 0
	for _, code := range q.Known {
		if e := &x.elements[code]; e.bits != nil {
			search.Bitmaps = append(search.Bitmaps, e.bits)
		} else {
			search.Lists, listed = append(search.Lists, e.holders.rows), listed+len(e.holders.rows)
		}
	}
	if filter, exists := x.prefixFilter(q); exists && filter.cost() < near.Cost(len(x.rows), listed, 1+len(search.Bitmaps)) {
		return x.verify(filter)
	}
	return slices.Clone(search.Run(&x.shelf))
}

// A prefixFilter has the candidates for a query that allows few missing elements.
type prefixFilter struct {
	NearQuery
	slack int // the most that a contained set may lack
	lists []*list
	short [][]uint32 // further candidates, which need share nothing
}

// prefixFilter rests on this: if a set may lack k elements, the other has one of its k+1 rarest, unless it has no more than k.
func (x *Index) prefixFilter(q NearQuery) (f prefixFilter, exists bool) {
	f.NearQuery = q
	if q.Measure != near.OfRow {
		if f.slack = q.Slack.Of(q.Size); f.slack >= min(prefixSize, q.Size) {
			return f, false
		}
		unknown := q.Size - len(q.Known)
		for _, code := range slices.SortedFunc(slices.Values(q.Known), x.compareRarity)[:max(f.slack+1-unknown, 0)] {
			f.lists = append(f.lists, &x.elements[code].holders)
		}
		return f, true
	}
	longest := sort.Search(math.MaxInt32, func(size int) bool { return size-q.Slack.Of(size) > len(q.Known) }) - 1
	if f.slack = q.Slack.Of(longest); f.slack >= prefixSize {
		return f, false
	}
	for _, code := range q.Known {
		f.lists = append(f.lists, &x.elements[code].pivoted, &x.elements[code].early)
	}
	for size := 0; size < prefixSize && q.Slack.Of(size) >= size; size++ {
		f.short = append(f.short, x.short[size])
	}
	return f, true
}

// cost returns about how many nanoseconds the candidates take. A long set fills its signature, which then rules out none.
func (f prefixFilter) cost() (cost float64) {
	const perSignature, perSet, longSet = 1, 60, 48
	perCandidate := perSignature
	if len(f.Known) > longSet {
		perCandidate = perSet
	}
	for _, l := range f.lists {
		cost += float64(perCandidate * len(l.rows))
	}
	return cost
}

func (x *Index) verify(f prefixFilter) (matches []near.Match) {
	asked, candidates := signature(f.Known), slices.Concat(f.short...)
	for _, l := range f.lists {
		for i, sig := range l.sigs {
			lacking := asked &^ sig
			if f.Measure == near.OfRow {
				lacking = sig &^ asked
			}
			if bits.OnesCount64(lacking) <= f.slack {
				candidates = append(candidates, l.rows[i])
			}
		}
	}
	for _, number := range new(simd.Sorter).Set(candidates) {
		set := x.rows[number].set
		shared := uint32(rel.Shared(f.Known, set))
		m := near.Match{Row: number, Shared: shared, Size: f.Measure.Size(uint32(f.Size), uint32(len(set)), shared)}
		if x.alive.has(number) && f.Slack.Allows(m) {
			matches = append(matches, m)
		}
	}
	return matches
}
