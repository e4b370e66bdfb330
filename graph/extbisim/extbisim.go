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
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
)

// Options adjust Compute. Here Memory is the budget, as in package extmem, and the work
// takes one thread.
type Options struct {
	graph.Options
	// TempDir is where the working files go. The default is the system's place.
	TempDir string `like:"question.Reading.TempDir"`

	tuning *disk.Tuning
}

// Check reports what is wrong with the options or with a depth k.
func (o Options) Check(k int) error {
	if len(o.Tau) > 0 {
		return fail.Option("Tau", "not supported: {Tau} on disk")
	}
	return o.Options.Check(k)
}

// A Result is a partition in temporary files, which Close removes.
type Result disk.Result

// Compute returns the classes of k-bisimilar nodes. With graph.Full, it returns those of
// bisimilar nodes.
func Compute(ctx context.Context, stream graph.Stream, k int, opts Options) (*Result, error) {
	return run(ctx, stream, k, opts, nil)
}

// A Merger groups the nodes of a small graph. Each stands for a class of bisimilar nodes, which has
// the size given. The edges lead in the direction of the options, and the labels are mere numbers.
type Merger func(small *graph.Graph, sizes []int) (*graph.Partition, error)

// Coarsen computes a coarser equivalence, such as that of package trace or sim, on a graph that is
// larger than memory. It reduces the graph by k-bisimulation on disk, and has merge group what is
// left. If that takes more than half of the budget, the error wraps fault.ErrLimit.
func Coarsen(ctx context.Context, stream graph.Stream, k int, opts Options, merge Merger) (*Result, error) {
	if merge == nil {
		return nil, fail.Nil("callback")
	}
	return run(ctx, stream, k, opts, merge)
}

func run(ctx context.Context, stream graph.Stream, k int, opts Options, merge Merger) (_ *Result, err error) {
	if err := opts.Check(k); err != nil {
		return nil, err
	}
	env, err := disk.NewEnv(ctx, opts.Memory, opts.TempDir, opts.tuning)
	if err != nil {
		return nil, err
	}
	result, err := compute(env, stream, k, opts, merge)
	if err != nil {
		env.Dir.Close()
		return nil, err
	}
	return (*Result)(result), nil
}

func compute(env disk.Env, stream graph.Stream, k int, opts Options, merge Merger) (*disk.Result, error) {
	g, err := disk.Import(env, stream)
	if err != nil {
		return nil, err
	}
	r, err := disk.NewRefiner(env, g.Nodes, g.Edges, opts.Direction, g.NodeLabels)
	if err != nil {
		return nil, err
	}
	if merge == nil {
		g.Discard()
	}
	if err := r.Refine(k, opts.Progress); err != nil {
		return nil, err
	}
	parts := disk.ResultParts{
		Env: env, Nodes: g.Nodes, Edges: r.Edges, Numeric: g.Numeric, NodeKeys: g.NodeKeys,
		Classes: int64(r.Count()), Rounds: r.Rounds,
	}
	result, err := disk.NewResult(parts, r.Classes)
	if err != nil || merge == nil {
		return result, err
	}
	return result.Coarsen(r, g.NodeLabels, merge)
}

func (r *Result) parts() *disk.ResultParts { return (*disk.Result)(r).Parts() }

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
	return (*disk.Result)(r).Each(ctx, func(name []byte, class int) error { return yield(string(name), class) })
}

// Close removes the files. It may be called on nil.
func (r *Result) Close() {
	if r != nil && r.parts().Dir != nil {
		r.parts().Dir.Close()
	}
}
