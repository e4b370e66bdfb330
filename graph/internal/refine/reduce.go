package refine

import (
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/sys"
)

// Bisimilar returns the classes of a shape's k-bisimilar nodes, or with silent steps of its branching
// bisimilar ones. The shape has its direction already.
func Bisimilar(
	ctx context.Context, s *digraph.Shape, k int, silent digraph.Silent, opts graph.Options,
) (*digraph.Partition, error) {
	refining := Options{Threads: opts.Threads, Progress: opts.Progress}
	if silent != nil {
		return Branching(ctx, s, silent, refining)
	}
	result, err := Run(ctx, s, k, refining)
	if err != nil {
		return nil, err
	}
	return result.Partition(), nil
}

// Reduce returns a graph's classes of bisimilar nodes, and a shape with a node for each. A coarser
// equivalence can be computed on that, which needs to know nothing of directions or silent steps.
func Reduce(ctx context.Context, g *graph.Graph, k int, opts graph.Options) (*digraph.Partition, *digraph.Shape, error) {
	parts := g.Parts()
	shape, silent := parts.Directed(string(opts.Direction)), parts.Silent(opts.Tau)
	p, err := Bisimilar(ctx, shape, k, silent, opts)
	if err != nil {
		return nil, nil, err
	}
	if silent == nil {
		return p, p.Representatives(shape), nil
	}
	small := p.Quotient(shape)
	if small.NodeLabels == nil {
		small.NodeLabels = make([]uint32, small.Nodes())
	}
	weak, err := small.Weak(ctx, silent, sys.BudgetOrFree(opts.Memory))
	return p, weak, err
}
