package graphs

import (
	"context"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/fail"
)

// graphInput is how to read graph files.
type graphInput struct {
	// A table of nodes and their labels.
	NodeLabels string `flag:"node-labels FILE" group:"Reading graphs" kind:"input" is:"shell"`

	// The first row of a file of nodes names its columns.
	NodeHeader bool `flag:"node-header" group:"Reading graphs" is:"shell"`

	Source graphio.Source

	// Keep only what the initial state reaches.
	Reachable bool `flag:"reachable" group:"Reading graphs" for:"bisim sim trace compare"`
}

// open returns a source that reads an operand.
func open(app *cli.App, source graphio.Source, operand string) graphio.Source {
	source.Path, source.Reader = cli.Open(operand)
	source.Progress, source.Note = app.Progress("reading "+source.Path), app.Tell
	return source
}

// nodes returns the source of a file of nodes. The flags for columns do not apply to it.
func (in *graphInput) nodes(app *cli.App, path string) *graphio.Source {
	source := graphio.Source{Nodes: true, Header: in.NodeHeader, AsIs: in.Source.AsIs}
	source.Encoding, source.TempDir, source.Threads = in.Source.Encoding, in.Source.TempDir, in.Source.Threads
	return new(open(app, source, path))
}

// storeFile tells a store from a folder of parts.
const storeFile = "scjoin-store.db"

// graph returns the source of a graph, with its labels.
func (in *graphInput) graph(app *cli.App, files []string) (graphio.Source, error) {
	if len(files) != 1 {
		return in.Source, cli.Usagef("one graph file is needed, not %d", len(files))
	}
	if cli.Exists(filepath.Join(files[0], storeFile)) {
		return in.Source, cli.Usagef("%s is a store, not a graph file; 'scjoin bisim --store %s' reads it", files[0], files[0])
	}
	source := open(app, in.Source, files[0])
	if in.NodeLabels != "" {
		source.NodeLabels = in.nodes(app, in.NodeLabels)
	}
	if files[0] == "-" && in.NodeLabels == "-" {
		return source, cli.Usagef("standard input can be read only once")
	}
	return source, cli.Misuse(source.Check())
}

// load reads a graph into memory.
func (in *graphInput) load(ctx context.Context, app *cli.App, files []string) (*graph.Graph, error) {
	source, err := in.graph(app, files)
	if err != nil {
		return nil, err
	}
	g, err := graph.Load(ctx, source)
	if err != nil || !in.Reachable {
		return g, err
	}
	if _, ok := g.Initial(); !ok {
		return nil, fail.Errorf("%s: {Reachable} needs an initial state, as an .aut file has", source.Path)
	}
	return g.Reachable()
}
