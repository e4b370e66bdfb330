// Package graph is a compact directed graph with labels on its nodes and edges, and
// the partitions of its nodes that the packages below it compute.
//
//	var b graph.Builder
//	b.AddEdge("ann", "knows", "bob")
//	g, err := b.Build(ctx)
//	...
//	classes, err := bisim.Compute(ctx, g, graph.Full, graph.Options{})
//
// Nodes are numbered from 0 in the order of their names: the plain numbers below 2³¹
// by value, then all others by their bytes. So nothing depends on the order of the input.
package graph

import (
	"context"
	"iter"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Graph never changes, so any number of goroutines may use it. It takes 8 bytes
// an edge, and 12 a node besides the text of its names. Repeated edges are one.
// A number that is no node's has an empty name and label, and no edges.
type Graph digraph.Graph

// parts takes nil for a graph without nodes.
func (g *Graph) parts() *digraph.Parts {
	if g == nil {
		return new(digraph.Parts)
	}
	return (*digraph.Graph)(g).Parts()
}

func (g *Graph) has(node int) bool { return node >= 0 && node < g.NumNodes() }

// NumNodes returns the number of nodes.
func (g *Graph) NumNodes() int { return g.parts().Nodes() }

// NumEdges returns the number of edges.
func (g *Graph) NumEdges() int { return len(g.parts().Edges) }

// Name returns a node's name.
func (g *Graph) Name(node int) string {
	if !g.has(node) {
		return ""
	}
	return g.parts().Names.Text(uint32(node))
}

// Node returns the node that has a name.
func (g *Graph) Node(name string) (node int, ok bool) { return g.parts().Names.Find(name) }

// Label returns a node's label, which may be empty.
func (g *Graph) Label(node int) string {
	if p := g.parts(); p.NodeLabels != nil && g.has(node) {
		return p.NodeLabelNames.Text(p.NodeLabels[node])
	}
	return ""
}

// Edges yields the label and the target of each edge from a node.
func (g *Graph) Edges(node int) iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		if !g.has(node) {
			return
		}
		for _, e := range g.parts().Out(uint32(node)) {
			if !yield(g.parts().EdgeLabelNames.Text(e.Label()), int(e.Target())) {
				return
			}
		}
	}
}

// HasEdgeLabel reports whether some edge has a label.
func (g *Graph) HasEdgeLabel(text string) bool {
	label, isNamed := g.parts().EdgeLabelNames.Find(text)
	return isNamed && slices.ContainsFunc(g.parts().Edges, func(e digraph.Edge) bool { return int(e.Label()) == label })
}

// Initial returns the node at which a transition system starts, if it has one.
func (g *Graph) Initial() (node int, ok bool) { return int(g.parts().Initial), g.parts().HasInitial }

// Reachable returns the part of g that its initial state reaches. The nodes keep their names.
func (g *Graph) Reachable() (*Graph, error) {
	initial, ok := g.Initial()
	if !ok {
		return nil, fail.Argument("the graph has no initial state")
	}
	return (*Graph)(digraph.New(g.parts().Reachable(uint32(initial)))), nil
}

// Quotient returns the summary of g under a partition of its nodes. It has a node for
// each class, named by its number, and an edge wherever g has one between two classes.
// If the partition was made with Options.Tau, silent steps within a class are left out.
func (g *Graph) Quotient(p *Partition) (*Graph, error) {
	if g == nil || p == nil {
		return nil, fail.Nil("graph or its partition")
	}
	parts, classes := *g.parts(), p.inner().Classes()
	if len(classes) != parts.Nodes() {
		return nil, fail.Argument("the partition is of another graph")
	}
	parts.Shape = *p.inner().Quotient(&parts.Shape)
	parts.Names = digraph.Names{Count: p.NumClasses()}
	if len(classes) > 0 {
		parts.Initial = classes[parts.Initial]
	}
	return (*Graph)(digraph.New(parts)), nil
}

// Scan makes a Graph a Stream, for the packages that work on disk.
func (g *Graph) Scan(ctx context.Context, sink Sink) error {
	if g == nil || sink == nil {
		return fail.Nil("graph or the sink")
	}
	if system, ok := sink.(digraph.System); ok && g.parts().HasInitial {
		system.SetInitial(g.Name(int(g.parts().Initial)))
	}
	for u := range g.NumNodes() {
		if err := fail.Context(ctx); err != nil {
			return err
		}
		name := []byte(g.Name(u))
		if err := sink.Node(name, []byte(g.Label(u))); err != nil {
			return err
		}
		for label, v := range g.Edges(u) {
			if err := sink.Edge(name, []byte(label), []byte(g.Name(v))); err != nil {
				return err
			}
		}
	}
	return nil
}
