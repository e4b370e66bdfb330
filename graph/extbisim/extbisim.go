// Package extbisim computes k-bisimulation within a memory budget, by sorting and
// scanning files (sections 3.4 and 3.5 of Luo's thesis). The nodes, their names, the
// edges and the signatures may each be larger than the budget, and so may one node's
// edges. The result is that of package bisim, with the same numbers.
//
//	result, err := extbisim.Compute(ctx, graphio.Source{Path: "web.tsv.gz"}, 5, extbisim.Options{})
//	...
//	defer result.Close()
package extbisim

import (
	"context"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// Options adjust Compute. Here Memory is the budget, as in package extmem, and the work
// takes one thread.
type Options struct {
	graph.Options
	// TempDir is where the working files go. The default is the system's place.
	TempDir string
}

// A Result is a partition in temporary files, which Close removes.
type Result diskgraph.Result

// Compute returns the classes of k-bisimilar nodes. With graph.Full, it returns those of
// bisimilar nodes; each round then costs a pass over the graph, however little it changes.
func Compute(ctx context.Context, stream graph.Stream, k int, opts Options) (*Result, error) {
	if err := opts.Check(k); err != nil {
		return nil, err
	}
	env, err := diskgraph.NewEnv(ctx, opts.Memory, opts.TempDir)
	if err != nil {
		return nil, err
	}
	result, err := compute(env, stream, k, opts)
	if err != nil {
		env.Dir.Close()
		return nil, fail.InFields(err)
	}
	return (*Result)(result), nil
}

func compute(env diskgraph.Env, stream graph.Stream, k int, opts Options) (*diskgraph.Result, error) {
	g, err := env.Import(stream)
	if err != nil {
		return nil, err
	}
	r, err := env.NewRefiner(g.Nodes, g.Edges, opts.Direction, g.NodeLabels)
	if err != nil {
		return nil, err
	}
	parts := diskgraph.ResultParts{Env: env, Nodes: g.Nodes, Edges: r.Edges, Numeric: g.Numeric, NodeKeys: g.NodeKeys}
	g.Discard()
	for round := 1; round-1 != k && !r.Stable() && int64(r.Count()) < r.Nodes; round++ {
		if err := r.Round(nil); err != nil {
			return nil, err
		}
		if opts.Progress != nil {
			opts.Progress(round)
		}
	}
	parts.Classes, parts.Rounds = int64(r.Count()), r.Rounds
	return diskgraph.NewResult(parts, r.Classes)
}

func (r *Result) parts() *diskgraph.ResultParts { return (*diskgraph.Result)(r).Parts() }

// NumClasses returns the number of classes.
func (r *Result) NumClasses() int { return int(r.parts().Classes) }

// NumNodes returns the number of the graph's nodes.
func (r *Result) NumNodes() int { return int(r.parts().Nodes) }

// NumEdges returns the number of the graph's edges.
func (r *Result) NumEdges() int64 { return r.parts().Edges }

// Numeric reports whether every node's name is a plain number below 2³¹.
func (r *Result) Numeric() bool { return r.parts().Numeric }

// Rounds returns the rounds that were computed, from 0.
func (r *Result) Rounds() []graph.Round { return r.parts().Rounds }

// Each calls yield with each node's name and class, in the order of package graph,
// until yield fails.
func (r *Result) Each(ctx context.Context, yield func(node string, class int) error) error {
	if yield == nil {
		return fail.Nil("callback")
	}
	if err := fail.Context(ctx); err != nil {
		return err
	}
	return (*diskgraph.Result)(r).Each(ctx, func(name []byte, class int) error { return yield(string(name), class) })
}

// Close removes the files.
func (r *Result) Close() { r.parts().Dir.Close() }
