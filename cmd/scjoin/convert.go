package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/setio"
)

var convertCommand = cli.Command{
	Name:     "convert",
	Operands: "IN [OUT]",
	Summary:  "convert sets or a graph to another format",
	About: `Writes the sets and IDs of IN to OUT, -o or standard output, in the format that the
extension or --output-format names; otherwise as lines. It fails, and says why, if that format cannot hold them.
IN is read as a graph if only graphs have its format or that of OUT, or with --graph.`,
	Examples: `scjoin convert baskets.csv baskets.parquet
scjoin convert --id-col userId --element-col movieId ratings.csv.gz users.jsonl
scjoin convert system.aut system.dot`,
	FirstOutput: 2,
	Reads:       graphs.WithFormats(setFormats),
	Writes:      format.Sets.Writable(),
	New:         cli.Of[convertFlags],
}

type convertFlags struct {
	Input  oneInput
	Graph  graphs.Instead
	Output cli.OutputFlags
	Memory int64 `like:"extmem.Options.Memory"`
}

// haveOneExtension reports whether two names may be what a shell has made of *.csv.
func haveOneExtension(a, b string) bool {
	return filepath.Ext(a) != "" && strings.EqualFold(filepath.Ext(a), filepath.Ext(b))
}

func (c *convertFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if c.Output.Path != "" || len(files) == 1 {
		files = append(files, c.Output.Path)
	}
	if len(files) != 2 {
		return cli.Usagef("an input and at most one output are needed")
	}
	if _, err := os.Stat(files[1]); err == nil && c.Output.Path == "" && haveOneExtension(files[0], files[1]) {
		return cli.Usagef("%s exists, and may be meant as a second input; to replace it, name it with -o", files[1])
	}
	if c.Graph.Applies(ctx, app, files[0]) || c.Output.Options.Format == "" && graphs.IsNamedAsOne(files[1]) {
		return c.Graph.Convert(ctx, app, files[0], files[1], c.Output.Options.Format)
	}
	out, err := c.Output.CreateAt(app, files[1])
	if err != nil {
		return err
	}
	file, err := c.Input.load(ctx, app, files[:1], c.Memory)
	if err != nil {
		return err
	}
	return out.Table(func(w *setio.Writer) error { return file.EachPart(w.Sets) })
}
