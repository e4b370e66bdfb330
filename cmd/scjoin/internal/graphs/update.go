package graphs

import (
	"context"
	"slices"
	"time"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph/store"
)

var updateCommand = cli.Command{
	Name:     "update",
	Operands: "DIR",
	Summary:  "change a stored graph, and bring its bisimulation up to date",
	About: `Changes the store that 'scjoin bisim --store DIR GRAPH' made. Removals come before additions.
The update is atomic, and touches only what it affects unless rebuilding is cheaper.`,
	Examples: `scjoin update web.store --add new-links.tsv --remove dead-links.tsv
scjoin update web.store -k 6`,
	Heading: "Change",
	Reads:   formats,
	New:     cli.Of[updateFlags],
}

type updateFlags struct {
	// Add the edges in this file, and their nodes.
	Add string `flag:"add FILE" kind:"input"`

	// Remove the edges in this file. Their nodes stay.
	Remove string `flag:"remove FILE" kind:"input"`

	// Remove the nodes in this file, one a line, with their edges.
	RemoveNodes string `flag:"remove-nodes FILE" kind:"input"`

	// Keep the levels 0 to N. With full, keep all up to the fixed point.
	Depth depth `flag:"depth N" short:"k" hint:"full"`

	Input   graphInput
	Options store.Options
}

func (u *updateFlags) change(app *cli.App) (c store.Change, err error) {
	paths := []string{u.Add, u.Remove, u.RemoveNodes, u.Input.NodeLabels}
	if len(slices.DeleteFunc(paths, func(p string) bool { return p != "-" })) > 1 {
		return c, cli.Usagef("standard input can be read only once")
	}
	if u.Remove != "" {
		c.Remove = open(app, u.Input.Source, u.Remove)
	}
	if u.RemoveNodes != "" {
		c.RemoveNodes = u.Input.nodes(app, u.RemoveNodes)
	}
	if u.Add != "" {
		c.Add, err = u.Input.graph(app, []string{u.Add})
	} else if u.Input.NodeLabels != "" {
		c.Add = u.Input.nodes(app, u.Input.NodeLabels)
	}
	c.Depth = u.Depth.given
	if c.Add == nil && c.Remove == nil && c.RemoveNodes == nil && c.Depth == nil {
		return c, cli.Usagef("there is nothing to change: give {Add}, {Remove}, {RemoveNodes}, {NodeLabels} or -k")
	}
	return c, err
}

func (u *updateFlags) Run(ctx context.Context, app *cli.App, operands []string) error {
	if len(operands) != 1 {
		return cli.Usagef("one store is needed, not %d", len(operands))
	}
	change, err := u.change(app)
	if err != nil {
		return err
	}
	began := time.Now()
	u.Options.Progress = u.Depth.progress(app)
	report, err := store.Update(ctx, operands[0], change, u.Options)
	if err != nil {
		return err
	}
	if report.Absent > 0 {
		app.Note("of the edges and nodes to remove, the store did not have %d", report.Absent)
	}
	method := "in place"
	if report.Rebuilt {
		method = "rebuilt"
	}
	app.Figures.Count("edges_added", report.EdgesAdded)
	app.Figures.Count("edges_removed", report.EdgesRemoved)
	app.Figures.Count("nodes_added", report.NodesAdded)
	app.Figures.Count("nodes_removed", report.NodesRemoved)
	app.Figures.Count("signatures", report.Signatures)
	app.Figures.Word("method", method)
	app.Figures.Seconds("update", time.Since(began))

	return nil
}
