package digraph

import (
	"context"
	"iter"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file has what the users of package graph call: nodes and labels go in and come out by their names.

func (g *Graph) has(node int) bool { return node >= 0 && node < g.NumNodes() }

// NumNodes returns the number of nodes.
func (g *Graph) NumNodes() int { return g.Parts().Nodes() }

// NumEdges returns the number of edges.
func (g *Graph) NumEdges() int { return len(g.Parts().Edges) }

// Name returns a node's name.
func (g *Graph) Name(node int) string {
	if !g.has(node) {
		return ""
	}
	return g.Parts().Names.Text(uint32(node))
}

// Node returns the node that has a name.
func (g *Graph) Node(name string) (node int, ok bool) { return g.Parts().Names.Find(name) }

// Label returns a node's label, which may be empty.
func (g *Graph) Label(node int) string {
	if p := g.Parts(); p.NodeLabels != nil && g.has(node) {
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
		for _, e := range g.Parts().Out(uint32(node)) {
			if !yield(g.Parts().EdgeLabelNames.Text(e.Label()), int(e.Target())) {
				return
			}
		}
	}
}

// HasEdgeLabel reports whether some edge has a label.
func (g *Graph) HasEdgeLabel(text string) bool {
	label, isNamed := g.Parts().EdgeLabelNames.Find(text)
	return isNamed && slices.ContainsFunc(g.Parts().Edges, func(e Edge) bool { return int(e.Label()) == label })
}

// Initial returns the node at which a transition system starts, if it has one.
func (g *Graph) Initial() (node int, ok bool) { return int(g.Parts().Initial), g.Parts().HasInitial }

// Reachable returns the part of g that its initial state reaches. The nodes keep their names.
func (g *Graph) Reachable() (*Graph, error) {
	initial, ok := g.Initial()
	if !ok {
		return nil, fail.Argument("the graph has no initial state")
	}
	return New(g.Parts().Reachable(uint32(initial))), nil
}

// Quotient returns the summary of g under a partition of its nodes. It has a node for
// each class, named by its number, and an edge wherever g has one between two classes.
// If the partition was made with Options.Tau, silent steps within a class are left out.
func (g *Graph) Quotient(p *Partition) (*Graph, error) {
	if g == nil || p == nil {
		return nil, fail.Nil("graph or its partition")
	}
	parts, classes := *g.Parts(), p.Classes()
	if len(classes) != parts.Nodes() {
		return nil, fail.Argument("the partition is of another graph")
	}
	parts.Shape = *p.Quotient(&parts.Shape)
	parts.Names = Names{Count: p.NumClasses()}
	if len(classes) > 0 {
		parts.Initial = classes[parts.Initial]
	}
	return New(parts), nil
}

// Scan makes a Graph a Stream, for the packages that work on disk.
func (g *Graph) Scan(ctx context.Context, sink Sink) error {
	if g == nil || sink == nil {
		return fail.Nil("graph or the sink")
	}
	if system, ok := sink.(System); ok && g.Parts().HasInitial {
		system.SetInitial(g.Name(int(g.Parts().Initial)))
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

// A Sink takes a graph piece by piece. The bytes are valid only during a call. An
// error ends the reading.
type Sink interface {
	// Edge takes an edge, and with it its two nodes.
	Edge(source, label, target []byte) error
	// Node takes a node, which need have no edges. An empty label is no label.
	Node(name, label []byte) error
}

// AddEdge adds an edge, and its nodes if they are new. The label may be empty.
func (b *Builder) AddEdge(source, label, target string) {
	_ = b.Edge([]byte(source), []byte(label), []byte(target))
}

// AddNode adds a node if it is new, and gives it a label unless that is empty.
func (b *Builder) AddNode(name, label string) { _ = b.Node([]byte(name), []byte(label)) }

// Edge implements Sink. It never fails.
func (b *Builder) Edge(source, label, target []byte) error {
	dicts := b.Dicts()
	b.AddEdges(Link{
		Source: dicts.Names.CodeBytes(source),
		Label:  dicts.EdgeLabels.CodeBytes(label),
		Target: dicts.Names.CodeBytes(target),
	})
	return nil
}

// Node implements Sink. It never fails.
func (b *Builder) Node(name, label []byte) error {
	dicts := b.Dicts()
	b.AddNodes(Link{Source: dicts.Names.CodeBytes(name), Label: dicts.NodeLabels.CodeBytes(label)})
	return nil
}

// NumClasses returns the number of classes.
func (p *Partition) NumClasses() int { return len(p.Sizes()) }

// Class returns a node's class, or -1 if there is no such node.
func (p *Partition) Class(node int) int { return itemAt(p.Classes(), node) }

// Size returns the number of nodes in a class, or -1 if there is no such class.
func (p *Partition) Size(class int) int { return itemAt(p.Sizes(), class) }

func itemAt(items []uint32, i int) int {
	if i < 0 || i >= len(items) {
		return -1
	}
	return int(items[i])
}
