// Package refine is k-bisimulation in memory, on shapes. Package bisim says what that is.
package refine

import (
	"context"
	"time"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Options adjust Run.
type Options struct {
	Threads  int
	Progress func(round int)
	Lineage  bool // keep what ClassAt and Parting need

	silent    digraph.Silent // for Branching
	weakSeeds uint64         // how many attempts hash everything to zero, so that a test meets collisions
}

// A Result is the classes after the last round.
type Result struct {
	classes []uint32
	count   int
	rounds  []digraph.Round
	births  []birth // by class
}

// A birth is the class that another split from, and in which round.
type birth struct{ parent, round uint32 }

// A signer does the part of a round that depends on the equivalence.
type signer interface {
	// findWork lists the nodes whose class may split from them.
	findWork(first bool)
	// group gives each of those the first that has the same signature.
	group(ctx context.Context) error
}

// Run refines for k rounds, or for a negative k until nothing changes.
func Run(ctx context.Context, s *digraph.Shape, k int, opts Options) (*Result, error) {
	began := time.Now()
	r := newRefiner(s, sys.Threads(opts.Threads))
	r.weakSeeds = opts.weakSeeds
	result := &Result{classes: r.classes, rounds: []digraph.Round{{Classes: len(r.sizes), Time: time.Since(began)}}}
	if opts.Lineage {
		r.births = make([]birth, len(r.sizes), len(r.classes)+1)
	}
	var signing signer = r
	if opts.silent != nil {
		signing = newBrancher(r, opts.silent[0])
	}
	for r.round = 1; r.round-1 != k; r.round++ {
		began = time.Now()
		signing.findWork(r.round == 1)
		if len(r.work) == 0 {
			break
		}
		if err := signing.group(ctx); err != nil {
			return nil, err
		}
		r.split()
		result.rounds = append(result.rounds, digraph.Round{Classes: len(r.sizes), Time: time.Since(began)})
		if opts.Progress != nil {
			opts.Progress(r.round)
		}
	}
	result.count, result.births = len(r.sizes), r.births
	return result, ctx.Err()
}

// Partition renumbers the classes, after which the Result has no other use.
func (r *Result) Partition() *digraph.Partition {
	return digraph.NewPartition(r.classes, r.count, r.rounds)
}

// ClassAt returns a node's class after some round.
func (r *Result) ClassAt(node uint32, round int) uint32 {
	class := r.classes[node]
	for int(r.births[class].round) > round {
		class = r.births[class].parent
	}
	return class
}

// Parting returns the first round after which two nodes are in different classes, or -1.
func (r *Result) Parting(u, v uint32) int {
	round := -1
	for a, b := r.classes[u], r.classes[v]; a != b; a = r.births[a].parent {
		if a < b { // a class has a higher number than those born before it
			a, b = b, a
		}
		round = int(r.births[a].round)
		if round == 0 {
			break
		}
	}
	return round
}

// A refiner splits classes. When one splits, one part keeps its number, and only the
// nodes of the others count as moved. A signature can change only if a successor has
// moved, so late rounds touch few nodes.
type refiner struct {
	weakSeeds uint64
	*digraph.Shape
	grouper
	threads int
	round   int
	births  []birth  // by class, if they are wanted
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
	labels, bound := sys.Make[uint32](n), uint32(0)
	for u := range labels {
		labels[u] = s.NodeLabel(uint32(u))
		bound = max(bound, labels[u]+1)
	}
	byLabel := digraph.NewPartition(labels, int(bound), nil)
	// Pages that stay untouched cost nothing, so all is as large as it can get.
	return &refiner{
		Shape: s, threads: threads, classes: labels, sizes: append(sys.Make[uint32](n)[:0], byLabel.Sizes()...),
		work: sys.Make[uint32](n), moved: sys.Make[uint32](n)[:0], tallies: sys.Make[tally](n),
	}
}

// findWork lists the nodes whose class may split from them. Finding the predecessors of
// those that moved needs an index, which is built only once looking at every node
// instead has cost as much.
func (r *refiner) findWork(first bool) {
	r.work = r.work[:0]
	if !first && len(r.moved) == 0 {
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
		r.lookAhead(i)
		if size > 0 {
			t := &r.tallies[r.classes[r.work[i]]]
			t.members, t.groups = t.members+size, t.groups+1
			if t.largest == 0 || size > r.groupSizes[t.largest-1] {
				t.largest = uint32(i + 1)
			}
		}
	}
	// From here on, the first of a group has its new class in groupSizes.
	for i, u := range r.work {
		r.lookAhead(i)
		old := r.classes[u]
		if size, t := r.groupSizes[i], &r.tallies[old]; int(r.firsts[i]) == i {
			r.groupSizes[i] = old
			if t.members < r.sizes[old] || t.largest != uint32(i+1) {
				r.groupSizes[i], r.sizes = uint32(len(r.sizes)), append(r.sizes, size)
				r.sizes[old] -= size
				if r.births != nil {
					r.births = append(r.births, birth{old, uint32(r.round)})
				}
			}
			// The counts fall together while groups leave, so the test above holds for all.
			if r.groupSizes[i] != old {
				t.members -= size
			}
			t.groups--
			if t.groups == 0 {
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
