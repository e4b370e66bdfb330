package graphs

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
)

// A watchedGraph is a stream that notes what passes: the first few edges, and the labels.
type watchedGraph struct {
	source graphio.Source

	graph.Sink             // that it is being read into
	edges                  [][3]string
	edgeLabels, nodeLabels map[string]bool
	only                   []string // if set, no other labels are noted, so that they take no memory
}

func (w *watchedGraph) Scan(ctx context.Context, sink graph.Sink) error {
	w.Sink = sink
	w.edgeLabels, w.nodeLabels = map[string]bool{}, map[string]bool{}
	return w.source.Scan(ctx, w)
}

// Source returns what is read, so that a store can remember how.
func (w *watchedGraph) Source() graphio.Source { return w.source }

// Within passes a budget on to the source.
func (w *watchedGraph) Within(memory int64) graph.Stream {
	w.source = w.source.Within(memory).(graphio.Source)
	return w
}

func (w *watchedGraph) note(labels map[string]bool, label []byte) {
	isWanted := w.only == nil || slices.Contains(w.only, string(label))
	if isWanted && len(label) > 0 && !labels[string(label)] {
		labels[string(label)] = true
	}
}

func (w *watchedGraph) Edge(source, label, target []byte) error {
	const few = 5
	if len(w.edges) < few {
		w.edges = append(w.edges, [3]string{string(source), string(label), string(target)})
	}
	w.note(w.edgeLabels, label)
	return w.Sink.Edge(source, label, target)
}

func (w *watchedGraph) Node(name, label []byte) error {
	w.note(w.nodeLabels, label)
	return w.Sink.Node(name, label)
}

func (w *watchedGraph) HasEdgeLabel(label string) bool { return w.edgeLabels[label] }
