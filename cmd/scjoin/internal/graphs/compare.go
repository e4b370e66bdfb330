package graphs

import (
	"context"
	"fmt"
	"io"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/compare"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
)

var compareCommand = cli.Command{
	Name:     "compare",
	Operands: "A [B]",
	Summary:  "say whether two systems, or two nodes, behave alike, and if not why",
	About: `Compares the initial states of two systems, or with --nodes two nodes of one graph. It prints
"true" and exits with 0, or "false" and exits with 3. After "false" comes a shortest trace
that only one side has, or a modal formula of least depth that holds on only one side.`,
	Examples: `scjoin compare --by bisim spec.aut impl.aut
scjoin compare --by trace --preorder impl.aut spec.aut   # is every trace of impl allowed?
scjoin compare --by sim --nodes fair,fickle machines.tsv`,
	Reads:          formats,
	TakesAnyBudget: true,
	New:            cli.Of[compareFlags],
}

type compareFlags struct {
	Options compare.Options

	// Compare these two nodes of one graph.
	Nodes string `flag:"nodes U,V"`

	Depth  depth `like:"graphs.graphFlags.Depth"`
	Input  graphInput
	Output string `like:"cli.OutputFlags.Path"`
}

func (c *compareFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if err := c.Options.Check(c.Depth.k()); err != nil {
		return cli.Misuse(err)
	}
	if (c.Nodes == "") != (len(files) == 2) || len(files) == 0 || len(files) > 2 {
		return cli.Usagef("two systems are needed, or one graph and {Nodes} U,V")
	}
	if len(files) == 2 && files[0] == "-" && files[1] == "-" {
		return cli.Usagef("standard input can be read only once")
	}
	out, err := app.Create(c.Output)
	if err != nil {
		return err
	}
	w, sides, err := c.compare(ctx, app, files)
	if err != nil {
		return err
	}
	verdict := "true\n"
	if w != nil {
		app.Status, verdict = cli.ExitDifferent, "false\n"+describeWitness(w, sides)
	}
	if _, err := io.WriteString(out, verdict); err != nil {
		return err
	}
	return out.Finish()
}

// compare also returns the names of the two sides.
func (c *compareFlags) compare(
	ctx context.Context, app *cli.App, files []string,
) (w *compare.Witness, sides []string, err error) {
	graphs := make([]*graph.Graph, len(files))
	for i, path := range files {
		if graphs[i], err = c.Input.load(ctx, app, []string{path}); err != nil {
			return nil, nil, err
		}
		if _, ok := graphs[i].Initial(); !ok && c.Nodes == "" {
			return nil, nil, fail.Errorf("%s has no initial state, as an .aut file does; "+
				"{Nodes} U,V compares two nodes of one graph", path)
		}
	}
	if err := checkSilentSteps(app, c.Options.Tau, graphs...); err != nil {
		return nil, nil, err
	}
	if c.Nodes == "" {
		w, err = compare.Systems(ctx, graphs[0], graphs[1], c.Depth.k(), c.Options)
		return w, files, err
	}
	g := graphs[0]
	u, v, err := twoNodes(g, c.Nodes)
	if err != nil {
		return nil, nil, err
	}
	w, err = compare.Nodes(ctx, g, u, v, c.Depth.k(), c.Options)
	return w, []string{g.Name(u), g.Name(v)}, err
}

// twoNodes finds the one comma that parts two names, which may have commas of their own.
func twoNodes(g *graph.Graph, text string) (u, v int, err error) {
	ways := 0
	for i := range text {
		if text[i] != ',' {
			continue
		}
		first, hasFirst := g.Node(text[:i])
		second, hasSecond := g.Node(text[i+1:])
		if hasFirst && hasSecond {
			u, v = first, second
			ways++
		}
	}
	if ways != 1 {
		return 0, 0, fail.Errorf("{Nodes} %s does not name just two nodes of the graph, with a comma between them",
			message.Excerpt(text))
	}
	return u, v, nil
}

func describeWitness(w *compare.Witness, sides []string) string {
	side, what := sides[1], "has this trace"
	if w.OfFirst {
		side = sides[0]
	}
	if w.Formula != nil {
		what = "satisfies this formula"
	}
	return fmt.Sprintf("only %s %s:\n%s\n", records.Defuse(side), what, w)
}
