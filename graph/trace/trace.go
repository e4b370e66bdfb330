// Package trace computes trace equivalence, after Hawash et al.'s Definition 3.
//
//	classes, err := trace.Compute(ctx, g, 3, graph.Options{})
//
// A trace of a node is the labels along a path from it: the node's own, and then those
// of each edge and its target in turn. Every prefix of a trace is one too. Two nodes are
// equivalent to depth k if they have the same traces of at most k edges.
//
// The method is the subset construction on the bisimulation quotient. It gives a graph
// in which a trace has one path, and there trace equivalence is bisimulation. The full
// problem is PSPACE-complete: that graph may be exponentially large. If it does not fit
// in Options.Memory, or has more than 4,194,304 nodes, that is an error.
package trace

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/refine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// maxStates is the most sets of two or more nodes that the subset construction makes.
const maxStates = 1 << 22

// ErrTooLarge is the error, wrapped, for a graph that is past the limits.
var ErrTooLarge = fail.Limit("trace equivalence is too costly on this graph")

// Compute returns the classes of nodes that have the same traces of at most k edges.
// With graph.Full, it returns those that have the same traces, which leave out Options.Tau.
func Compute(ctx context.Context, g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, fail.Nil("graph")
	}
	bisimilar, small, err := refine.Reduce(ctx, g, k, opts)
	if err != nil {
		return nil, err
	}
	d := &determinizer{small: small, left: sys.BudgetOrFree(opts.Memory), known: map[string]uint32{}}
	if err := d.run(ctx, k); err != nil {
		return nil, err
	}
	states, err := refine.Bisimilar(ctx, &d.Shape, k, nil, opts)
	if err != nil {
		return nil, err
	}
	p := bisimilar.Coarsen(states.Classes(), len(states.Sizes()), states.Rounds())
	return p, nil
}

// A determinizer makes the graph whose states are sets of nodes with one label. The
// first states are the single nodes, under their own numbers.
type determinizer struct {
	digraph.Shape
	small *digraph.Shape
	sets  [][]uint32        // of the states after those
	known map[string]uint32 // by the bytes of a set
	left  int64             // bytes
}

// run goes breadth first. A state that is first reached at depth k is left without
// edges, as no trace of at most k edges goes on from it.
func (d *determinizer) run(ctx context.Context, k int) error {
	n := d.small.Nodes()
	d.Offsets, d.NodeLabels = []int{0}, slices.Clone(d.small.NodeLabels)
	var edges []digraph.Edge
	for state, depth, levelEnd := 0, 0, n; state < len(d.NodeLabels); state++ {
		if state == levelEnd {
			depth, levelEnd = depth+1, len(d.NodeLabels)
		}
		edges = edges[:0]
		switch {
		case depth == k:
		case state < n:
			edges = append(edges, d.small.Out(uint32(state))...)
		default:
			for _, u := range d.sets[state-n] {
				edges = append(edges, d.small.Out(u)...)
			}
		}
		d.addEdges(digraph.Tidy(edges))
		d.Offsets = append(d.Offsets, len(d.Edges))
		switch {
		case len(d.sets) > maxStates:
			return fail.Errorf("%w: at depth %d it is past the limit of %d sets of nodes; try a smaller k",
				ErrTooLarge, depth+1, maxStates)
		case d.left < 0:
			return fail.Errorf("%w: at depth %d its sets of nodes do not fit in memory; try a smaller k", ErrTooLarge, depth+1)
		case ctx.Err() != nil:
			return ctx.Err()
		}
	}
	return nil
}

// addEdges adds an edge for each edge label and target label among some sorted edges.
func (d *determinizer) addEdges(edges []digraph.Edge) {
	from := len(d.Edges)
	var targets []uint32
	for len(edges) > 0 {
		label := edges[0].Label()
		targets = targets[:0]
		for ; len(edges) > 0 && edges[0].Label() == label; edges = edges[1:] {
			targets = append(targets, edges[0].Target())
		}
		slices.SortStableFunc(targets, func(a, b uint32) int { return int(int64(d.NodeLabels[a]) - int64(d.NodeLabels[b])) })
		for rest := targets; len(rest) > 0; {
			n := 1
			for n < len(rest) && d.NodeLabels[rest[n]] == d.NodeLabels[rest[0]] {
				n++
			}
			d.Edges, rest = append(sys.Grow(d.Edges, 1), digraph.NewEdge(label, d.state(rest[:n]))), rest[n:]
			d.left -= 40 // with its place in the bisimulation to come
		}
	}
	slices.Sort(d.Edges[from:])
}

func (d *determinizer) state(set []uint32) uint32 {
	if len(set) == 1 {
		return set[0]
	}
	key := func(set []uint32) string { return unsafe.String((*byte)(unsafe.Pointer(&set[0])), 4*len(set)) }
	state, ok := d.known[key(set)]
	if !ok {
		state, set = uint32(len(d.NodeLabels)), slices.Clone(set)
		d.known[key(set)], d.sets, d.NodeLabels = state, append(d.sets, set), append(d.NodeLabels, d.NodeLabels[set[0]])
		d.left -= 200 + 6*int64(len(set))
	}
	return state
}
