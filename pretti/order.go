package pretti

import (
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// An Order is an order of the elements. It changes the speed, never the result.
type Order = question.ElementOrder

// The orders. Frequencies are those in R.
const (
	RareFirst     = question.RareFirst     // lists are short from the start
	FrequentFirst = question.FrequentFirst // prefixes are shared the most
	Natural       = question.Natural       // numbers by value, then text as it was first seen
)

func checkOrder(o Order) error {
	if o != "" && o != RareFirst && o != FrequentFirst && o != Natural {
		return fail.Option("ElementOrder", "unknown element order %q", o)
	}
	return nil
}

// arrange ranks the elements of an index in this order. It returns S with their ranks in place of them.
func arrange(o Order, run *engine.Run, x *index) *rel.Flat {
	if o == Natural {
		x.rank = rel.Sequence(run.Domain)
		x.byRank = x.rank
		return run.S
	}
	rank := sys.Unset[uint32](run.Domain)
	for e := range rank {
		rank[e] = uint32(x.lists.Size(uint32(e)))
		if o == FrequentFirst {
			rank[e] = uint32(run.R.Len()) - rank[e]
		}
	}
	sys.Bucket(run.Threads, rank, run.R.Len()+1)
	x.rank, x.byRank = rank, sys.Unset[uint32](run.Domain)
	for e, r := range rank {
		x.byRank[r] = uint32(e)
	}
	ranked := &rel.Flat{Offsets: run.S.Offsets, Elems: sys.Unset[uint32](len(run.S.Elems))}
	sorters := make([]rankSorter, run.Threads)
	run.Ranges(run.S.Len(), 0, func(worker int, from, to uint32) {
		copy(ranked.Elems[ranked.Offsets[from]:], sorters[worker].sort(run.S, from, to, rank))
	})
	return ranked
}

// A rankSorter is one thread's memory for sorting sets by rank.
type rankSorter struct {
	simd.Sorter
	ranks, sorted []uint32
	ends, offsets []int
}

// sort returns the ranks of some rows' elements, ascending within each row.
func (s *rankSorter) sort(sets *rel.Flat, from, to uint32, rank []uint32) []uint32 {
	first := sets.Offsets[from]
	elements := sets.Elems[first:sets.Offsets[to]]
	s.ranks, s.ends = sys.Resize(s.ranks, len(elements)), s.ends[:0]
	for i, e := range elements {
		s.ranks[i] = rank[e]
	}
	for _, end := range sets.Offsets[from+1 : to+1] {
		s.ends = append(s.ends, end-first)
	}
	s.sorted, s.offsets = s.AppendSets(s.sorted[:0], s.offsets[:0], s.ranks, s.ends)
	return s.sorted
}
