package main

import (
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

var genCommand = command{
	name:     "gen",
	operands: "[R [S]]",
	summary:  "generate synthetic sets, or a graph",
	about: `Writes random sets of integers to a file, or to standard output, in any set format. The same
flags give the same sets everywhere. With two files, planted rows of S are subsets of rows of
R; with one, of its earlier rows.`,
	examples: `scjoin gen --rows 100000 --size 16 --domain 16384 --planted 0.1 r.txt s.txt
scjoin gen --sizes poisson --elements zipf --skew 0.8 --seed 7 | head
scjoin gen --graph power-law --nodes 10000 --edges 50000 graph.tsv`,
	ownFlags: "Data",
	setup: func(flags *pflag.FlagSet) action {
		g := &genFlags{spec: datagen.Spec{Rows: 1000, Size: 16, Domain: 1 << 14, Sizes: datagen.Uniform, Elements: datagen.Uniform}}
		flags.Var((*natural)(&g.spec.Rows), "rows", "`N` sets in each file")
		flags.Var((*natural)(&g.spec.Size), "size", "a mean set size of `N`; with --sizes zipf, the largest")
		flags.Var((*natural)(&g.spec.Domain), "domain", "elements from 0 to `N`-1")
		flags.Var(oneOf(&g.spec.Sizes, datagen.Uniform, datagen.Fixed, datagen.Poisson, datagen.Zipf),
			"sizes", "the `LAW` of set sizes: uniform (size ± half), fixed, poisson or zipf")
		flags.Var(oneOf(&g.spec.Elements, datagen.Uniform, datagen.Poisson, datagen.Zipf),
			"elements", "the `LAW` of elements: uniform, poisson or zipf")
		flags.Float64Var(&g.spec.Skew, "skew", 1, "the `EXPONENT` of zipf")
		flags.Float64Var(&g.spec.Planted, "planted", 0, "the `FRACTION` of rows that are subsets of other rows")
		flags.Uint64Var(&g.spec.Seed, "seed", 1, "the random `SEED`")
		g.graph.declare(flags)
		g.output.declare(flags, true)
		g.flags = flags
		return g.run
	},
}

type genFlags struct {
	spec   datagen.Spec
	graph  genGraphFlags
	output outputFlags
	flags  *pflag.FlagSet
}

func (g *genFlags) run(ctx context.Context, app *app, files []string) error {
	if g.output.path != "" && len(files) > 0 || len(files) > 2 || len(files) == 2 && files[0] == files[1] {
		return usagef("name one or two different files, or one with -o")
	}
	if g.spec.Skew == 0 {
		return usagef("--skew must be above 0; a skew of 0 is the uniform distribution")
	}
	if len(files) == 0 {
		files = []string{g.output.path}
	}
	others := []string{"nodes", "edges", "labels"}
	if g.graph.kind != "" {
		others = []string{"rows", "size", "domain", "sizes", "elements", "planted"}
	}
	if i := slices.IndexFunc(others, g.flags.Changed); i >= 0 {
		return usagef("--%s does not apply here: --nodes, --edges and --labels go with --graph, and the flags for sets do not", others[i])
	}
	if g.flags.Changed("skew") && g.spec.Sizes != datagen.Zipf && g.spec.Elements != datagen.Zipf && g.graph.kind != "power-law" {
		return usagef("--skew needs --elements zipf, --sizes zipf or --graph power-law")
	}
	if g.graph.kind != "" {
		return g.writeGraph(ctx, app, files)
	}
	var (
		sides [2]iter.Seq[[]uint32]
		err   error
	)
	if len(files) == 2 {
		sides[0], sides[1], err = datagen.Pair(g.spec)
	} else {
		sides[0], err = datagen.Sets(g.spec)
	}
	if err != nil {
		return usageError{err}
	}
	app.figures.count("rows", int64(len(files)*g.spec.Rows))
	for i, path := range files {
		out, err := g.output.create(app, path)
		if err != nil {
			return err
		}
		progress := app.progress("generating " + path)
		if err := out.write(func(w *setio.Writer) error { return g.writeSets(ctx, w, sides[i], progress) }); err != nil {
			return err
		}
	}
	return nil
}

// newDict returns a dictionary that has the largest element, so that a typed
// format gets a column that is wide enough for every row.
func (g *genFlags) newDict() *rel.Dict {
	dict := rel.NewPrivateDict()
	dict.Code(strconv.Itoa(g.spec.Domain - 1))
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
			progress(float64(done) / float64(max(g.spec.Rows, 1)))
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
