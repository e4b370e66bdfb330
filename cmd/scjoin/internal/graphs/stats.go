package graphs

import (
	"context"
	"fmt"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/message"
)

// A watchedGraph is a stream that notes what passes: the first few edges, and the labels.
type watchedGraph struct {
	source graphio.Source

	graph.Sink             // that it is being read into
	edges                  [][3]string
	edgeLabels, nodeLabels map[string]bool
}

func (w *watchedGraph) Scan(ctx context.Context, sink graph.Sink) error {
	w.Sink = sink
	w.edgeLabels, w.nodeLabels = map[string]bool{}, map[string]bool{}
	return w.source.Scan(ctx, w)
}

// Within passes a budget on to the source.
func (w *watchedGraph) Within(memory int64) graph.Stream {
	w.source = w.source.Within(memory).(graphio.Source)
	return w
}

func noteLabel(labels map[string]bool, label []byte) {
	if len(label) > 0 && !labels[string(label)] {
		labels[string(label)] = true
	}
}

func (w *watchedGraph) Edge(source, label, target []byte) error {
	const few = 5
	if len(w.edges) < few {
		w.edges = append(w.edges, [3]string{string(source), string(label), string(target)})
	}
	noteLabel(w.edgeLabels, label)
	return w.Sink.Edge(source, label, target)
}

func (w *watchedGraph) Node(name, label []byte) error {
	noteLabel(w.nodeLabels, label)
	return w.Sink.Node(name, label)
}

// count reads the graph: into memory, or with a budget onto the disk.
func (w *watchedGraph) count(ctx context.Context, memory int64) (nodes, edges int64, err error) {
	if memory == 0 {
		g, err := graph.Load(ctx, w)
		if err != nil {
			return 0, 0, err
		}
		return int64(g.NumNodes()), int64(g.NumEdges()), nil
	}
	result, err := extbisim.Compute(ctx, w, 0, extbisim.Options{Options: graph.Options{Memory: memory}, TempDir: w.source.TempDir})
	if err != nil {
		return 0, 0, err
	}
	defer result.Close()
	return int64(result.NumNodes()), result.NumEdges(), nil
}

// Describe adds the figures of a graph, for scjoin stats.
func (in *Instead) Describe(ctx context.Context, app *cli.App, files []string, f *cli.Figures) error {
	source, err := in.graph(app, files)
	if err != nil {
		return err
	}
	if err := app.Enforce(in.Memory); err != nil {
		return err
	}
	source.Describe = func(reading string) { f.Word("read_as", reading) }
	sink := &watchedGraph{source: source}
	nodes, edges, err := sink.count(ctx, in.Memory)
	if err != nil {
		return err
	}
	f.Count("nodes", nodes)
	f.Count("edges", edges)
	f.Count("edge_labels", int64(len(sink.edgeLabels)))
	f.Count("node_labels", int64(len(sink.nodeLabels)))
	var texts, objects []string
	for _, edge := range sink.edges {
		one := cli.Figures{IsJSON: true}
		for i, role := range []string{"source", "label", "target"} {
			one.Word(role, edge[i])
		}
		label := ""
		if edge[1] != "" {
			label = message.Excerpt(edge[1])
		}
		texts = append(texts, fmt.Sprintf("%s -%s-> %s", message.Excerpt(edge[0]), label, message.Excerpt(edge[2])))
		objects = append(objects, one.Object())
	}
	f.Rows("first_edges", texts, objects)
	return nil
}
