package pretti

import (
	"github.com/scjoin/scjoin/internal/join/engine"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// An Order is an order of the elements. It changes the speed, never the result.
type Order string

// The orders. Frequencies are those in R.
const (
	RareFirst     Order = "rare"     // lists are short from the start
	FrequentFirst Order = "frequent" // prefixes are shared the most
	Natural       Order = "natural"  // numbers by value, then text as it was first seen
)

func (o Order) check() error {
	if o != "" && o != RareFirst && o != FrequentFirst && o != Natural {
		return fail.Option("ElementOrder", "unknown element order %q", o)
	}
	return nil
}

// arrange returns S with each set's elements in this order.
func (o Order) arrange(run *engine.Run, index *rel.Flat) *rel.Flat {
	if o == Natural {
		return run.S
	}
	rank := mem.Make[uint32](run.Domain)
	for e := range rank {
		if rank[e] = uint32(index.Size(uint32(e))); o == FrequentFirst {
			rank[e] = uint32(run.R.Len()) - rank[e]
		}
	}
	par.Bucket(run.Threads, rank, run.R.Len()+1)
	byRank := mem.Make[uint32](run.Domain)
	for e, r := range rank {
		byRank[r] = uint32(e)
	}
	arranged := &rel.Flat{Offsets: run.S.Offsets, Elems: mem.Make[uint32](len(run.S.Elems))}
	sorters := make([]simd.Sorter, run.Threads)
	run.Rows(run.S.Len(), 0, func(worker int, s uint32) {
		set := arranged.Row(s)
		for i, e := range run.S.Row(s) {
			set[i] = rank[e]
		}
		for i, r := range sorters[worker].Set(set) {
			set[i] = byRank[r]
		}
	})
	return arranged
}
