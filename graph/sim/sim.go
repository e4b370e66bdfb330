// Package sim computes k-simulation, by the reduced signatures of chapter 6 of Luo's
// thesis, with a set-containment join for the preorder of each round that changes much.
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
	"iter"
	"slices"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/refine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// Options adjust Compute.
type Options struct {
	graph.Options
	// Algorithm is the join that computes the preorder. It is scjoin.Auto if it is empty, which
	// may join without writing the sets out.
	Algorithm scjoin.Algorithm
}

// ErrTooLarge is the error, wrapped, for a preorder that does not fit in memory.
var ErrTooLarge = fail.Limit("the simulation preorder does not fit in memory")

// A Result is the classes of similar nodes, and the order between them.
type Result struct {
	*graph.Partition
	direction graph.Direction
	// The order has the refiner's own numbers for the classes.
	below          [][]uint32 // the classes that each simulates, itself among them
	inner, classOf []uint32   // from a class to its number there, and back
}

// Compute returns the k-simulation of g. With graph.Full, it returns its simulation,
// and with Options.Tau its weak simulation.
func Compute(ctx context.Context, g *graph.Graph, k int, opts Options) (*Result, error) {
	return compute(ctx, g, k, opts, usualCheckCost)
}

func compute(ctx context.Context, g *graph.Graph, k int, opts Options, checkCost int) (*Result, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx), scjoin.Options{Algorithm: opts.Algorithm}.Check()); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, fail.Nil("graph")
	}
	// Bisimilar nodes are similar, so one of each will do.
	began := time.Now()
	quietly := opts.Options
	quietly.Progress = nil
	bisimilar, small, err := refine.Reduce(ctx, g, k, quietly)
	if err != nil {
		return nil, err
	}
	r := newRefiner(ctx, small, opts, checkCost)
	rounds := []digraph.Round{{Classes: len(r.sizes), Time: time.Since(began)}}
	for round, hasChanged := 1, true; round-1 != k && hasChanged; round++ {
		began = time.Now()
		if hasChanged, err = r.refine(); err != nil {
			return nil, fail.Errorf("round %d: %w", round, err)
		}
		rounds = append(rounds, digraph.Round{Classes: len(r.sizes), Time: time.Since(began)})
		if opts.Progress != nil {
			opts.Progress(round)
		}
	}
	p := bisimilar.Coarsen(r.classes, len(r.sizes), rounds)
	result := &Result{p, opts.Direction, r.below, make([]uint32, len(r.sizes)), make([]uint32, len(r.sizes))}
	for u, class := range p.Classes() {
		inner := r.classes[bisimilar.Classes()[u]]
		result.inner[class], result.classOf[inner] = inner, class
	}
	return result, nil
}

// Simulates reports whether the node v simulates the node u.
func (r *Result) Simulates(v, u int) bool {
	return r.Class(v) >= 0 && r.Class(u) >= 0 && r.isBelow(uint32(r.Class(u)), uint32(r.Class(v)))
}

func (r *Result) isBelow(lower, upper uint32) bool {
	return has(r.below[r.inner[upper]], r.inner[lower])
}

// Order yields the edges of the k-SPR graph (Definition 6.4): every two classes of
// which the second simulates the first, and so each class with itself too.
func (r *Result) Order() iter.Seq2[int, int] {
	return func(yield func(lower, upper int) bool) {
		var (
			lowers []uint32
			sorter simd.Sorter
		)
		for upper, inner := range r.inner {
			lowers = lowers[:0]
			for _, lower := range r.below[inner] {
				lowers = append(lowers, r.classOf[lower])
			}
			for _, lower := range sorter.Set(lowers) {
				if !yield(int(lower), upper) {
					return
				}
			}
		}
	}
}

// Reduce returns the smallest system that is similar to g, the graph of this result. That is its
// Quotient without each edge that another dominates: one with the same source and label, to a
// class that simulates its target. If g has an initial state, what is then unreachable is left
// out too. With Options.Tau, each silent step is replaced by the edges that may follow it.
// The direction must have been Forward.
func (r *Result) Reduce(g *graph.Graph) (*graph.Graph, error) {
	if cmp.Or(r.direction, graph.Forward) != graph.Forward {
		return nil, fail.Option("Direction", "only a simulation along the edges can reduce a graph")
	}
	quotient, err := g.Quotient(r.Partition)
	if err != nil {
		return nil, err
	}
	parts := *quotient.Parts()
	all, reducer := new(parts.Shape), reducer{below: r.below}
	if silent := r.Silent(); silent != nil {
		if all, err = all.Weak(context.Background(), silent, sys.BudgetOrFree(0)); err != nil {
			return nil, err
		}
	}
	parts.Offsets, parts.Edges = []int{0}, nil
	for class := range uint32(all.Nodes()) {
		from := len(parts.Edges)
		parts.Edges = reducer.appendReduced(parts.Edges, all.Out(class), r.inner)
		for i, e := range parts.Edges[from:] {
			parts.Edges[from+i] = digraph.NewEdge(e.Label(), r.classOf[e.Target()])
		}
		slices.Sort(parts.Edges[from:])
		parts.Offsets = append(parts.Offsets, len(parts.Edges))
	}
	if parts.HasInitial {
		parts = parts.Reachable(parts.Initial)
	}
	return digraph.New(parts), nil
}

// NodePairs returns the number of pairs of nodes of which one simulates the other,
// with each node and itself.
func (r *Result) NodePairs() (pairs int64) {
	sizes := make([]int64, len(r.classOf))
	for inner, class := range r.classOf {
		sizes[inner] = int64(r.Size(int(class)))
	}
	for upper, lowers := range r.below {
		for _, lower := range lowers {
			pairs += sizes[lower] * sizes[upper]
		}
	}
	return pairs
}
