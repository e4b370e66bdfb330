package datagen

import (
	"cmp"
	"iter"
	"math"

	"github.com/scjoin/scjoin/internal/fail"
)

// A GraphSpec describes a directed graph with labelled edges.
type GraphSpec struct {
	// The graph has at most N nodes.
	Nodes int `flag:"nodes N" default:"1000"`
	// The graph has N edges, of which some may repeat.
	Edges int `flag:"edges N" default:"5000"`
	// The edges have N labels, which are equally likely.
	//
	// Zero means one.
	Labels int `flag:"labels N" default:"4"`
	// Degrees is Uniform (the default), or Zipf for a power law: both ends of an edge
	// are then drawn by Zipf's law, over two different orders of the nodes.
	Degrees Distribution
	// Skew is the exponent of Zipf's law. Zero means 1.
	Skew float64 `like:"datagen.Spec.Skew"`
	Seed uint64  `like:"datagen.Spec.Seed"`
}

// An Edge is its nodes and its label, each numbered from 0.
type Edge struct{ Source, Label, Target int }

// graphStream is the stream of random numbers after those of the sets.
const graphStream = sideS + 1

// Graph returns a graph's edges. Each is drawn on its own, so some may repeat, and
// some nodes may have none.
func Graph(spec GraphSpec) (iter.Seq[Edge], error) {
	skew := cmp.Or(spec.Skew, 1)
	switch {
	case spec.Nodes < 1 || spec.Nodes > math.MaxInt32 || spec.Edges < 0 || spec.Labels < 0:
		return nil, fail.Argument("a graph cannot have %d nodes, %d edges and %d labels", spec.Nodes, spec.Edges, spec.Labels)
	case !(skew > 0 && skew <= 16):
		return nil, fail.Option("Skew", "the skew must be above 0 and at most 16, not %g", skew)
	case spec.Degrees != "" && spec.Degrees != Uniform && spec.Degrees != Zipf:
		return nil, fail.Option("Degrees", "degrees cannot have the distribution %q", spec.Degrees)
	}
	nodes := uniform(0, spec.Nodes-1)
	if spec.Degrees == Zipf {
		nodes = zipf(spec.Nodes, skew)
	}
	return func(yield func(Edge) bool) {
		const prime = 1<<32 - 5 // above any number of nodes, so multiplying by it reorders them
		r := stream(spec.Seed, graphStream, 0)
		for range spec.Edges {
			source, label := nodes.draw(&r), r.below(max(spec.Labels, 1))
			if !yield(Edge{source, label, int(uint64(nodes.draw(&r)+1) * prime % uint64(spec.Nodes))}) {
				return
			}
		}
	}, nil
}
