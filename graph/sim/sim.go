// Package sim computes k-simulation, by the reduced signatures of chapter 6 of Luo's
// thesis, with a set-containment join for each round's preorder.
//
// A node v 0-simulates u if they have the same label. It k-simulates u if, as well, it
// can match every edge of u with one of the same label to a node that (k-1)-simulates
// that edge's target. Two nodes are similar if each simulates the other.
//
//	result, err := sim.Compute(ctx, g, 3, sim.Options{})
//	...
//	if result.Simulates(v, u) { ... }
//
// All work is on classes, never on pairs of nodes. Still, the preorder may be
// quadratic in the classes; if it does not fit in memory, that is an error.
package sim

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// Options adjust Compute.
type Options struct {
	graph.Options
	// Algorithm is the join that computes the preorder. It is scjoin.Auto if it is empty.
	Algorithm scjoin.Algorithm
}

// ErrTooLarge is the error, wrapped, for a preorder that does not fit in memory.
var ErrTooLarge = fail.Limit("the simulation preorder does not fit in memory")

// A Result is the classes of similar nodes, and the order between them.
type Result struct {
	*graph.Partition
	below rel.Flat // by class: the classes that it simulates, itself among them
}

// Compute returns the k-simulation of g. With graph.Full, it returns its simulation.
func Compute(ctx context.Context, g *graph.Graph, k int, opts Options) (*Result, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx), scjoin.Options{Algorithm: opts.Algorithm}.Check()); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, fail.Nil("graph")
	}
	// Bisimilar nodes are similar, so one of each will do.
	began := time.Now()
	shape := (*digraph.Graph)(g).Parts().Directed(string(opts.Direction))
	bisimilar, err := bisim.Compute(ctx, (*graph.Graph)(digraph.New(digraph.Parts{Shape: *shape})), k, graph.Options{Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	r := &refiner{
		Shape: (*digraph.Partition)(bisimilar).Representatives(shape),
		ctx:   ctx, memory: budget.OrFree(opts.Memory), join: scjoin.Options{Algorithm: opts.Algorithm, Threads: opts.Threads, Sort: true},
	}
	r.byLabel()
	rounds := []digraph.Round{{Classes: r.below.Len(), Time: time.Since(began)}}
	for round := 1; round-1 != k; round++ {
		began = time.Now()
		classes, pairs := r.below.Len(), len(r.below.Elems)
		if err := r.refine(); err != nil {
			return nil, fmt.Errorf("round %d: %w", round, err)
		}
		if rounds = append(rounds, digraph.Round{Classes: r.below.Len(), Time: time.Since(began)}); opts.Progress != nil {
			opts.Progress(round)
		}
		// The same classes are not enough: the order between them may still thin out.
		if r.below.Len() == classes && len(r.below.Elems) == pairs {
			break
		}
	}
	// The classes are in the order of their first nodes already, so they keep their numbers.
	p := (*digraph.Partition)(bisimilar).Coarsen(r.classes, r.below.Len(), rounds)
	return &Result{(*graph.Partition)(p), r.below}, nil
}

// Simulates reports whether the node v simulates the node u.
func (r *Result) Simulates(v, u int) bool {
	if r.Class(v) < 0 || r.Class(u) < 0 {
		return false
	}
	_, found := slices.BinarySearch(r.below.Row(uint32(r.Class(v))), uint32(r.Class(u)))
	return found
}

// Order yields the edges of the k-SPR graph (Definition 6.4): every two classes of
// which the second simulates the first, and so each class with itself too.
func (r *Result) Order() iter.Seq2[int, int] {
	return func(yield func(lower, upper int) bool) {
		for upper := range r.below.Len() {
			for _, lower := range r.below.Row(uint32(upper)) {
				if !yield(int(lower), upper) {
					return
				}
			}
		}
	}
}

// SPR returns the k-SPR graph: a node for each class, named by its number, and the
// edges of Order without labels.
func (r *Result) SPR() *graph.Graph {
	above := r.below.Invert(r.below.Len())
	parts := digraph.Parts{Names: digraph.Names{Count: above.Len()}, EdgeLabelNames: digraph.Names{Texts: []string{""}}}
	parts.Offsets, parts.Edges = above.Offsets, make([]digraph.Edge, len(above.Elems))
	for i, upper := range above.Elems {
		parts.Edges[i] = digraph.NewEdge(0, upper)
	}
	return (*graph.Graph)(digraph.New(parts))
}

// NodePairs returns the number of pairs of nodes of which one simulates the other,
// with each node and itself.
func (r *Result) NodePairs() (pairs int64) {
	for lower, upper := range r.Order() {
		pairs += int64(r.Size(lower)) * int64(r.Size(upper))
	}
	return pairs
}
