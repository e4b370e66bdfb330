package graphs

import (
	"cmp"
	"context"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/setio"
)

const graphExtensions = ".tsv, .csv, .aut, .nt, .dot, .arrow or .parquet"

// checkGraphName refuses a name that says a kind of file which cannot be written.
func checkGraphName(path string) error {
	ext := input.Extension(path)
	if ext != "" && ext != ".txt" && graphio.ByExtension(path) == "" || strings.HasSuffix(strings.ToLower(path), ".bz2") {
		return cli.Usagef("cannot write %s; name a %s file", path, graphExtensions)
	}
	return nil
}

// writeGraph writes a graph in some format, or else in that of its path. It tells what that cannot hold.
func writeGraph(ctx context.Context, app *cli.App, out *cli.Output, path string, g *graph.Graph, as graphio.Format) error {
	as = cmp.Or(as, graphio.ByExtension(path), graphio.TSV)
	_, compression := setio.ByExtension(path)
	stream := format.Compress(out, string(compression))
	if err := cmp.Or(graphio.Write(ctx, stream, g, as), stream.Close()); err != nil {
		return err
	}
	path = cmp.Or(path, "standard output")
	var hasNodeLabel, hasBareEdge bool
	for u := range g.NumNodes() {
		hasNodeLabel = hasNodeLabel || g.Label(u) != ""
		for label := range g.Edges(u) {
			hasBareEdge = hasBareEdge || label == ""
		}
	}
	if hasNodeLabel && as != graphio.DOT {
		app.Note("%s: the nodes' labels are left out, as the %s format has no place for them; .dot has", path, as)
	}
	if hasBareEdge && as == graphio.Aldebaran {
		app.Note(`%s: edges without a label are given one, "edge" if that is free, as the aut format needs it`, path)
	}
	return out.Finish()
}
