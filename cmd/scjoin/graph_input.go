package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// graphInput is how to read graph files.
type graphInput struct {
	source     graphio.Source
	nodeLabels string
	nodeHeader bool
	reachable  bool
	threads    *int // the command's flag
}

func (in *graphInput) declare(flags *pflag.FlagSet, threads *int) {
	in.threads = threads
	s := &in.source
	flags.StringVar(&in.nodeLabels, "node-labels", "", "a table in `FILE` of nodes and their labels")
	flags.BoolVar(&in.nodeHeader, "node-header", false, "the first row of a file of nodes names its columns")
	flags.StringVar((*string)(&s.Format), "format", "", readableHelp(sniff.Edges))
	flags.StringVar(&s.SourceCol, "source-col", "", "take sources from `COLUMN`, a name or a number")
	flags.StringVar(&s.LabelCol, "label-col", "", "take edge labels from `COLUMN`")
	flags.StringVar(&s.TargetCol, "target-col", "", "take targets from `COLUMN`")
	flags.BoolVar(&s.Undirected, "undirected", false, "add the reverse of each edge")
	flags.BoolVar(&s.TypeLabels, "type-labels", false, "make a node's rdf:type its label, and no edge")
	flags.BoolVar(&s.NoNodeLabels, "no-node-labels", false, "leave out the labels that GraphML, XML or a packed graph gives its nodes")
	flags.StringVar(&s.Sheet, "sheet", "", sheetHelp)
	flags.StringVar(&s.Delimiter, "delimiter", "", delimiterHelp)
	flags.Var((*natural)(&s.SkipLines), "skip-lines", skipLinesHelp)
	flags.BoolVar(&s.Header, "header", false, "the first row names the columns")
	flags.BoolVar(&s.NoHeader, "no-header", false, "the first row is data")
	flags.StringVar(&s.Encoding, "encoding", "", "the encoding `NAME` of text that is not UTF-8, such as windows-1252")
	declareTempDir(flags, &s.TempDir)
	suggest(flags, "format", format.Readable(sniff.Edges)...)
	suggest(flags, "encoding", commonEncodings...)
}

// edges returns the source of a file of edges.
func (in *graphInput) edges(app *app, path string) graphio.Source {
	source := in.source
	source.Path = path
	if path == "-" {
		source.Path, source.Reader = "standard input", os.Stdin
	}
	source.Threads = *in.threads
	source.Progress, source.Note = app.progress("reading "+source.Path), app.note
	return source
}

// nodes returns the source of a file of nodes. The flags for columns do not apply to it.
func (in *graphInput) nodes(app *app, path string) *graphio.Source {
	own := *in
	own.source = graphio.Source{Nodes: true, Header: in.nodeHeader, Encoding: in.source.Encoding, TempDir: in.source.TempDir}
	source := own.edges(app, path)
	return &source
}

// storeFile tells a store from a folder of parts.
const storeFile = "scjoin-store.db"

// graph returns the source of a graph, with its labels.
func (in *graphInput) graph(app *app, files []string) (graphio.Source, error) {
	if len(files) != 1 {
		return in.source, usagef("one graph file is needed, not %d", len(files))
	}
	if exists(filepath.Join(files[0], storeFile)) {
		return in.source, usagef("%s is a store, not a graph file; 'scjoin bisim --store %[1]s' reads it", files[0])
	}
	source := in.edges(app, files[0])
	if in.nodeLabels != "" {
		source.NodeLabels = in.nodes(app, in.nodeLabels)
	}
	if files[0] == "-" && in.nodeLabels == "-" {
		return source, usagef("standard input can be read only once")
	}
	if err := source.Check(); err != nil {
		return source, usageError{err}
	}
	return source, nil
}

func (in *graphInput) declareReachable(flags *pflag.FlagSet) {
	flags.BoolVar(&in.reachable, "reachable", false, "keep only what the initial state reaches")
}

// load reads a graph into memory.
func (in *graphInput) load(ctx context.Context, app *app, files []string) (*graph.Graph, error) {
	source, err := in.graph(app, files)
	if err != nil {
		return nil, err
	}
	g, err := graph.Load(ctx, source)
	if err != nil || !in.reachable {
		return g, err
	}
	if _, ok := g.Initial(); !ok {
		return nil, fmt.Errorf("%s: --reachable needs an initial state, as an .aut file has", source.Path)
	}
	return g.Reachable()
}
