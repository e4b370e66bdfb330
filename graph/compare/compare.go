// Package compare says whether two transition systems, or two nodes of a graph, behave alike, and
// if not, why.
//
//	witness, err := compare.Systems(ctx, spec, impl, graph.Full, compare.Options{By: compare.Traces})
//	...
//	if witness != nil {
//		fmt.Println("they differ in", witness)
//	}
package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/refine"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Relation is a way of being alike. Each is coarser than the one before.
type Relation string

// The relations, as in the packages bisim, sim and trace.
const (
	Bisimulation Relation = "bisim"
	Simulation   Relation = "sim"
	Traces       Relation = "trace"
)

// Options adjust a comparison.
type Options struct {
	graph.Options
	// The relation to decide.
	By Relation `flag:"by RELATION" default:"bisim"`
	// Ask only whether the second simulates the first, or has all its traces.
	Preorder bool `flag:"preorder"`
}

// Check reports what is wrong with the options or with a depth k.
func (o Options) Check(k int) error {
	switch by := cmp.Or(o.By, Bisimulation); {
	case by != Bisimulation && by != Simulation && by != Traces:
		return fail.Option("By", "unknown relation %q", by)
	case by == Bisimulation && o.Preorder:
		return fail.Option("Preorder", "bisimulation is symmetric; compare by sim or trace")
	}
	return o.Options.Check(k)
}

// A Witness is something that one side has, and the other lacks.
//
// With Options.Tau, silent steps may come before each edge of a trace, or of a formula for Simulation. A
// formula for Bisimulation is about the sides' quotients, in which only the silent steps that decide something are left.
type Witness struct {
	// OfFirst says which side has it.
	OfFirst bool
	// Trace is a shortest one, under Traces. Its first step has only the label of the start.
	Trace []Step
	// Formula is one of least depth, under the other relations. Under Simulation it has no Not.
	Formula *Formula
}

// Systems compares the initial states of two graphs to depth k, which may be graph.Full. The witness
// is nil if they are alike.
func Systems(ctx context.Context, first, second *graph.Graph, k int, opts Options) (*Witness, error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	var (
		both   graph.Builder
		starts [2]string
	)
	for i, g := range []*graph.Graph{first, second} {
		initial, ok := g.Initial()
		if !ok {
			return nil, fail.Argument("the %s graph has no initial state", []string{"first", "second"}[i])
		}
		sink := &prefixer{into: &both, prefix: byte('a' + i)}
		if err := g.Scan(ctx, sink); err != nil {
			return nil, err
		}
		starts[i] = string(sink.rename(0, []byte(g.Name(initial))))
	}
	g, err := both.Build(ctx)
	if err != nil {
		return nil, err
	}
	u, _ := g.Node(starts[0])
	v, _ := g.Node(starts[1])
	return Nodes(ctx, g, u, v, k, opts)
}

// A prefixer is a sink that keeps one graph's names apart from another's.
type prefixer struct {
	into   graph.Sink
	prefix byte
	names  [2][]byte
}

func (p *prefixer) rename(slot int, name []byte) []byte {
	p.names[slot] = append(append(p.names[slot][:0], p.prefix), name...)
	return p.names[slot]
}

func (p *prefixer) Edge(source, label, target []byte) error {
	return p.into.Edge(p.rename(0, source), label, p.rename(1, target))
}

func (p *prefixer) Node(name, label []byte) error { return p.into.Node(p.rename(0, name), label) }

// Nodes is Systems for two nodes of one graph.
func Nodes(ctx context.Context, g *graph.Graph, first, second, k int, opts Options) (_ *Witness, err error) {
	if err := cmp.Or(opts.Check(k), fail.Context(ctx)); err != nil {
		return nil, err
	}
	if min(first, second) < 0 || max(first, second) >= g.NumNodes() {
		return nil, fail.Argument("a graph of %d nodes does not have both %d and %d", g.NumNodes(), first, second)
	}
	parts := g.Parts()
	shape, kept := parts.Directed(string(opts.Direction)).Reachable(uint32(first), uint32(second))
	u, _ := slices.BinarySearch(kept, uint32(first))
	v, _ := slices.BinarySearch(kept, uint32(second))
	c := &comparison{ctx: ctx, Options: opts, Shape: &shape, names: parts, k: k, left: sys.BudgetOrFree(opts.Memory)}
	if silent := parts.Silent(opts.Tau); silent != nil {
		classes, err := c.hide(silent)
		if err != nil {
			return nil, err
		}
		u, v = int(classes[u]), int(classes[v])
	}
	if c.bisimilar, err = refine.Run(ctx, c.Shape, k,
		refine.Options{Threads: opts.Threads, Progress: opts.Progress, Lineage: true}); err != nil {
		return nil, err
	}
	switch {
	case c.bisimilar.Parting(uint32(u), uint32(v)) < 0:
		return nil, nil
	case opts.By == Traces:
		return c.byTraces(uint32(u), uint32(v))
	case opts.By == Simulation:
		return c.bySimulation(uint32(u), uint32(v))
	}
	return c.byBisimulation(uint32(u), uint32(v))
}

// A comparison is of two nodes that are not bisimilar, in the part of a graph that they reach.
type comparison struct {
	ctx context.Context
	Options
	*digraph.Shape
	names     *digraph.Parts
	k         int
	bisimilar *refine.Result
	formulas  map[string]*Formula // by what they are made of
	numbers   map[*Formula]int
	left      int64 // bytes
	err       error
}

// hide reduces the graph to one in which silent steps need no care, and returns what each node has become.
// No two of its nodes are branching bisimilar, and so none are bisimilar.
func (c *comparison) hide(silent digraph.Silent) (classes []uint32, err error) {
	p, err := refine.Bisimilar(c.ctx, c.Shape, graph.Full, silent, c.Options.Options)
	if err != nil {
		return nil, err
	}
	c.Shape = p.Quotient(c.Shape)
	if c.By == Simulation || c.By == Traces {
		c.Shape, err = c.Weak(c.ctx, silent, c.left)
	}
	return p.Classes(), err
}

var errTooLarge = fail.Limit("the comparison does not fit in memory; raise {Memory}, or try a smaller depth")

// spend accounts for memory, and reports whether the work may go on.
func (c *comparison) spend(bytes int) bool {
	c.left -= int64(bytes)
	if c.left < 0 {
		c.err = errTooLarge
	}
	c.err = cmp.Or(c.err, c.ctx.Err())
	return c.err == nil
}

func (c *comparison) nodeLabel(u uint32) string {
	if c.NodeLabels == nil {
		return ""
	}
	return c.names.NodeLabelNames.Text(c.NodeLabels[u])
}

// edgeLabel undoes what the direction has done to a label.
func (c *comparison) edgeLabel(label uint32) (text string, isBackward bool) {
	if c.Direction == graph.Both {
		return c.names.EdgeLabelNames.Text(label / 2), label%2 == 1
	}
	return c.names.EdgeLabelNames.Text(label), c.Direction == graph.Backward
}
