package pathindex

import (
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/paths"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Summary is the A(k) index of a graph, or with graph.Full its 1-index: the graph of the classes of
// backward k-bisimulation. Any number of goroutines may use it.
type Summary struct {
	graph *digraph.Parts
	inner *paths.Summary
	k     int
}

// Summarize builds a Summary.
func Summarize(ctx context.Context, g *graph.Graph, k int, opts Options) (*Summary, error) {
	classes, err := bisim.Compute(ctx, g, k, graph.Options{Direction: graph.Backward, Threads: opts.Threads, Memory: opts.Memory})
	if err != nil {
		return nil, err
	}
	parts := g.Parts()
	return &Summary{parts, paths.NewSummary(&parts.Shape, classes), k}, nil
}

// Find returns, in order, the nodes at which some path with these labels ends. They are those of a node,
// an edge, a node and so on, and "*" is any. A path of at most k edges is answered from the summary
// alone; for a longer one, what that finds is validated against the graph.
func (s *Summary) Find(ctx context.Context, labels ...string) ([]int, error) {
	switch {
	case s == nil || s.inner == nil:
		return nil, fail.Nil("summary")
	case len(labels)%2 == 0:
		return nil, fail.Argument("a path has an odd number of labels: a node's, and then an edge's and a node's for each step")
	}
	if err := fail.Context(ctx); err != nil {
		return nil, err
	}
	var tests []paths.Test
	for i, label := range labels {
		names := &s.graph.NodeLabelNames
		if i%2 == 1 {
			names = &s.graph.EdgeLabelNames
		}
		number, isKnown := names.Find(label)
		tests = append(tests, func(test uint32) bool { return label == "*" || isKnown && int(test) == number })
	}
	nodes, err := s.inner.Find(ctx, &s.graph.Shape, tests, s.k == graph.Full || len(labels)/2 <= s.k)
	if err != nil {
		return nil, err
	}
	return paths.Ints(nodes), nil
}
