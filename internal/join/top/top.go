// Package top keeps the best pairs of each row, as a join's blocks go by.
package top

import (
	"cmp"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/sets"
)

// A Match is a row's partner in a pair.
type Match struct {
	Row          uint32
	Shared, Size uint32 // the elements that both sets have, and those of the contained one
}

// fraction returns the score, which is 1 if the contained set is empty.
func (m Match) fraction() (numerator, denominator uint64) {
	if m.Size == 0 {
		return 1, 1
	}
	return uint64(m.Shared), uint64(m.Size)
}

// Score returns the fraction of the contained set that the other has.
func (m Match) Score() float64 {
	numerator, denominator := m.fraction()
	return float64(numerator) / float64(denominator)
}

// Compare puts the better match first: by score, then by shared elements, then the earlier row.
func (m Match) Compare(other Match) int {
	a, b := m.fraction()
	c, d := other.fraction()
	if a*d != c*b {
		return cmp.Compare(c*b, a*d)
	}
	return cmp.Compare(other.merit(), m.merit())
}

// merit is higher for the better of two matches with the same score. It is never zero.
func (m Match) merit() uint64 { return uint64(m.Shared)<<32 | uint64(^m.Row) }

// A Question says which pairs to keep.
type Question struct {
	K            int
	PerS         bool // K for each row of S, and not of R
	RIsContained bool
	IsExact      bool // in every pair, one set has all of the other
}

// A Collector holds at most twice K matches for each row. It is safe for concurrent use.
type Collector struct {
	Question
	own, other *rel.Flat
	best       [][]Match
	bars       []atomic.Uint64 // by row: the merit that an exact match must exceed
	locks      [256]sync.Mutex
}

// NewCollector returns a collector for a join of r and s, whose codes mean the same.
func NewCollector(q Question, r, s *rel.Flat) *Collector {
	if q.PerS {
		r, s = s, r
	}
	return &Collector{Question: q, own: r, other: s, best: make([][]Match, r.Len()), bars: make([]atomic.Uint64, r.Len())}
}

func (c *Collector) ownIsContained() bool { return c.PerS != c.RIsContained }

// NewSink returns a sink for one thread.
func (c *Collector) NewSink() sets.Sink {
	var matches []Match
	return func(b sets.Block) bool {
		own, others := b.R, b.S
		if c.PerS {
			own, others = others, own
		}
		if c.IsExact {
			matches = c.bestExact(matches[:0], others)
			merit := matches[0].merit()
			for _, row := range own {
				if merit > c.bars[row].Load() {
					c.offer(row, matches)
				}
			}
			return true
		}
		for _, row := range own {
			matches = c.measure(matches[:0], row, others)
			c.offer(row, matches)
		}
		return true
	}
}

// bestExact appends the best of some exact matches, in order. That is the same for every
// row of a block, so it goes without the size of the row's own set.
func (c *Collector) bestExact(matches []Match, others []uint32) []Match {
	if c.ownIsContained() {
		for _, row := range others[:min(len(others), c.K)] {
			matches = append(matches, Match{Row: row})
		}
		return matches
	}
	for _, row := range others {
		size := uint32(c.other.Size(row))
		matches = append(matches, Match{row, size, size})
	}
	return c.cut(matches)
}

func (c *Collector) measure(matches []Match, row uint32, others []uint32) []Match {
	set := c.own.Row(row)
	for _, other := range others {
		partner := c.other.Row(other)
		size := len(partner)
		if c.ownIsContained() {
			size = len(set)
		}
		matches = append(matches, Match{other, uint32(rel.Shared(set, partner)), uint32(size)})
	}
	return matches
}

func (c *Collector) cut(matches []Match) []Match {
	slices.SortFunc(matches, Match.Compare)
	return matches[:min(len(matches), c.K)]
}

// shortList is the K up to which a row's matches are always kept in order.
const shortList = 32

func (c *Collector) offer(row uint32, matches []Match) {
	lock := &c.locks[row%uint32(len(c.locks))]
	lock.Lock()
	best := c.best[row]
	for _, m := range matches {
		// Once there are K, the first K are in order, and the last of them is the one to beat.
		if len(best) >= c.K && m.Compare(best[c.K-1]) > 0 {
			continue
		}
		if c.K <= shortList {
			best = insert(best, m, c.K)
			continue
		}
		best = append(best, m)
		if len(best) == c.K || len(best)/2 == c.K {
			best = c.cut(best)
		}
	}
	c.best[row] = best
	if len(best) >= c.K {
		c.bars[row].Store(best[c.K-1].merit())
	}
	lock.Unlock()
}

// insert puts a match in its place among at most k, of which it beats the last.
func insert(best []Match, m Match, k int) []Match {
	if best == nil {
		best = make([]Match, 0, k)
	}
	if len(best) < k {
		best = append(best, m)
	}
	at := len(best) - 1
	for ; at > 0 && m.Compare(best[at-1]) < 0; at-- {
		best[at] = best[at-1]
	}
	best[at] = m
	return best
}

// Best returns a row's matches, the best first, once the join has ended.
func (c *Collector) Best(row uint32) []Match {
	c.best[row] = c.cut(c.best[row])
	return c.best[row]
}

// Pair returns the rows of R and S of a row's match.
func (c *Collector) Pair(row uint32, m Match) (r, s uint32) {
	if c.PerS {
		return m.Row, row
	}
	return row, m.Row
}

// Blocks yields the pairs that were kept, row by row and the best first.
func (c *Collector) Blocks() iter.Seq[sets.Block] {
	return func(yield func(sets.Block) bool) {
		b := sets.Block{R: make([]uint32, 1), S: make([]uint32, 1)}
		for row := range uint32(len(c.best)) {
			for _, m := range c.Best(row) {
				b.R[0], b.S[0] = c.Pair(row, m)
				if !yield(b) {
					return
				}
			}
		}
	}
}
