package graphs

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph/extract"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/file/input"
)

var extractCommand = cli.Command{
	Name:     "extract",
	Operands: "RULES",
	Summary:  "draw a graph out of XML, tables, JSON or text",
	About: `Runs a YAML file of rules, and writes a typed, weighted graph: GraphML, an attributed .k2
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
	Examples: `scjoin extract coauthors.yaml -o coauthors.k2
scjoin extract coauthors.yaml -o edges.csv --node-output nodes.csv
scjoin extract coauthors.yaml --model rules.dot`,
	New: cli.Of[extractFlags],
}

const extractExtensions = ".graphml, .k2, .tsv, .csv, .arrow or .parquet"

type extractFlags struct {
	// Write the graph to this file: .graphml, .k2, .tsv, .csv, .arrow or .parquet.
	Output string `flag:"output FILE" short:"o" group:"Writing" kind:"output"`

	// Beside a table of edges, write the nodes' types and values to this file.
	Nodes string `flag:"node-output FILE" group:"Writing" kind:"output"`

	// Draw the types and rules in this file, as DOT. Without {Output}, do nothing else.
	Model string `flag:"model FILE" group:"Writing" kind:"output"`

	Options k2tree.Options
}

// format returns that of the graph.
func (e *extractFlags) format() (graphio.Format, error) {
	as := graphio.ByExtension(e.Output)
	if input.Extension(e.Output) == "" {
		as = cmp.Or(graphio.ByExtension(e.Nodes), graphio.TSV)
	}
	isTable := slices.Contains([]graphio.Format{graphio.TSV, graphio.CSV, graphio.Arrow, graphio.Parquet}, as)
	switch {
	case !isTable && as != graphio.GraphML && as != graphio.Packed:
		return "", cli.Usagef("cannot write %s; name a %s file", cmp.Or(e.Output, e.Nodes), extractExtensions)
	case e.Nodes != "" && (!isTable || graphio.ByExtension(e.Nodes) != as || e.Nodes == e.Output):
		return "", cli.Usagef("{NodeOutput} needs -o to be a table, and must be another file of the same format")
	}
	return as, cmp.Or(checkGraphName(e.Output), checkGraphName(e.Nodes))
}

func (e *extractFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if len(files) != 1 {
		return cli.Usagef("one file of rules is needed, not %d", len(files))
	}
	as, err := e.format()
	if err != nil {
		return err
	}
	rules, err := extract.Open(ctx, files[0])
	if err != nil {
		return err
	}
	rules.Note = app.Tell
	if e.Model != "" {
		if err := app.WriteCompressed(e.Model, rules.WriteModel); err != nil {
			return err
		}
		if e.Output == "" && e.Nodes == "" {
			return nil
		}
	}
	return app.WriteCompressed(e.Output, func(w io.Writer) error {
		switch {
		case as == graphio.Packed:
			e.Options.Structure = k2tree.Attributed
			return k2tree.Pack(ctx, w, rules, e.Options)
		case as == graphio.GraphML:
			return rules.WriteGraphML(ctx, w)
		case e.Nodes == "":
			return rules.WriteTables(ctx, w, nil, as)
		}
		return app.WriteCompressed(e.Nodes, func(nodes io.Writer) error { return rules.WriteTables(ctx, w, nodes, as) })
	})
}
