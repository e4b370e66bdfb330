package near

import (
	"slices"
	"sort"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Corpus is one side of a join, made ready to be searched.
type Corpus struct {
	Shelf
	places      rel.Flat   // by element
	bitmaps     [][]uint64 // the same, of the common ones
	leastCommon int        // how many places those have
	keys        []uint32   // by place, ascending; nil if the rows have none
}

// Rows are some of a relation's.
type Rows struct {
	Sets  *rel.Flat
	Keys  []uint32 // by row, or nil. A query finds only the rows with its own key.
	IsOut []bool   // by row, or nil
}

// NewCorpus returns that of some rows whose elements are below domain, for queries with one measure.
func NewCorpus(rows Rows, domain int, measure Measure) *Corpus {
	return defaults.newCorpus(rows, domain, measure)
}

func (t tuning) newCorpus(rows Rows, domain int, measure Measure) *Corpus {
	c, sets := new(Corpus), rows.Sets
	c.isBySize = measure != OfQuery
	if c.isBySize || rows.Keys != nil || rows.IsOut != nil {
		sets = c.arrange(rows)
	}
	for place := range uint32(sets.Len()) {
		c.Add(sets.Size(place))
	}
	c.places = sets.Invert(domain)

	c.leastCommon = t.leastCommon(sets.Len())
	words := (sets.Len() + simd.StretchRows - 1) / simd.StretchRows * simd.StretchWords
	c.bitmaps = make([][]uint64, domain)
	for e := range uint32(domain) {
		if c.places.Size(e) < c.leastCommon {
			continue
		}
		bitmap := make([]uint64, words)
		for _, place := range c.places.Row(e) {
			bitmap[place/64] |= 1 << (place % 64)
		}
		c.bitmaps[e] = bitmap
	}
	return c
}

// leastCommon returns how many rows must hold an element for it to get a bitmap.
func (t tuning) leastCommon(rows int) int { return 1 + (rows+simd.StretchRows)/t.rowsPerHolder }

// arrange puts the rows in order of their keys, and then perhaps of their sizes. It returns their sets in that order.
func (c *Corpus) arrange(rows Rows) *rel.Flat {
	c.numbers = rel.Sequence(rows.Sets.Len())
	if rows.IsOut != nil {
		c.numbers = slices.DeleteFunc(c.numbers, func(row uint32) bool { return rows.IsOut[row] })
	}
	if c.isBySize {
		sortBy(c.numbers, func(row uint32) uint32 { return uint32(rows.Sets.Size(row)) })
	}
	if rows.Keys != nil {
		c.keys = sortBy(c.numbers, func(row uint32) uint32 { return rows.Keys[row] })
	}
	sets := &rel.Flat{Elems: sys.Unset[uint32](len(rows.Sets.Elems))[:0]}
	for _, row := range c.numbers {
		sets.Append(rows.Sets.Row(row))
	}
	return sets
}

// sortBy sorts some rows, of which equal ones keep their order. It returns their keys.
func sortBy(rows []uint32, key func(row uint32) uint32) []uint32 {
	keyed, keys := make([]uint64, len(rows)), slices.Clone(rows)
	for i, row := range rows {
		keyed[i] = uint64(key(row))<<32 | uint64(i)
	}
	slices.Sort(keyed)
	for i, k := range keyed {
		rows[i] = keys[uint32(k)]
	}
	for i, k := range keyed {
		keys[i] = uint32(k >> 32)
	}
	return keys
}

// Find runs a search for a set. The key counts only if the rows have keys.
func (c *Corpus) Find(s *Search, set []uint32, key uint32) []Match {
	from, to := 0, len(c.sizes)
	if c.keys != nil {
		from = rel.Gallop(c.keys, key)
		to = from + sort.Search(to-from, func(i int) bool { return c.keys[from+i] > key })
	}
	s.Size, s.From, s.To = uint32(len(set)), uint32(from), uint32(to)
	s.Lists, s.Bitmaps = s.Lists[:0], s.Bitmaps[:0]
	c.places.Prefetch(set)
	for _, e := range set {
		list := c.places.Row(e)
		if len(list) >= c.leastCommon {
			s.Bitmaps = append(s.Bitmaps, c.bitmaps[e])
			continue
		}
		if c.keys != nil {
			list = list[rel.Gallop(list, s.From):]
			list = list[:rel.Gallop(list, s.To)]
		}
		s.Lists = append(s.Lists, list)
	}
	return s.Run(&c.Shelf)
}
