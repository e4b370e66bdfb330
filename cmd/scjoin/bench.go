package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/question"
)

var benchCommand = cli.Command{
	Name:     "bench",
	Operands: "[R [S]]",
	Summary:  "compare the algorithms, on your files or on the thesis's sweeps",
	About: `Times each algorithm, checks that their counts agree, and prints tables. With files, it
counts their join. Without, it runs the experiments of chapters 8 and 9 of Luo's thesis on
generated data: all of them take about an hour, and under a minute with --quick.`,
	Examples: `scjoin bench baskets.txt                     # every algorithm on one file
scjoin bench --quick -o results              # every sweep, with CSV and plots
scjoin bench --sweep size --algo pivot,ptsj  # one sweep at the thesis's scale
scjoin bench --layouts web.txt -o results    # the layouts of K²-trees, with a plot`,
	Heading: "Experiment",
	Reads:   setFormats,
	New:     cli.Of[benchFlags],
}

type benchFlags struct {
	Settings bench.Settings

	// Run only the sweeps with these names.
	Sweeps []string `flag:"sweep NAMES" kind:"list"`

	// Compare the ways to share the edges of this graph among 4, 9, 16 and 25 shards.
	Layouts string `flag:"layouts GRAPH" kind:"input"`

	// List the sweeps.
	List bool `flag:"list" group:"Result"`

	// Compare only these algorithms. Without it, all are compared, and nested only on files.
	Algorithms []string `flag:"algo ALGORITHMS" group:"Algorithms" kind:"list" hint:"pivot ptsj pretti+ pretti shj nested"`

	Runner bench.Runner

	// Also write results.csv, and an SVG plot for each sweep, into this folder.
	Dir string `flag:"output DIR" short:"o" group:"Writing" kind:"folder"`

	Input twoInputs
}

// settle applies the defaults that depend on other flags.
func (b *benchFlags) settle(app *cli.App, files []string) error {
	if b.Settings.Quick && !app.Flags.IsGiven("runs") {
		b.Runner.Runs = 1
	}
	if b.Settings.Quick && !app.Flags.IsGiven("time-limit") {
		b.Runner.Limit = time.Second / 2
	}
	if b.Runner.Runs < 1 || b.Runner.Limit <= 0 {
		return cli.Usagef("{Runs} and {TimeLimit} must be above zero")
	}
	if len(files) > 0 && len(b.Sweeps) > 0 {
		return cli.Usagef("{Sweep} generates its own data, and takes no files")
	}
	for _, name := range b.Algorithms {
		opts := scjoin.Options{Algorithm: scjoin.Algorithm(name)}
		if err := opts.Check(); err != nil {
			return cli.Misuse(err)
		}
		b.Settings.Algorithms = append(b.Settings.Algorithms, opts.Algorithm)
	}
	if len(b.Algorithms) == 0 {
		b.Settings.Algorithms = slices.DeleteFunc(slices.Clone(question.Algorithms), func(a scjoin.Algorithm) bool {
			return a == scjoin.Nested && len(files) == 0
		})
	}
	return nil
}

func (b *benchFlags) choose(ctx context.Context, app *cli.App, files []string) ([]bench.Sweep, error) {
	if len(files) > 0 {
		rSource, sSource, err := b.Input.sources(files)
		if err != nil {
			return nil, err
		}
		dict, err := b.Input.newDict()
		if err != nil {
			return nil, err
		}
		r, err := read(ctx, app, rSource, dict)
		s := r
		if err == nil && (rSource.Path != sSource.Path || !b.Input.areAlike()) {
			s, err = read(ctx, app, sSource, dict)
		}
		if err != nil {
			return nil, err
		}
		return []bench.Sweep{b.Settings.Own(strings.Join(files, " and "), r.Relation(), s.Relation(), len(files) == 1)}, nil
	}
	all := b.Settings.Thesis()
	if len(b.Sweeps) == 0 {
		return all, nil
	}
	var chosen []bench.Sweep
	for _, name := range b.Sweeps {
		i := slices.IndexFunc(all, func(s bench.Sweep) bool { return s.Name == name })
		if i < 0 {
			return nil, cli.Usagef("unknown sweep %q; {List} names them", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func (b *benchFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if b.Layouts != "" {
		if len(files)+len(b.Sweeps)+len(b.Algorithms) > 0 {
			return cli.Usagef("{Layouts} takes its graph, and no other files, sweeps or algorithms")
		}
		return graphs.BenchLayouts(ctx, app, b.Layouts, b.Dir, b.Settings.Quick)
	}
	if err := b.settle(app, files); err != nil {
		return err
	}
	sweeps, err := b.choose(ctx, app, files)
	if err != nil {
		return err
	}
	if b.List {
		var list strings.Builder
		for _, sweep := range sweeps {
			list.WriteString(sweep.Name + "\t" + sweep.Title + "\n")
		}
		return app.Print(list.String())
	}
	if b.Dir != "" {
		if err := os.MkdirAll(b.Dir, 0o777); err != nil {
			return err
		}
	}
	var results []bench.Result
	for _, sweep := range sweeps {
		b.Runner.Progress = app.Progress(sweep.Name)
		result, err := b.Runner.Run(ctx, sweep)
		if err != nil {
			return err
		}
		results = append(results, result)
		if err := app.Print(result.Table() + "\n"); err != nil {
			return err
		}
		if err := b.save(app, results); err != nil {
			return err
		}
	}
	return nil
}

// save writes the last result's plot, and the CSV of all so far.
func (b *benchFlags) save(app *cli.App, results []bench.Result) error {
	if b.Dir == "" {
		return nil
	}
	last := results[len(results)-1]
	if err := app.WriteFile(filepath.Join(b.Dir, last.Name+".svg"), last.WriteSVG); err != nil {
		return err
	}
	if err := app.WriteFile(filepath.Join(b.Dir, "results.csv"),
		func(w io.Writer) error { return bench.WriteCSV(w, results) }); err != nil {
		return err
	}
	return app.Commit()
}
