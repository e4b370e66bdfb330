package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/bench"
)

var benchCommand = command{
	name:     "bench",
	operands: "[R [S]]",
	summary:  "compare the algorithms, on your files or on the thesis's sweeps",
	about: `Times each algorithm, checks that their counts agree, and prints tables. With files, it
counts their join. Without, it runs the experiments of chapters 8 and 9 of Luo's thesis on
generated data: all of them take about an hour, and under a minute with --quick.`,
	examples: `scjoin bench baskets.txt                     # every algorithm on one file
scjoin bench --quick -o results              # every sweep, with CSV and plots
scjoin bench --sweep size --algo pivot,ptsj  # one sweep at the thesis's scale
scjoin bench --layouts web.txt -o results    # the layouts of K²-trees, with a plot`,
	ownFlags: "Experiment",
	setup: func(flags *pflag.FlagSet) action {
		b := &benchFlags{flags: flags}
		flags.BoolVar(&b.settings.Quick, "quick", false, "use a sixteenth of the rows, one run, and a time limit of 0.5s")
		flags.StringSliceVar(&b.sweeps, "sweep", nil, "run only the sweeps with these `NAMES`")
		flags.StringVar(&b.layouts, "layouts", "", "compare the ways to share the edges of `GRAPH` among 4, 9, 16 and 25 shards")
		flags.BoolVar(&b.list, "list", false, "list the sweeps")
		flags.StringSliceVar(&b.algorithms, "algo", nil, "compare only these `ALGORITHMS` (default: all, and nested only on files)")
		flags.DurationVar(&b.runner.Limit, "time-limit", 30*time.Second, "give up a run after this `TIME`")
		b.runner.Runs = 3
		flags.Var((*natural)(&b.runner.Runs), "runs", "take the median of `N` runs")
		flags.Uint64Var(&b.settings.Seed, "seed", 1, "the `SEED` of the generated data")
		flags.StringVarP(&b.dir, "output", "o", "", "also write results.csv and an SVG plot for each sweep into `DIR`")
		b.input.declare(flags, "r-", "s-")
		suggest(flags, "algo", oneOf(nil, namedAlgorithms...).words()...)
		return b.run
	},
}

type benchFlags struct {
	flags              *pflag.FlagSet
	settings           bench.Settings
	runner             bench.Runner
	sweeps, algorithms []string
	list               bool
	dir, layouts       string
	input              inputFlags
}

// settle applies the defaults that depend on other flags.
func (b *benchFlags) settle(files []string) error {
	if b.settings.Quick && !b.flags.Changed("runs") {
		b.runner.Runs = 1
	}
	if b.settings.Quick && !b.flags.Changed("time-limit") {
		b.runner.Limit = time.Second / 2
	}
	if b.runner.Runs < 1 || b.runner.Limit <= 0 {
		return usagef("--runs and --time-limit must be above zero")
	}
	if len(files) > 0 && len(b.sweeps) > 0 {
		return usagef("--sweep generates its own data, and takes no files")
	}
	b.settings.Threads = b.input.threads
	for _, name := range b.algorithms {
		opts := scjoin.Options{Algorithm: scjoin.Algorithm(name)}
		if err := opts.Check(); err != nil {
			return usageError{err}
		}
		b.settings.Algorithms = append(b.settings.Algorithms, opts.Algorithm)
	}
	if len(b.algorithms) == 0 {
		b.settings.Algorithms = slices.DeleteFunc(slices.Clone(namedAlgorithms), func(a scjoin.Algorithm) bool {
			return a == scjoin.Nested && len(files) == 0
		})
	}
	return nil
}

func (b *benchFlags) choose(ctx context.Context, app *app, files []string) ([]bench.Sweep, error) {
	if len(files) > 0 {
		rSource, sSource, err := b.input.pair(files)
		if err != nil {
			return nil, err
		}
		dict := b.input.newDict()
		r, err := app.read(ctx, rSource, dict)
		s := r
		if err == nil && (rSource.Path != sSource.Path || !readAlike(rSource, sSource)) {
			s, err = app.read(ctx, sSource, dict)
		}
		if err != nil {
			return nil, err
		}
		return []bench.Sweep{b.settings.Own(strings.Join(files, " and "), r.Relation(), s.Relation(), len(files) == 1)}, nil
	}
	all := b.settings.Thesis()
	if len(b.sweeps) == 0 {
		return all, nil
	}
	var chosen []bench.Sweep
	for _, name := range b.sweeps {
		i := slices.IndexFunc(all, func(s bench.Sweep) bool { return s.Name == name })
		if i < 0 {
			return nil, usagef("unknown sweep %q; --list names them", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func (b *benchFlags) run(ctx context.Context, app *app, files []string) error {
	if b.layouts != "" {
		return b.compareLayouts(ctx, app, files)
	}
	if err := b.settle(files); err != nil {
		return err
	}
	sweeps, err := b.choose(ctx, app, files)
	if err != nil {
		return err
	}
	if b.list {
		var list strings.Builder
		for _, sweep := range sweeps {
			list.WriteString(sweep.Name + "\t" + sweep.Title + "\n")
		}
		return app.print(list.String())
	}
	if b.dir != "" {
		if err := os.MkdirAll(b.dir, 0o777); err != nil {
			return err
		}
	}
	var results []bench.Result
	for _, sweep := range sweeps {
		b.runner.Progress = app.progress(sweep.Name)
		result, err := b.runner.Run(ctx, sweep)
		if err != nil {
			return err
		}
		results = append(results, result)
		if err := app.print(result.Table() + "\n"); err != nil {
			return err
		}
		if err := b.save(app, results); err != nil {
			return err
		}
	}
	return nil
}

// save writes the last result's plot, and the CSV of all so far.
func (b *benchFlags) save(app *app, results []bench.Result) error {
	if b.dir == "" {
		return nil
	}
	last := results[len(results)-1]
	if err := app.writeFile(filepath.Join(b.dir, last.Name+".svg"), last.WriteSVG); err != nil {
		return err
	}
	if err := app.writeFile(filepath.Join(b.dir, "results.csv"), func(w io.Writer) error { return bench.WriteCSV(w, results) }); err != nil {
		return err
	}
	return app.commit()
}
