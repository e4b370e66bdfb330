package main

import (
	"context"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/store"
	"github.com/scjoin/scjoin/internal/sys"
)

var bisimCommand = command{
	name:     "bisim",
	operands: "[GRAPH...]",
	summary:  "group a graph's nodes by k-bisimulation",
	about: `Prints "node<TAB>class" for the classes of bisimilar nodes: those that have the same label
and can match each other's edges, to nodes that are in turn bisimilar. With --store and no
GRAPH, it reads a stored level: that of -k, or else the highest.`,
	examples: `scjoin bisim -k 3 --node-labels types.tsv citations.tsv
scjoin bisim --tau i --count --summary minimal.aut system.aut
scjoin bisim -k 5 --memory 1GiB --store web.store --count web.tsv.gz
scjoin bisim -k 2 --store web.store`,
	setup: func(flags *pflag.FlagSet) action {
		b := new(bisimFlags)
		b.declare(flags)
		flags.StringVar(&b.report, "report", "", "write tables and plots of each level into `DIR`; with several graphs, of their growth too")
		flags.StringVar(&b.store, "store", "", "keep the graph and every level in `DIR`, for scjoin update; a store that is there is replaced")
		return b.run
	},
}

type bisimFlags struct {
	graphFlags
	store, report string
}

func (b *bisimFlags) run(ctx context.Context, app *app, files []string) error {
	if b.report != "" {
		return b.runReport(ctx, app, files)
	}
	if b.opts.Memory == 0 && b.store == "" {
		return b.inMemory(ctx, app, files, func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
			return bisim.Compute(ctx, g, k, opts)
		})
	}
	if flag := b.needsMemory(); flag != "" {
		return usagef("%s needs the graph in memory, so it cannot be used with --memory or --store", flag)
	}
	if err := app.enforce(b.opts.Memory); err != nil {
		return err
	}
	return b.onDisk(ctx, app, func(opts extbisim.Options) (*extbisim.Result, []graph.Round, error) {
		return b.computeOnDisk(ctx, app, files, opts)
	})
}

func (b *bisimFlags) computeOnDisk(ctx context.Context, app *app, files []string, opts extbisim.Options) (result *extbisim.Result, rounds []graph.Round, err error) {
	if len(files) == 0 && b.store != "" {
		if b.input.nodeLabels != "" {
			return nil, nil, usagef("--node-labels needs a GRAPH; 'scjoin update' changes the labels in a store")
		}
		result, err = store.Read(ctx, b.store, b.depth.k(), opts)
		return result, nil, err
	}
	source, err := b.input.graph(app, files)
	stream := &silentWatcher{source: source, app: app}
	switch {
	case err != nil:
	case b.store == "":
		if result, err = extbisim.Compute(ctx, stream, b.depth.k(), opts); err == nil {
			rounds = result.Rounds()
		}
	default:
		before := sys.BackUp(filepath.Join(b.store, storeFile))
		if rounds, err = store.Create(ctx, b.store, stream, b.depth.k(), opts); err == nil {
			if !isStandard(b.output.path) {
				app.restoreOnFailure(before)
			}
			result, err = store.Read(ctx, b.store, graph.Full, opts)
		}
	}
	return result, rounds, err
}
