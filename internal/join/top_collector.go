package join

import (
	"cmp"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// This file keeps the best pairs of each row, as a join's blocks go by.

// A Match is a row's partner in a pair.
type Match = near.Match

// A topCollector holds at most twice K matches for each row. It is safe for concurrent use.
type topCollector struct {
	k                       int
	isPerS                  bool // K for each row of S, and not of R
	isExact, ownIsContained bool
	scoredBy                near.Measure

	isRanked bool
	keys     []rankKey

	own, other *rel.Flat
	classes    func() (own, other []uint32) // of each row: the same for equal sets
	best       [][]Match
	bars       []atomic.Uint64 // by row: the merit that an exact match must exceed
	locks      [256]sync.Mutex
}

// newTopCollector returns a collector for a join of r and s, whose codes mean the same.
func newTopCollector(q question.Question, r, s *rel.Flat) *topCollector {
	own, other := question.Pick(q.Per, r, s), question.Pick(q.Per, s, r)
	c := newCollector(q, own.Len())
	c.own, c.other = own, other
	c.classes = sync.OnceValues(func() (_, _ []uint32) { return engine.LabelsOf(own), engine.LabelsOf(other) })
	return c
}

func newCollector(q question.Question, rows int) *topCollector {
	return &topCollector{
		k: q.Top, isPerS: q.Per == question.S, isExact: q.IsExact(), ownIsContained: q.Per == q.Contained(),
		scoredBy: RuleOf(q).Measure(q.Per == q.Contained()),
		best:     make([][]Match, rows), bars: make([]atomic.Uint64, rows),
	}
}

// manyRows is how many both sides of a block must have for it to be searched for equal sets.
const manyRows = 8

// NewSink returns a sink for one thread.
func (c *topCollector) NewSink() sets.Sink {
	var matches []Match
	return func(b sets.Block) bool {
		own, others := b.R, b.S
		if c.isPerS {
			own, others = others, own
		}
		switch {
		case c.isRanked:
			matches = c.offerRanked(matches, own, others)
		case c.isExact:
			matches = c.bestExact(matches[:0], others)
			merit := matches[0].Merit()
			for _, row := range own {
				if merit > c.bars[row].Load() {
					c.offer(row, matches)
				}
			}
		case min(len(own), len(others)) >= manyRows:
			c.offerByClass(own, others)
		default:
			for _, row := range own {
				matches = c.measure(matches[:0], row, others)
				c.offer(row, matches)
			}
		}
		return true
	}
}

// offerByClass measures each two distinct sets of a block once. Of equal partners only the first
// K can be among the best, and equal rows have the same best.
func (c *topCollector) offerByClass(own, others []uint32) {
	ownClasses, otherClasses := c.classes()
	var contenders []uint32
	taken := map[uint32]int{}
	for _, row := range others {
		if class := otherClasses[row]; taken[class] < c.k {
			taken[class]++
			contenders = append(contenders, row)
		}
	}

	byClass := slices.Clone(own)
	slices.SortFunc(byClass, func(a, b uint32) int { return cmp.Compare(ownClasses[a], ownClasses[b]) })
	var matches []Match
	for i, row := range byClass {
		isFirst := i == 0 || ownClasses[row] != ownClasses[byClass[i-1]]
		if isFirst {
			matches = c.measure(matches[:0], row, contenders)
		} else if len(matches) > c.k {
			matches = near.KeepBest(matches, c.k)
		}
		c.offer(row, matches)
	}
}

// bestExact appends the best of some exact matches, in order. That is the same for every
// row of a block, so it goes without the size of the row's own set.
func (c *topCollector) bestExact(matches []Match, others []uint32) []Match {
	if c.ownIsContained {
		for _, row := range others[:min(len(others), c.k)] {
			matches = append(matches, Match{Row: row})
		}
		return matches
	}
	for _, row := range others {
		size := uint32(c.other.Size(row))
		matches = append(matches, Match{Row: row, Shared: size, Size: size})
	}
	return near.KeepBest(matches, c.k)
}

func (c *topCollector) measure(matches []Match, row uint32, others []uint32) []Match {
	set := c.own.Row(row)
	for _, other := range others {
		matches = append(matches, c.scoredBy.Match(set, c.other.Row(other), other))
	}
	return matches
}

// shortList is the K up to which a row's matches are always kept in order.
const shortList = 32

func (c *topCollector) offer(row uint32, matches []Match) {
	lock := &c.locks[row%uint32(len(c.locks))]
	lock.Lock()
	best := c.best[row]
	for _, m := range matches {
		// Once there are K, the first K are in order, and the last of them is the one to beat.
		if len(best) >= c.k && c.compare(row, m, best[c.k-1]) > 0 {
			continue
		}
		if c.k <= shortList {
			best = c.insert(row, best, m)
			continue
		}
		best = append(best, m)
		if len(best) == c.k || len(best)/2 == c.k {
			best = c.keep(row, best)
		}
	}
	c.best[row] = best
	if len(best) >= c.k {
		c.bars[row].Store(c.meritOf(best[c.k-1]))
	}
	lock.Unlock()
}

// insert puts a match in its place among at most k, of which it beats the last.
func (c *topCollector) insert(row uint32, best []Match, m Match) []Match {
	if best == nil {
		best = make([]Match, 0, c.k)
	}
	if len(best) < c.k {
		best = append(best, m)
	}
	at := len(best) - 1
	for ; at > 0 && c.compare(row, m, best[at-1]) < 0; at-- {
		best[at] = best[at-1]
	}
	best[at] = m
	return best
}

// keep sorts some matches of a row, and returns the best.
func (c *topCollector) keep(row uint32, matches []Match) []Match {
	if !c.isRanked {
		return near.KeepBest(matches, c.k)
	}
	slices.SortFunc(matches, func(a, b Match) int { return c.compare(row, a, b) })
	return matches[:min(len(matches), c.k)]
}

// Best returns a row's matches, the best first, once the join has ended.
func (c *topCollector) Best(row uint32) []Match {
	c.best[row] = c.keep(row, c.best[row])
	return c.best[row]
}

// Pair returns the rows of R and S of a row's match.
func (c *topCollector) Pair(row uint32, m Match) (r, s uint32) {
	if c.isPerS {
		return m.Row, row
	}
	return row, m.Row
}

// Blocks yields the pairs that were kept, row by row and the best first.
func (c *topCollector) Blocks() iter.Seq[sets.Block] {
	return func(yield func(sets.Block) bool) {
		b := sets.Block{R: make([]uint32, 1), S: make([]uint32, 1)}
		for row := range uint32(len(c.best)) {
			for _, m := range c.Best(row) {
				b.R[0], b.S[0] = c.Pair(row, m)
				if !c.isRanked {
					b.Shared = int(m.Shared)
				}
				if !yield(b) {
					return
				}
			}
		}
	}
}
