package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/store"
)

var updateCommand = command{
	name:     "update",
	operands: "DIR",
	summary:  "change a stored graph, and bring its bisimulation up to date",
	about: `Changes the store that 'scjoin bisim --store DIR GRAPH' made. Removals come before additions.
The update is atomic, and touches only what it affects unless rebuilding is cheaper.`,
	examples: `scjoin update web.store --add new-links.tsv --remove dead-links.tsv
scjoin update web.store -k 6`,
	ownFlags: "Change",
	setup: func(flags *pflag.FlagSet) action {
		u := new(updateFlags)
		flags.StringVar(&u.add, "add", "", "add the edges in `FILE`, and their nodes")
		flags.StringVar(&u.remove, "remove", "", "remove the edges in `FILE`; their nodes stay")
		flags.StringVar(&u.removeNodes, "remove-nodes", "", "remove the nodes in `FILE`, one a line, with their edges")
		u.depth.declare(flags, "keep the levels 0 to `N`; full keeps all, to the fixed point")
		u.input.declare(flags, &u.opts.Threads)
		declareMemory(flags, &u.opts.Memory)
		declareThreads(flags, &u.opts.Threads)
		u.stats.declare(flags)
		return u.run
	},
}

type updateFlags struct {
	add, remove, removeNodes string
	depth                    depth
	opts                     store.Options
	input                    graphInput
	stats                    figures
}

func (u *updateFlags) change(app *app) (c store.Change, err error) {
	paths := []string{u.add, u.remove, u.removeNodes, u.input.nodeLabels}
	if len(slices.DeleteFunc(paths, func(p string) bool { return p != "-" })) > 1 {
		return c, usagef("standard input can be read only once")
	}
	if u.remove != "" {
		c.Remove = u.input.edges(app, u.remove)
	}
	if u.removeNodes != "" {
		c.RemoveNodes = u.input.nodes(app, u.removeNodes)
	}
	if u.add != "" {
		c.Add, err = u.input.graph(app, []string{u.add})
	} else if u.input.nodeLabels != "" {
		c.Add = u.input.nodes(app, u.input.nodeLabels)
	}
	c.Depth = u.depth.given
	if c.Add == nil && c.Remove == nil && c.RemoveNodes == nil && c.Depth == nil {
		return c, usagef("there is nothing to change: give --add, --remove, --remove-nodes, --node-labels or -k")
	}
	return c, err
}

func (u *updateFlags) run(ctx context.Context, app *app, operands []string) error {
	if len(operands) != 1 {
		return usagef("one store is needed, not %d", len(operands))
	}
	change, err := u.change(app)
	if err != nil {
		return err
	}
	if err := app.enforce(u.opts.Memory); err != nil {
		return err
	}
	began := time.Now()
	u.opts.TempDir, u.opts.Progress = u.input.source.TempDir, u.depth.progress(app)
	report, err := store.Update(ctx, operands[0], change, u.opts)
	if err != nil {
		return err
	}
	if report.Absent > 0 {
		app.note(fmt.Sprintf("of the edges and nodes to remove, the store did not have %d", report.Absent))
	}
	method := "in place"
	if report.Rebuilt {
		method = "rebuilt"
	}
	u.stats.count("edges_added", report.EdgesAdded)
	u.stats.count("edges_removed", report.EdgesRemoved)
	u.stats.count("nodes_added", report.NodesAdded)
	u.stats.count("nodes_removed", report.NodesRemoved)
	u.stats.count("signatures", report.Signatures)
	u.stats.word("method", method)
	u.stats.seconds("update", time.Since(began))
	u.stats.print(app)
	return nil
}
