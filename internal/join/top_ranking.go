package join

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/question"
)

// A rankKey is a number by which pairs are ranked, the lowest first.
type rankKey struct {
	Of   func(r, s uint32) uint64
	Side question.Side // whose row alone it depends on, if that is so
	// OfMatch gives the same as Of, if that depends only on what the sets share. Lead then says on what.
	OfMatch func(Match) uint64
	Lead    near.Lead
	// Append, if the numbers mean nothing outside one join, appends bytes that sort as they do.
	Append func(dst []byte, r, s uint32) []byte
}

// newRankedCollector returns a collector that goes by some keys, and last by the earlier row. The question's
// side Per has so many rows.
func newRankedCollector(q question.Question, rows int, keys []rankKey) *topCollector {
	c := newCollector(q, rows)
	c.isRanked, c.keys = true, keys
	return c
}

// compare puts the better of a row's matches first.
func (c *topCollector) compare(row uint32, a, b Match) int {
	if !c.isRanked {
		return a.Compare(b)
	}
	if order := cmp.Compare(rankedMerit(b), rankedMerit(a)); order != 0 {
		return order
	}
	for _, key := range c.keys[min(1, len(c.keys)):] {
		if order := cmp.Compare(key.Of(c.Pair(row, a)), key.Of(c.Pair(row, b))); order != 0 {
			return order
		}
	}
	return cmp.Compare(a.Row, b.Row)
}

// rated returns a match that holds its first key, in place of the numbers of its elements.
func (c *topCollector) rated(row uint32, m Match) Match {
	if len(c.keys) > 0 {
		merit := ^c.keys[0].Of(c.Pair(row, m))
		m.Shared, m.Size = uint32(merit>>32), uint32(merit)
	}
	return m
}

// rankedMerit is higher for a rated match with a better first key.
func rankedMerit(m Match) uint64 { return uint64(m.Shared)<<32 | uint64(m.Size) }

// meritOf is higher for a better match.
func (c *topCollector) meritOf(m Match) uint64 {
	if c.isRanked {
		return rankedMerit(m)
	}
	return m.Merit()
}

// offerRanked offers each pair of a block. If no key depends on both rows, the best are the same for all own rows.
func (c *topCollector) offerRanked(matches []Match, own, others []uint32) []Match {
	matches = matches[:0]
	for _, other := range others {
		matches = append(matches, Match{Row: other})
	}
	isRated := len(own) > 1 && !slices.ContainsFunc(c.keys, func(k rankKey) bool { return k.Side == "" })
	if isRated {
		for i, m := range matches {
			matches[i] = c.rated(own[0], m)
		}
		matches = c.keep(own[0], matches)
	}
	for _, row := range own {
		for i, m := range matches {
			if !isRated {
				matches[i] = c.rated(row, m)
			}
			if rankedMerit(matches[i]) >= c.bars[row].Load() {
				c.offer(row, matches[i:i+1])
			}
		}
	}
	return matches
}

// AppendRank appends bytes by which a row's matches sort from the best on, even those of different joins.
func (c *topCollector) AppendRank(dst []byte, row uint32, m Match) []byte {
	if !c.isRanked {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(dst, m.Missing()), ^m.Shared)
	}
	r, s := c.Pair(row, m)
	for _, key := range c.keys {
		if key.Append != nil {
			dst = key.Append(dst, r, s)
		} else {
			dst = binary.BigEndian.AppendUint64(dst, key.Of(r, s))
		}
	}
	return dst
}
