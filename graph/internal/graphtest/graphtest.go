// Package graphtest connects the graph oracles to the real types.
package graphtest

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/testkit"
)

// A Stream gives an oracle's graph to a sink, under names that keep the nodes' order.
type Stream struct {
	testkit.Graph
	Name func(node int) string // the node's number if it is nil
}

// MixedNames gives small numbers, large numbers and text, in that order.
func MixedNames(node int) string {
	switch {
	case node < 5:
		return fmt.Sprint(3 * node)
	case node < 9:
		return fmt.Sprint(2_000_000_000 + node)
	}
	return fmt.Sprintf("node %04d", node)
}

// Scan implements graph.Stream.
func (s Stream) Scan(_ context.Context, sink graph.Sink) (err error) {
	name := func(u int) []byte {
		if s.Name == nil {
			return fmt.Append(nil, u)
		}
		return []byte(s.Name(u))
	}
	for _, e := range s.Edges {
		err = errors.Join(err, sink.Edge(name(e.From), []byte(e.Label), name(e.To)))
	}
	for u, label := range s.Labels {
		err = errors.Join(err, sink.Node(name(u), []byte(label)))
	}
	return err
}

// Build returns an oracle's graph as a real one.
func Build(t require.TestingT, g testkit.Graph) *graph.Graph {
	built, err := graph.Load(context.Background(), Stream{g, MixedNames})
	require.NoError(t, err)
	return built
}

// Classes returns each node's class.
func Classes(p *graph.Partition, nodes int) []int {
	classes := make([]int, nodes)
	for u := range classes {
		classes[u] = p.Class(u)
	}
	return classes
}

// Document draws XML whose elements are named a, b and c.
func Document(t *rapid.T) string {
	text, open := "<a>", []string{"</a>"}
	for range rapid.IntRange(0, 80).Draw(t, "elements") {
		for ends := rapid.IntRange(0, 2).Draw(t, "ends"); ends > 0 && len(open) > 1; ends-- {
			text, open = text+open[0], open[1:]
		}
		name := rapid.SampledFrom([]string{"a", "b", "c"}).Draw(t, "name")
		text, open = text+"<"+name+">", append([]string{"</" + name + ">"}, open...)
	}
	return text + strings.Join(open, "")
}
