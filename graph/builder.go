package graph

import (
	"context"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
)

// A Sink takes a graph piece by piece. The bytes are valid only during a call, and an error ends the reading.
//
//	Edge(source, label, target []byte) error  // takes its two nodes too
//	Node(name, label []byte) error            // an empty label is no label
type Sink = digraph.Sink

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
// byte. The zero value is ready. Its methods for users are:
//
//	AddEdge(source, label, target string)       // adds its nodes too; the label may be empty
//	AddNode(name, label string)
//	SetInitial(name string)                     // names the node at which a transition system starts
//	Build(ctx context.Context) (*Graph, error)  // fails if a node has two labels
type Builder = digraph.Builder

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
