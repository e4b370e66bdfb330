package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/setio"
)

var convertCommand = command{
	name:     "convert",
	operands: "IN [OUT]",
	summary:  "convert sets or a graph to another format",
	about: `Writes the sets and IDs of IN to OUT, -o or standard output, in the format that the
extension or --output-format names; otherwise as lines. It fails, and says why, if that format cannot hold them.
IN is read as a graph if only graphs have its format or that of OUT, or with --graph.`,
	examples: `scjoin convert baskets.csv baskets.parquet
scjoin convert --id-col userId --element-col movieId ratings.csv.gz users.jsonl
scjoin convert system.aut system.dot`,
	setup: func(flags *pflag.FlagSet) action {
		c := new(convertFlags)
		c.output.declare(flags, true)
		c.input.declare(flags)
		c.graph.declare(flags, &c.input.threads)
		declareMemory(flags, &c.memory)
		return c.run
	},
}

type convertFlags struct {
	input  inputFlags
	graph  graphsToo
	output outputFlags
	memory int64
}

func (c *convertFlags) run(ctx context.Context, app *app, files []string) error {
	if c.output.path != "" || len(files) == 1 {
		files = append(files, c.output.path)
	}
	if len(files) != 2 {
		return usagef("an input and at most one output are needed")
	}
	asksForGraph := c.output.opts.Format == "" && format.IsOnlyForGraphs(string(graphio.ByExtension(files[1])))
	if c.graph.applies(ctx, files[0]) || asksForGraph {
		return c.convertGraph(ctx, app, files[0], files[1])
	}
	source, err := c.input.source(files[0], "")
	if err != nil {
		return err
	}
	out, err := c.output.create(app, files[1])
	if err != nil {
		return err
	}
	file, err := c.input.readOne(ctx, app, source, c.memory)
	if err != nil {
		return err
	}
	return out.write(func(w *setio.Writer) error { return file.EachPart(w.Sets) })
}
