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

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/refine"
	"github.com/scjoin/scjoin/internal/fail"
)

// Compute returns the classes of k-bisimilar nodes. With graph.Full, it returns those
// of bisimilar nodes, and with Options.Tau those of branching bisimilar ones.
func Compute(ctx context.Context, g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	if g == nil {
		return nil, fail.Nil("graph")
	}
	parts := g.Parts()
	p, err := refine.Bisimilar(ctx, parts.Directed(string(opts.Direction)), k, parts.Silent(opts.Tau), opts)
	return p, err
}
