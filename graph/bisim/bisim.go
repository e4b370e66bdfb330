// Package bisim computes k-bisimulation in memory, by the signatures of chapter 3 of
// Luo's thesis.
//
//	classes, err := bisim.Compute(ctx, g, 3, graph.Options{})
//	...
//	if classes.Class(u) == classes.Class(v) { ... }
//
// Two nodes are 0-bisimilar if they have the same label. They are k-bisimilar if, as
// well, each can match every edge of the other with one of the same label to a
// (k-1)-bisimilar node. So a node's class in a round follows from its signature: its
// own class and the set of its edges' labels and targets' classes, in the round before.
package bisim

import (
	"cmp"
	"context"
	"time"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// Compute returns the classes of k-bisimilar nodes. With graph.Full, it returns those
// of bisimilar nodes.
func Compute(ctx context.Context, g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, fail.Nil("graph")
	}
	began := time.Now()
	r := newRefiner((*digraph.Graph)(g).Parts().Directed(string(opts.Direction)), par.Threads(opts.Threads))
	rounds := []digraph.Round{{Classes: len(r.sizes), Time: time.Since(began)}}
	for round := 1; round-1 != k; round++ {
		began = time.Now()
		if r.findWork(round == 1); len(r.work) == 0 {
			break
		}
		if err := r.group(ctx); err != nil {
			return nil, err
		}
		r.split()
		if rounds = append(rounds, digraph.Round{Classes: len(r.sizes), Time: time.Since(began)}); opts.Progress != nil {
			opts.Progress(round)
		}
	}
	p := digraph.NewPartition(r.classes, len(r.sizes), rounds)
	return (*graph.Partition)(p), ctx.Err()
}

// A refiner splits classes. When one splits, one part keeps its number, and only the
// nodes of the others count as moved. A signature can change only if a successor has
// moved, so late rounds touch few nodes.
type refiner struct {
	*digraph.Shape
	grouper
	threads int
	classes []uint32 // by node
	sizes   []uint32 // by class

	work    []uint32 // the nodes whose signatures this round computes
	moved   []uint32
	sources rel.Flat // built when first needed
	wasted  int      // about how many edges were read for want of it
	queued  []bool   // by node

	groupSizes []uint32 // by position in work, for the first of each group
	tallies    []tally  // by class; zero between rounds
}

// A tally is a class's part in the work.
type tally struct {
	members, groups uint32
	largest         uint32 // the position of its largest group, plus one
}

func newRefiner(s *digraph.Shape, threads int) *refiner {
	n := s.Nodes()
	labels, bound := mem.Make[uint32](n), uint32(0)
	for u := range labels {
		labels[u] = s.NodeLabel(uint32(u))
		bound = max(bound, labels[u]+1)
	}
	byLabel := digraph.NewPartition(labels, int(bound), nil)
	// Pages that stay untouched cost nothing, so all is as large as it can get.
	return &refiner{
		Shape: s, threads: threads, classes: labels, sizes: append(mem.Make[uint32](n)[:0], byLabel.Sizes()...),
		work: mem.Make[uint32](n), moved: mem.Make[uint32](n)[:0], tallies: mem.Make[tally](n),
	}
}

// findWork lists the nodes whose class may split from them. Finding the predecessors of
// those that moved needs an index, which is built only once looking at every node
// instead has cost as much.
func (r *refiner) findWork(first bool) {
	if r.work = r.work[:0]; !first && len(r.moved) == 0 {
		return
	}
	if many := first || len(r.moved) > len(r.classes)/16; many || r.queued == nil && r.wasted < len(r.Edges) {
		for u, c := range r.classes {
			if r.sizes[c] > 1 {
				r.work = append(r.work, uint32(u))
			}
		}
		if !many {
			r.wasted += len(r.classes)/8 + len(r.work)*(1+len(r.Edges)/len(r.classes))
		}
		return
	}
	if r.queued == nil {
		r.sources, r.queued = r.Sources(), make([]bool, len(r.classes))
	}
	for _, v := range r.moved {
		for _, u := range r.sources.Row(v) {
			if !r.queued[u] && r.sizes[r.classes[u]] > 1 {
				r.queued[u], r.work = true, append(r.work, u)
			}
		}
	}
	for _, u := range r.work {
		r.queued[u] = false
	}
}

// split gives each group of equal signatures a class. If some nodes of the old class
// were not in the work, they keep its number: their signatures have none of the newest
// classes, so they differ from all these. Otherwise the largest group keeps it.
func (r *refiner) split() {
	r.groupSizes, r.moved = r.lengths, r.moved[:0] // the signatures are no longer needed
	clear(r.groupSizes)
	for _, first := range r.firsts {
		r.groupSizes[first]++
	}
	for i, size := range r.groupSizes {
		if r.lookAhead(i); size > 0 {
			t := &r.tallies[r.classes[r.work[i]]]
			if t.members, t.groups = t.members+size, t.groups+1; t.largest == 0 || size > r.groupSizes[t.largest-1] {
				t.largest = uint32(i + 1)
			}
		}
	}
	// From here on, the first of a group has its new class in groupSizes.
	for i, u := range r.work {
		r.lookAhead(i)
		old := r.classes[u]
		if size, t := r.groupSizes[i], &r.tallies[old]; int(r.firsts[i]) == i {
			if r.groupSizes[i] = old; t.members < r.sizes[old] || t.largest != uint32(i+1) {
				r.groupSizes[i], r.sizes = uint32(len(r.sizes)), append(r.sizes, size)
				r.sizes[old] -= size
			}
			// The counts fall together while groups leave, so the test above holds for all.
			if r.groupSizes[i] != old {
				t.members -= size
			}
			if t.groups--; t.groups == 0 {
				*t = tally{}
			}
		}
		if class := r.groupSizes[r.firsts[i]]; class != old {
			r.classes[u], r.moved = class, append(r.moved, u)
		}
	}
}

// lookAhead fetches, a batch at a time, what split will read from position i on.
func (r *refiner) lookAhead(i int) {
	if i%batch == 0 {
		r.fetch(i, min(i+batch, len(r.work)))
	}
}

func (r *refiner) fetch(from, to int) {
	var classes [batch]uint32
	for k, u := range r.work[from:to] {
		classes[k] = r.classes[u]
	}
	simd.Prefetch(r.tallies, classes[:to-from])
	simd.Prefetch(r.sizes, classes[:to-from])
	simd.Prefetch(r.groupSizes, r.firsts[from:to])
}
