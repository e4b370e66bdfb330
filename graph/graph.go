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
	"github.com/scjoin/scjoin/graph/internal/digraph"
)

// A Graph never changes, so any number of goroutines may use it. It takes 8 bytes
// an edge, and 12 a node besides the text of its names. Repeated edges are one.
// A number that is no node's has an empty name and label, and no edges. Its methods for users are:
//
//	NumNodes() int, NumEdges() int
//	Name(node int) string, Label(node int) string
//	Node(name string) (node int, ok bool)
//	Edges(node int) iter.Seq2[string, int]     // the label and the target of each edge from a node
//	Initial() (node int, ok bool)              // where a transition system starts
//	Reachable() (*Graph, error)                // the part that the initial state reaches
//	Quotient(p *Partition) (*Graph, error)     // a node for each class, and the edges between those
//	Scan(ctx context.Context, sink Sink) error // which makes it a Stream
type Graph = digraph.Graph
