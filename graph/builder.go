package graph

import (
	"context"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Sink takes a graph piece by piece. The bytes are valid only during a call. An
// error ends the reading.
type Sink interface {
	// Edge takes an edge, and with it its two nodes.
	Edge(source, label, target []byte) error
	// Node takes a node, which need have no edges. An empty label is no label.
	Node(name, label []byte) error
}

// An AttributeSink also takes what a stream knows of its nodes and edges besides their labels.
type AttributeSink interface {
	Sink
	// Attributes takes those of the node or edge that came last, and may keep them.
	Attributes(byName map[string]string) error
}

// A Stream gives a graph to a Sink. Package graphio has the streams of files.
type Stream interface {
	Scan(ctx context.Context, sink Sink) error
}

// A Builder collects a graph. It is a Sink. Names and labels are compared byte for
// byte. The zero value is ready.
type Builder digraph.Builder

func (b *Builder) inner() *digraph.Builder { return (*digraph.Builder)(b) }

// AddEdge adds an edge, and its nodes if they are new. The label may be empty.
func (b *Builder) AddEdge(source, label, target string) {
	_ = b.Edge([]byte(source), []byte(label), []byte(target))
}

// AddNode adds a node if it is new, and gives it a label unless that is empty.
func (b *Builder) AddNode(name, label string) { _ = b.Node([]byte(name), []byte(label)) }

// SetInitial names the node at which a transition system starts.
func (b *Builder) SetInitial(name string) { b.inner().SetInitial(name) }

// Edge implements Sink. It never fails.
func (b *Builder) Edge(source, label, target []byte) error {
	dicts := b.inner().Dicts()
	b.inner().AddEdges(digraph.Link{
		Source: dicts.Names.CodeBytes(source),
		Label:  dicts.EdgeLabels.CodeBytes(label),
		Target: dicts.Names.CodeBytes(target),
	})
	return nil
}

// Node implements Sink. It never fails.
func (b *Builder) Node(name, label []byte) error {
	dicts := b.inner().Dicts()
	b.inner().AddNodes(digraph.Link{Source: dicts.Names.CodeBytes(name), Label: dicts.NodeLabels.CodeBytes(label)})
	return nil
}

// Build returns the graph, and leaves b empty. It fails if a node has two labels.
func (b *Builder) Build(ctx context.Context) (*Graph, error) {
	if ctx == nil {
		return nil, fail.Nil("context")
	}
	g, err := b.inner().Build(ctx)
	return (*Graph)(g), err
}

// Load builds the graph of a stream.
func Load(ctx context.Context, stream Stream) (*Graph, error) {
	if stream == nil {
		return nil, fail.Nil("stream")
	}
	if err := fail.Context(ctx); err != nil {
		return nil, err
	}
	var b Builder
	if err := stream.Scan(ctx, &b); err != nil {
		return nil, err
	}
	return b.Build(ctx)
}
