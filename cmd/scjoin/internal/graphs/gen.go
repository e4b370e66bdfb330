package graphs

import (
	"cmp"
	"context"
	"strconv"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/records"
)

// A Generator has the flags of scjoin gen that make a graph instead of sets.
type Generator struct {
	// Make a graph of this kind instead.
	Kind string `flag:"graph KIND" of:"uniform power-law"`

	Spec datagen.GraphSpec
}

// Write writes the graph to the only one of some files.
func (g *Generator) Write(ctx context.Context, app *cli.App, output *cli.OutputFlags, files []string) error {
	const reportEvery = 1 << 16 // edges
	spec, format := g.Spec, graphio.ByExtension(files[0])
	if g.Kind == "power-law" {
		spec.Degrees = datagen.Zipf
	}
	edges, err := datagen.Graph(spec)
	switch {
	case err != nil:
		return cli.Misuse(err)
	case len(files) > 1 || format == graphio.NTriples || format == graphio.Aldebaran || format == graphio.DOT ||
		cli.HoldsOnlySets(output.Options.Format):
		return cli.Usagef("a graph is written to one table, such as a .tsv or .parquet file")
	}
	out, err := output.CreateAt(app, files[0])
	if err != nil {
		return err
	}
	columns := []records.Column{{Name: "source", Kind: records.Int}, {Name: "label", Kind: records.Text},
		{Name: "target", Kind: records.Int}}
	app.Figures.Count("edges", int64(spec.Edges))
	progress := app.Progress("generating " + files[0])
	return out.Records(columns, func(e records.Encoder) error {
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
