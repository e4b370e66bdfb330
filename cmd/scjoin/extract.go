package main

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/extract"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/file/input"
)

var extractCommand = command{
	name:     "extract",
	operands: "RULES",
	summary:  "draw a graph out of XML, tables, JSON or text",
	about: `Runs a YAML file of rules, and writes a typed, weighted graph: GraphML, an attributed .k2
file, or a table of edges. Without -o it prints that table. For example:

  load:      # nodes from the parts of files
    - {type: article, file: papers.xml, tag: article}
  derive:    # nodes from the parts of nodes; with shape: graph, one for each value
    - {from: article, to: author, tag: author, shape: graph, ordered: true}
  relate:    # edges between nodes that have an ancestor in common
    - {from: author, to: author, ancestor: article, edge: coauthor}
  drop: [article]

In place of tag, a rule may have attribute: NAME, between: [START, END], split: TEXT, words: true,
field: JSON.PATH, or for tables rows: true and column: NAME.`,
	examples: `scjoin extract coauthors.yaml -o coauthors.k2
scjoin extract coauthors.yaml -o edges.csv --node-output nodes.csv
scjoin extract coauthors.yaml --model rules.dot`,
	setup: func(flags *pflag.FlagSet) action {
		e := new(extractFlags)
		flags.StringVarP(&e.output, "output", "o", "", "write the graph to `FILE`: "+extractExtensions)
		flags.StringVar(&e.nodes, "node-output", "", "beside a table of edges, write the nodes' types and values to `FILE`")
		flags.StringVar(&e.model, "model", "", "draw the types and rules in `FILE`, as DOT; without -o, do nothing else")
		declareThreads(flags, &e.opts.Threads)
		declareMemory(flags, &e.opts.Memory)
		declareTempDir(flags, &e.opts.TempDir)
		return e.run
	},
}

const extractExtensions = ".graphml, .k2, .tsv, .csv, .arrow or .parquet"

type extractFlags struct {
	output, nodes, model string
	opts                 k2tree.Options
}

// format returns that of the graph.
func (e *extractFlags) format() (graphio.Format, error) {
	as := graphio.ByExtension(e.output)
	if input.Extension(e.output) == "" {
		as = cmp.Or(graphio.ByExtension(e.nodes), graphio.TSV)
	}
	isTable := slices.Contains([]graphio.Format{graphio.TSV, graphio.CSV, graphio.Arrow, graphio.Parquet}, as)
	switch {
	case !isTable && as != graphio.GraphML && as != graphio.Packed:
		return "", usagef("cannot write %s; name a %s file", cmp.Or(e.output, e.nodes), extractExtensions)
	case e.nodes != "" && (!isTable || graphio.ByExtension(e.nodes) != as || e.nodes == e.output):
		return "", usagef("--node-output needs -o to be a table, and must be another file of the same format")
	}
	return as, cmp.Or(checkGraphName(e.output), checkGraphName(e.nodes))
}

func (e *extractFlags) run(ctx context.Context, app *app, files []string) error {
	if len(files) != 1 {
		return usagef("one file of rules is needed, not %d", len(files))
	}
	as, err := e.format()
	if err != nil {
		return err
	}
	if err := app.enforce(e.opts.Memory); err != nil {
		return err
	}
	rules, err := extract.Open(ctx, files[0])
	if err != nil {
		return err
	}
	rules.Note = app.note
	if e.model != "" {
		if err := app.writeCompressed(e.model, rules.WriteModel); err != nil {
			return err
		}
		if e.output == "" && e.nodes == "" {
			return nil
		}
	}
	return app.writeCompressed(e.output, func(w io.Writer) error {
		switch {
		case as == graphio.Packed:
			e.opts.Structure = k2tree.Attributed
			return k2tree.Pack(ctx, w, rules, e.opts)
		case as == graphio.GraphML:
			return rules.WriteGraphML(ctx, w)
		case e.nodes == "":
			return rules.WriteTables(ctx, w, nil, as)
		}
		return app.writeCompressed(e.nodes, func(nodes io.Writer) error { return rules.WriteTables(ctx, w, nodes, as) })
	})
}

// writeCompressed is writeFile with the compression that the name says.
func (a *app) writeCompressed(path string, produce func(io.Writer) error) error {
	out, err := a.create(path)
	if err != nil {
		return err
	}
	return out.compressed(path, produce)
}
