package main

import (
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

var genCommand = cli.Command{
	Name:     "gen",
	Operands: "[R [S]]",
	Summary:  "generate synthetic sets, or a graph",
	About: `Writes random sets of integers to a file, or to standard output, in any set format. The same
flags give the same sets everywhere. With two files, planted rows of S are subsets of rows of
R; with one, of its earlier rows.`,
	Examples: `scjoin gen --rows 100000 --size 16 --domain 16384 --planted 0.1 r.txt s.txt
scjoin gen --sizes poisson --elements zipf --skew 0.8 --seed 7 | head
scjoin gen --graph power-law --nodes 10000 --edges 50000 graph.tsv`,
	Heading:     "Data",
	FirstOutput: 1,
	Writes:      format.Sets.Writable(),
	New:         cli.Of[genFlags],
}

type genFlags struct {
	Spec   datagen.Spec
	Graph  graphs.Generator
	Output cli.OutputFlags
}

func (g *genFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if g.Output.Path != "" && len(files) > 0 || len(files) > 2 || len(files) == 2 && files[0] == files[1] {
		return cli.Usagef("name one or two different files, or one with -o")
	}
	if g.Spec.Skew == 0 {
		return cli.Usagef("{Skew} must be above 0; a skew of 0 is the uniform distribution")
	}
	if len(files) == 0 {
		files = []string{g.Output.Path}
	}
	others := []string{"nodes", "edges", "labels"}
	if g.Graph.Kind != "" {
		others = []string{"rows", "size", "domain", "sizes", "elements", "planted"}
	}
	if i := slices.IndexFunc(others, app.Flags.IsGiven); i >= 0 {
		return cli.Usagef("%v does not apply here: {Nodes}, {Edges} and {Labels} go with {Graph}, and the flags for sets do not",
			message.Name(others[i]))
	}
	if app.Flags.IsGiven("skew") && g.Spec.Sizes != datagen.Zipf && g.Spec.Elements != datagen.Zipf &&
		g.Graph.Kind != "power-law" {
		return cli.Usagef("{Skew} needs {Elements=zipf}, {Sizes=zipf} or {Graph=power-law}")
	}
	if g.Graph.Kind != "" {
		return g.Graph.Write(ctx, app, &g.Output, files)
	}
	var (
		sides [2]iter.Seq[[]uint32]
		err   error
	)
	if len(files) == 2 {
		sides[0], sides[1], err = datagen.Pair(g.Spec)
	} else {
		sides[0], err = datagen.Sets(g.Spec)
	}
	if err != nil {
		return cli.Misuse(err)
	}
	app.Figures.Count("rows", int64(len(files)*g.Spec.Rows))
	for i, path := range files {
		out, err := g.Output.CreateAt(app, path)
		if err != nil {
			return err
		}
		progress := app.Progress("generating " + path)
		if err := out.Table(func(w *setio.Writer) error { return g.writeSets(ctx, w, sides[i], progress) }); err != nil {
			return err
		}
	}
	return nil
}

// newDict returns a dictionary that has the largest element, so that a typed
// format gets a column that is wide enough for every row.
func (g *genFlags) newDict() *rel.Dict {
	dict := rel.NewPrivateDict()
	dict.Code(strconv.Itoa(g.Spec.Domain - 1))
	return dict
}

// writeSets passes rows to w in small tables.
func (g *genFlags) writeSets(ctx context.Context, w *setio.Writer, rows iter.Seq[[]uint32], progress func(float64)) error {
	const partSize = 1 << 16 // rows and elements
	var (
		b    rel.Builder
		done int
	)
	flush := func() error {
		part := rel.NewTable(rel.New(b.Flat, b.Dict()), rel.RunOfIDs(int64(done)+1, b.Len()), rel.Report{})
		done += b.Len()
		if progress != nil {
			progress(float64(done) / float64(max(g.Spec.Rows, 1)))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		err := w.Sets(part)
		b.Reset()
		b.UseDict(g.newDict())
		return err
	}
	b.UseDict(g.newDict())
	for set := range rows {
		rel.AddInts(&b, set)
		b.EndSet()
		if b.Len()+len(b.Elems) >= partSize {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}
