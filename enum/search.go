package enum

import "github.com/scjoin/scjoin/internal/fail"

// A search is a query on a trie. Algorithms 25, 29 and 30 differ only in which
// mismatches between a string and the query count, and in how many are allowed.
type search struct {
	query       Bits
	extra, lack uint64 // all ones if a 1 against a 0, or a 0 against a 1, counts
}

const all = ^uint64(0)

// mismatches returns the bits that count, between a string's word and the query's.
func (s search) mismatches(word, query uint64) uint64 {
	return word&^query&s.extra | query&^word&s.lack
}

// searches gives a trie its four queries.
type searches struct {
	shape Strings // only its Length
	walk  func(dst []uint32, s search, allowed int) []uint32
}

func (t *searches) run(dst []uint32, s search, allowed int) ([]uint32, error) {
	if !t.shape.fits(s.query) {
		return dst, errLength
	}
	return t.walk(dst, s, allowed), nil
}

// Subsets implements Enumerator.
func (t *searches) Subsets(dst []uint32, query Bits) ([]uint32, error) {
	return t.run(dst, search{query, all, 0}, 0)
}

// Supersets appends the number of each string that has every 1 of the query.
func (t *searches) Supersets(dst []uint32, query Bits) ([]uint32, error) {
	return t.run(dst, search{query, 0, all}, 0)
}

// Equal appends the number of each string that equals the query.
func (t *searches) Equal(dst []uint32, query Bits) ([]uint32, error) { return t.Near(dst, query, 0) }

var errDistance = fail.Option("Distance", "the distance is negative")

// Near appends the number of each string within a Hamming distance of the query.
func (t *searches) Near(dst []uint32, query Bits, distance int) ([]uint32, error) {
	if distance < 0 {
		return dst, errDistance
	}
	return t.run(dst, search{query, all, all}, distance)
}
