package main

import (
	"cmp"
	"context"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/records"
)

// genGraphFlags are the flags of gen that make a graph instead of sets.
type genGraphFlags struct {
	kind string
	spec datagen.GraphSpec
}

func (g *genGraphFlags) declare(flags *pflag.FlagSet) {
	g.spec = datagen.GraphSpec{Nodes: 1000, Edges: 5000, Labels: 4}
	flags.Var(oneOf(&g.kind, "uniform", "power-law"), "graph", "make a graph of this `KIND` instead: uniform or power-law")
	flags.Var((*natural)(&g.spec.Nodes), "nodes", "the graph has at most `N` nodes")
	flags.Var((*natural)(&g.spec.Edges), "edges", "the graph has `N` edges, of which some may repeat")
	flags.Var((*natural)(&g.spec.Labels), "labels", "the graph has `N` edge labels")
}

func (g *genFlags) writeGraph(ctx context.Context, app *app, files []string) error {
	const reportEvery = 1 << 16 // edges
	spec, format := g.graph.spec, graphio.ByExtension(files[0])
	spec.Skew, spec.Seed = g.spec.Skew, g.spec.Seed
	if g.graph.kind == "power-law" {
		spec.Degrees = datagen.Zipf
	}
	edges, err := datagen.Graph(spec)
	switch {
	case err != nil:
		return usageError{err}
	case len(files) > 1 || format == graphio.NTriples || format == graphio.Aldebaran || format == graphio.DOT || holdsOnlySets(g.output.opts.Format):
		return usagef("a graph is written to one table, such as a .tsv or .parquet file")
	}
	out, err := g.output.create(app, files[0])
	if err != nil {
		return err
	}
	columns := []records.Column{{Name: "source", Kind: records.Int}, {Name: "label", Kind: records.Text}, {Name: "target", Kind: records.Int}}
	app.figures.count("edges", int64(spec.Edges))
	progress := app.progress("generating " + files[0])
	return out.records(columns, func(e records.Encoder) error {
		label, done := []byte("l"), 0
		for edge := range edges {
			label = strconv.AppendInt(label[:1], int64(edge.Label), 10)
			e.Int(int64(edge.Source))
			e.Text(label)
			e.Int(int64(edge.Target))
			if err := cmp.Or(e.End(), ctx.Err()); err != nil {
				return err
			}
			done++
			if progress != nil && done%reportEvery == 0 {
				progress(float64(done) / float64(spec.Edges))
			}
		}
		return nil
	})
}
