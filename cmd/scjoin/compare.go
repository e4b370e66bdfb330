package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/compare"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
)

var compareCommand = command{
	name:     "compare",
	operands: "A [B]",
	summary:  "say whether two systems, or two nodes, behave alike, and if not why",
	about: `Compares the initial states of two systems, or with --nodes two nodes of one graph. It prints
"true" and exits with 0, or "false" and exits with 3. After "false" comes a shortest trace
that only one side has, or a modal formula of least depth that holds on only one side.`,
	examples: `scjoin compare --by bisim spec.aut impl.aut
scjoin compare --by trace --preorder impl.aut spec.aut   # is every trace of impl allowed?
scjoin compare --by sim --nodes fair,fickle machines.tsv`,
	setup: func(flags *pflag.FlagSet) action {
		c := &compareFlags{opts: compare.Options{By: compare.Bisimulation}}
		flags.Var(oneOf(&c.opts.By, compare.Bisimulation, compare.Simulation, compare.Traces), "by", "the `RELATION`: bisim, sim or trace")
		flags.BoolVar(&c.opts.Preorder, "preorder", false, "ask only whether B simulates A, or has all its traces")
		flags.StringVar(&c.nodes, "nodes", "", "compare the nodes `U,V` of one graph")
		c.depth.declare(flags, depthHelp)
		declareDirection(flags, &c.opts.Direction)
		declareTau(flags, &c.opts.Tau)
		declareOutput(flags, &c.output)
		c.input.declare(flags, &c.opts.Threads)
		c.input.declareReachable(flags)
		declareThreads(flags, &c.opts.Threads)
		declareMemory(flags, &c.opts.Memory)
		return c.run
	},
}

type compareFlags struct {
	opts          compare.Options
	depth         depth
	nodes, output string
	input         graphInput
}

func (c *compareFlags) run(ctx context.Context, app *app, files []string) error {
	if err := c.opts.Check(c.depth.k()); err != nil {
		return usageError{err}
	}
	if (c.nodes == "") != (len(files) == 2) || len(files) == 0 || len(files) > 2 {
		return usagef("two systems are needed, or one graph and --nodes U,V")
	}
	if len(files) == 2 && files[0] == "-" && files[1] == "-" {
		return usagef("standard input can be read only once")
	}
	app.enforceIfItCan(c.opts.Memory)
	out, err := app.create(c.output)
	if err != nil {
		return err
	}
	w, sides, err := c.compare(ctx, app, files)
	if err != nil {
		return err
	}
	verdict := "true\n"
	if w != nil {
		app.status, verdict = exitDifferent, "false\n"+describeWitness(w, sides)
	}
	if _, err := io.WriteString(out, verdict); err != nil {
		return err
	}
	return out.finish()
}

// compare also returns the names of the two sides.
func (c *compareFlags) compare(ctx context.Context, app *app, files []string) (w *compare.Witness, sides []string, err error) {
	graphs := make([]*graph.Graph, len(files))
	for i, path := range files {
		if graphs[i], err = c.input.load(ctx, app, []string{path}); err != nil {
			return nil, nil, err
		}
		if _, ok := graphs[i].Initial(); !ok && c.nodes == "" {
			return nil, nil, fmt.Errorf("%s has no initial state, as an .aut file does; --nodes U,V compares two nodes of one graph", path)
		}
	}
	noteSilentSteps(app, c.opts.Tau, graphs...)
	if c.nodes == "" {
		w, err = compare.Systems(ctx, graphs[0], graphs[1], c.depth.k(), c.opts)
		return w, files, err
	}
	g := graphs[0]
	u, v, err := twoNodes(g, c.nodes)
	if err != nil {
		return nil, nil, err
	}
	w, err = compare.Nodes(ctx, g, u, v, c.depth.k(), c.opts)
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
		return 0, 0, fmt.Errorf("--nodes %s does not name just two nodes of the graph, with a comma between them", message.Excerpt(text))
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
