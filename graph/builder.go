package graph

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A Sink takes a graph piece by piece. The bytes are valid only during a call. An
// error ends the reading.
type Sink interface {
	// Edge takes an edge, and with it its two nodes.
	Edge(source, label, target []byte) error
	// Node takes a node, which need have no edges. An empty label is no label.
	Node(name, label []byte) error
}

// A Stream gives a graph to a Sink. Package graphio has the streams of files.
type Stream interface {
	Scan(ctx context.Context, sink Sink) error
}

// A Builder collects a graph. It is a Sink. Names and labels are compared byte for
// byte. The zero value is ready.
type Builder struct {
	names, edgeLabels, nodeLabels namer
	links                         [][]digraph.Link // in pieces, so that growing copies nothing
	nodes                         []digraph.Link   // a Source and its Label
	initial                       []byte
}

// AddEdge adds an edge, and its nodes if they are new. The label may be empty.
func (b *Builder) AddEdge(source, label, target string) {
	_ = b.Edge([]byte(source), []byte(label), []byte(target))
}

// AddNode adds a node if it is new, and gives it a label unless that is empty.
func (b *Builder) AddNode(name, label string) { _ = b.Node([]byte(name), []byte(label)) }

// SetInitial names the node at which a transition system starts. It only matters to
// the Aldebaran format.
func (b *Builder) SetInitial(name string) { b.initial = []byte(name) }

// Edge implements Sink. It never fails.
func (b *Builder) Edge(source, label, target []byte) error {
	if n := len(b.links); n == 0 || len(b.links[n-1]) == cap(b.links[n-1]) {
		b.links = append(b.links, mem.Make[digraph.Link](16 << min(n, 14))[:0])
	}
	last := &b.links[len(b.links)-1]
	*last = append(*last, digraph.Link{Source: b.names.code(source), Label: b.edgeLabels.code(label), Target: b.names.code(target)})
	return nil
}

// Node implements Sink. It never fails.
func (b *Builder) Node(name, label []byte) error {
	b.nodes = append(b.nodes, digraph.Link{Source: b.names.code(name), Label: b.nodeLabels.code(label)})
	return nil
}

// Build returns the graph, and leaves b empty. It fails if a node has two labels.
func (b *Builder) Build(ctx context.Context) (*Graph, error) {
	defer func() { *b = Builder{} }()
	var parts digraph.Parts
	nodes := [][]digraph.Link{b.nodes}
	source, label, target := func(l *digraph.Link) *uint32 { return &l.Source }, func(l *digraph.Link) *uint32 { return &l.Label }, func(l *digraph.Link) *uint32 { return &l.Target }
	parts.Names = b.names.number(column{b.links, source}, column{b.links, target}, column{nodes, source})
	parts.EdgeLabelNames = b.edgeLabels.number(column{b.links, label})
	if len(parts.Names.Numbers)+len(parts.Names.Texts) > rel.MaxRows {
		return nil, fmt.Errorf("the graph has more than %d nodes", rel.MaxRows)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	parts.Shape = digraph.FromLinks(len(parts.Names.Numbers)+len(parts.Names.Texts), func(yield func([]digraph.Link)) {
		for _, links := range b.links {
			yield(links)
		}
	})
	if initial, ok := parts.Names.Find(string(b.initial)); ok && b.initial != nil {
		parts.Initial = uint32(initial)
	}

	// The empty label is numbered along with the others.
	blank := []digraph.Link{{Label: b.nodeLabels.code(nil)}}
	parts.NodeLabelNames = b.nodeLabels.number(column{append(nodes, blank), label})
	none := blank[0].Label
	for _, n := range b.nodes {
		if n.Label == none {
			continue
		}
		if parts.NodeLabels == nil {
			parts.NodeLabels = slices.Repeat([]uint32{none}, parts.Nodes())
		}
		if old := parts.NodeLabels[n.Source]; old != none && old != n.Label {
			return nil, fmt.Errorf("the node %q has two labels, %q and %q", parts.Names.Text(n.Source), parts.NodeLabelNames.Text(old), parts.NodeLabelNames.Text(n.Label))
		}
		parts.NodeLabels[n.Source] = n.Label
	}
	return (*Graph)(digraph.New(parts)), ctx.Err()
}

// Load builds the graph of a stream.
func Load(ctx context.Context, stream Stream) (*Graph, error) {
	if stream == nil {
		return nil, errors.New("the stream is nil")
	}
	var b Builder
	if err := stream.Scan(ctx, &b); err != nil {
		return nil, err
	}
	return b.Build(ctx)
}
