package index

import (
	"slices"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/top"
)

// A NearQuery is a set, and how much of a contained set may be missing.
type NearQuery struct {
	Known []uint32 // the codes of its elements that are in use
	Size  int      // with the other elements
	Slack near.Slack
}

// NearSupersets returns the rows that have enough of a set, in no set order. Each has one of
// its rarest elements, unless the set may lack them all.
func (x *Index) NearSupersets(q NearQuery) (matches []top.Match) {
	least := q.Size - q.Slack.Of(q.Size)
	var candidates []uint32
	if least == 0 {
		candidates = rel.Sequence(len(x.rows))
	} else if least <= len(q.Known) {
		byRarity := slices.SortedFunc(slices.Values(q.Known), x.compareRarity)
		candidates = x.holdersOf(byRarity[:len(q.Known)-least+1])
	}
	for _, row := range slices.Compact(candidates) {
		if shared := rel.Shared(q.Known, x.rows[row].set); shared >= least && x.alive.has(row) {
			matches = append(matches, top.Match{Row: row, Shared: uint32(shared), Size: uint32(q.Size)})
		}
	}
	return matches
}

// NearSubsets returns the rows of which a set has enough, in no set order. It counts how
// often each row is among the holders of the set's elements.
func (x *Index) NearSubsets(q NearQuery) (matches []top.Match) {
	counts := make([]uint32, len(x.rows))
	for _, code := range q.Known {
		for _, row := range x.elements[code].holders.rows {
			counts[row]++
		}
	}
	mustShare := q.Slack.Of(1) == 0 // unless the row is empty
	for row, shared := range counts {
		if shared == 0 && mustShare || !x.alive.has(uint32(row)) {
			continue
		}
		if size := len(x.rows[row].set); size-int(shared) <= q.Slack.Of(size) {
			matches = append(matches, top.Match{Row: uint32(row), Shared: shared, Size: uint32(size)})
		}
	}
	for _, row := range x.empty.rows {
		if mustShare && x.alive.has(row) {
			matches = append(matches, top.Match{Row: row})
		}
	}
	return matches
}

// holdersOf returns the rows that hold some elements, in order and with repeats.
func (x *Index) holdersOf(codes []uint32) (rows []uint32) {
	for _, code := range codes {
		rows = append(rows, x.elements[code].holders.rows...)
	}
	slices.Sort(rows)
	return rows
}
