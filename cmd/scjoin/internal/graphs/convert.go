package graphs

import (
	"cmp"
	"context"
	"io"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/option"
)

// Convert writes a graph in some format, or else in that of the output's name.
func (in *Instead) Convert(ctx context.Context, app *cli.App, from, to string, as graphio.Format) error {
	source, err := in.graph(app, []string{from})
	if err := cmp.Or(err, checkGraphName(to)); err != nil {
		return err
	}
	noteSetFlags(app)
	out, err := app.Create(to)
	if err != nil {
		return err
	}
	if cmp.Or(as, graphio.ByExtension(to)) == graphio.Packed {
		opts := k2tree.Options{Structure: k2tree.Auto, Memory: in.Memory, Threads: source.Threads, TempDir: source.TempDir}
		return out.Compressed(to, func(w io.Writer) error { return k2tree.Pack(ctx, w, source, opts) })
	}
	var sink plainSink
	if err := source.Scan(ctx, &sink); err != nil {
		return err
	}
	g, err := sink.Build(ctx)
	if err != nil {
		return err
	}
	if sink.hasAttributes {
		app.Note("attributes and repeated edges are left out; 'scjoin pack --structure attributed' keeps them")
	}
	return writeGraph(ctx, app, out, to, g, as)
}

// A plainSink builds a graph, and notes whether that loses attributes.
type plainSink struct {
	graph.Builder
	hasAttributes bool
}

var _ graph.AttributeSink = (*plainSink)(nil)

func (s *plainSink) Attributes(byName map[string]string) error {
	s.hasAttributes = s.hasAttributes || len(byName) > 0
	return nil
}

// noteSetFlags tells of each flag that means nothing for a graph.
func noteSetFlags(app *cli.App) {
	forGraphs := option.Bind("convert", new(Instead))
	for _, flag := range app.Flags.Given() {
		isUsed := forGraphs.Named(flag.Name) != nil || flag.Group == "Messages"
		if !isUsed && flag.Name != "output" && flag.Name != "output-format" {
			app.Note("%v is ignored, as this converts a graph", flag.Mention())
		}
	}
}
