package graphs

import (
	"context"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/store"
	"github.com/scjoin/scjoin/internal/sys"
)

var bisimCommand = cli.Command{
	Name:     "bisim",
	Operands: "[GRAPH...]",
	Summary:  "group a graph's nodes by k-bisimulation",
	About: `Prints "node<TAB>class" for the classes of bisimilar nodes: those that have the same label
and can match each other's edges, to nodes that are in turn bisimilar. With --store and no
GRAPH, it reads a stored level: that of -k, or else the highest.`,
	Examples: `scjoin bisim -k 3 --node-labels types.tsv citations.tsv
scjoin bisim --tau i --count --summary minimal.aut system.aut
scjoin bisim -k 5 --memory 1GiB --store web.store --count web.tsv.gz
scjoin bisim -k 2 --store web.store`,
	Reads:  formats,
	Writes: cli.ResultFormats,
	New:    cli.Of[bisimFlags],
}

type bisimFlags struct {
	graphFlags

	// Write tables and plots of each level into this folder, and with several graphs of their growth too.
	Report string `flag:"report DIR" group:"Result" kind:"folder" is:"shell"`

	// Keep the graph and every level in this folder, for scjoin update. A store that is there is replaced.
	Store string `flag:"store DIR" group:"Resources" kind:"store" is:"shell"`

	// Replace the store even if it has been updated.
	Replace bool `flag:"replace" group:"Resources" is:"shell"`
}

func (b *bisimFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if b.Report != "" {
		return b.runReport(ctx, app, files)
	}
	if b.Options.Memory == 0 && b.Store == "" {
		return b.inMemory(ctx, app, files, func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
			return bisim.Compute(ctx, g, k, opts)
		})
	}
	if flag := b.needsMemory(); flag != nil {
		return cli.Usagef("%v needs the graph in memory, so it cannot be used with {Memory} or {Store}", flag)
	}
	return b.onDisk(ctx, app, func(opts extbisim.Options) (*extbisim.Result, []graph.Round, error) {
		return b.computeOnDisk(ctx, app, files, opts)
	})
}

func (b *bisimFlags) computeOnDisk(
	ctx context.Context, app *cli.App, files []string, opts extbisim.Options,
) (result *extbisim.Result, rounds []graph.Round, err error) {
	if len(files) == 0 && b.Store != "" {
		if b.Input.NodeLabels != "" {
			return nil, nil, cli.Usagef("{NodeLabels} needs a GRAPH; 'scjoin update' changes the labels in a store")
		}
		result, err = store.Read(ctx, b.Store, b.Depth.k(), opts)
		return result, nil, err
	}
	source, err := b.Input.graph(app, files)
	stream := &watchedGraph{source: source, only: usualSilentLabels}
	defer noteSilentLabel(app, stream.HasEdgeLabel)
	switch {
	case err != nil:
	case b.Store == "":
		if result, err = extbisim.Compute(ctx, stream, b.Depth.k(), opts); err == nil {
			rounds = result.Rounds()
		}
	case !b.Replace && store.MayHaveUpdates(ctx, b.Store, opts):
		err = cli.Usagef("the store %s may have updates, which would be lost; use {Replace}, or leave out the graph to read it",
			b.Store)
	default:
		before := sys.BackUp(filepath.Join(b.Store, storeFile))
		if rounds, err = store.Create(ctx, b.Store, stream, b.Depth.k(), opts); err == nil {
			if !cli.IsStandard(b.Output.Path) {
				app.RestoreOnFailure(before)
			}
			result, err = store.Read(ctx, b.Store, graph.Full, opts)
		}
	}
	return result, rounds, err
}
