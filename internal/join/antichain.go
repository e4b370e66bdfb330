package join

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file finds the maximal or the minimal sets where those are few, and so are
// the distinct elements, as among frequent itemsets.
//
// It takes the longest sets first, and compares each only with the maximal ones so far.
// A minimal set is one whose complement is maximal.

// A bitmap is a set of the first mostElements elements that were met.
type bitmap [mostElements / 64]uint64

const mostElements = 256

// stepsPerElement is how many comparisons are tried before the work is left to a join.
const stepsPerElement = 4

func (b *bitmap) contains(part *bitmap) bool {
	return part[0]&^b[0]|part[1]&^b[1]|part[2]&^b[2]|part[3]&^b[3] == 0
}

// findAntichain returns, in order, the first row of each maximal or minimal set. It reports false if
// the sets are not of its kind, or if the context ends.
func findAntichain(ctx context.Context, sets *rel.Flat, domain int, minimal bool) (rows []int, ok bool) {
	bits, ok := numberElements(sets, domain)
	if !ok {
		return nil, false
	}
	var kept []bitmap // the most recently useful first
	rows = []int{}
	steps := stepsPerElement * (len(sets.Elems) + sets.Len())
	order := bySize(sets, minimal)
	for i, row := range order {
		if i%rel.PrefetchBatch == 0 && (steps < 0 || ctx.Err() != nil) {
			return nil, false
		}
		sets.PrefetchFrom(order, i)
		set := bitmapOf(sets.Row(row), bits, minimal)
		at := 0
		for at < len(kept) && !kept[at].contains(&set) {
			at++
		}
		steps -= at
		if at == len(kept) {
			kept, rows = append(kept, set), append(rows, int(row))
		}
		if at > 0 {
			useful := kept[at]
			copy(kept[1:], kept[:at])
			kept[0] = useful
		}
	}
	slices.Sort(rows)
	return rows, true
}

// numberElements returns each element's bit, if there are enough of those.
func numberElements(sets *rel.Flat, domain int) (bits []uint8, ok bool) {
	bits = sys.Make[uint8](domain)
	if domain <= mostElements {
		for e := range bits {
			bits[e] = uint8(e)
		}
		return bits, true
	}
	isMet, met := sys.Make[bool](domain), 0
	for _, e := range sets.Elems {
		if isMet[e] {
			continue
		}
		if met == mostElements {
			return nil, false
		}
		isMet[e], bits[e] = true, uint8(met)
		met++
	}
	return bits, true
}

func bitmapOf(set []uint32, bits []uint8, complement bool) (b bitmap) {
	for _, e := range set {
		b[bits[e]/64] |= 1 << (bits[e] % 64)
	}
	if complement {
		for i := range b {
			b[i] = ^b[i]
		}
	}
	return b
}

// bySize returns the rows from the longest on, or from the shortest. Equal sizes stay in order.
func bySize(sets *rel.Flat, shortestFirst bool) []uint32 {
	places := sys.Unset[uint32](sets.Len())
	for row := range places {
		places[row] = uint32(sets.Size(uint32(row)))
		if !shortestFirst {
			places[row] = mostElements - places[row]
		}
	}
	sys.Bucket(1, places, mostElements+1)
	order := sys.Unset[uint32](len(places))
	for row, place := range places {
		order[place] = uint32(row)
	}
	return order
}
