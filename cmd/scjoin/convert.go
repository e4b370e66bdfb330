package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/setio"
)

var convertCommand = command{
	name:     "convert",
	operands: "IN [OUT]",
	summary:  "convert a set file to another format, or unpack a graph",
	about: `Writes the sets and IDs of IN to OUT, -o or standard output, in the format that the
extension or --output-format names; otherwise as lines. It fails, and says why, if that format cannot hold them.
A packed graph is written as a graph file.`,
	examples: `scjoin convert baskets.csv baskets.parquet
scjoin convert --id-col userId --element-col movieId ratings.csv.gz users.jsonl`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			input  inputFlags
			output outputFlags
			memory int64
		)
		output.declare(flags, true)
		input.declare(flags)
		declareMemory(flags, &memory)
		return func(ctx context.Context, app *app, files []string) error {
			if output.path != "" || len(files) == 1 {
				files = append(files, output.path)
			}
			if len(files) != 2 {
				return usagef("an input and at most one output are needed")
			}
			if isPacked(files[0]) {
				return unpack(ctx, app, files[0], files[1], output.opts.Format, memory)
			}
			source, err := input.source(files[0], "")
			if err != nil {
				return err
			}
			out, err := output.create(app, files[1])
			if err != nil {
				return err
			}
			file, err := input.readOne(ctx, app, source, memory)
			if err != nil {
				return err
			}
			return out.write(func(w *setio.Writer) error { return file.EachPart(w.Sets) })
		}
	},
}

// unpack writes a packed graph in a format, or else in that of the output's name.
func unpack(ctx context.Context, app *app, from, to string, as setio.Format, memory int64) error {
	if err := checkGraphName(to); err != nil {
		return err
	}
	if err := app.enforce(memory); err != nil {
		return err
	}
	out, err := app.create(to)
	if err != nil {
		return err
	}
	file, err := k2tree.Open(from)
	if err != nil {
		return err
	}
	defer file.Close()
	g, err := graph.Load(ctx, file)
	if err != nil {
		return err
	}
	if file.Info().Structure == k2tree.Attributed {
		app.note(to + ": attributes and repeated edges are left out; 'scjoin query' shows them")
	}
	return writeGraph(ctx, out, to, g, graphio.Format(as))
}
