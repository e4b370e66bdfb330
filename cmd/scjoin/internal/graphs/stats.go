package graphs

import (
	"context"
	"fmt"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/internal/message"
)

// count reads the graph: into memory, or with a budget onto the disk.
func (w *watchedGraph) count(ctx context.Context, memory int64) (nodes, edges int64, err error) {
	if memory == 0 {
		g, err := graph.Load(ctx, w)
		if err != nil {
			return 0, 0, err
		}
		return int64(g.NumNodes()), int64(g.NumEdges()), nil
	}
	result, err := extbisim.Compute(ctx, w, 0,
		extbisim.Options{Options: graph.Options{Memory: memory}, TempDir: w.source.TempDir})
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
