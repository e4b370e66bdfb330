package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/setio"
)

var convertCommand = command{
	name:     "convert",
	operands: "IN [OUT]",
	summary:  "convert a set file to another format",
	about: `Writes the sets and IDs of IN to OUT, -o or standard output, in the format that the
extension or --output-format names; otherwise as lines. It fails, and says why, if that format cannot hold them.`,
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
			source, err := input.source(files[0], "")
			if err != nil {
				return err
			}
			out, err := output.create(app, files[1])
			if err != nil {
				return err
			}
			_, file, err := input.readOne(ctx, app, source, memory)
			if err != nil {
				return err
			}
			return out.write(func(w *setio.Writer) error { return file.EachPart(w.Sets) })
		}
	},
}
