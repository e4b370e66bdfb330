package main

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
)

// convertGraph writes a graph in the format that --output-format says, or else in that of the output's name.
func (c *convertFlags) convertGraph(ctx context.Context, app *app, from, to string) error {
	as := graphio.Format(c.output.opts.Format)
	source, err := c.graph.graph(app, []string{from})
	if err := cmp.Or(err, checkGraphName(to)); err != nil {
		return err
	}
	c.noteSetFlags(app)
	if err := app.enforce(c.memory); err != nil {
		return err
	}
	out, err := app.create(to)
	if err != nil {
		return err
	}
	if cmp.Or(as, graphio.ByExtension(to)) == graphio.Packed {
		opts := k2tree.Options{Structure: k2tree.Auto, Memory: c.memory, Threads: source.Threads, TempDir: source.TempDir}
		return out.compressed(to, func(w io.Writer) error { return k2tree.Pack(ctx, w, source, opts) })
	}
	var sink plainSink
	if err := source.Scan(ctx, &sink); err != nil {
		return err
	}
	g, err := sink.Build(ctx)
	if err != nil {
		return err
	}
	if sink.hasAttributes {
		app.note("attributes and repeated edges are left out; 'scjoin pack --structure attributed' keeps them")
	}
	return writeGraph(ctx, out, to, g, as)
}

// A plainSink builds a graph, and notes whether that loses attributes.
type plainSink struct {
	graph.Builder
	hasAttributes bool
}

var _ graph.AttributeSink = (*plainSink)(nil)

func (s *plainSink) Attributes(byName map[string]string) error {
	s.hasAttributes = s.hasAttributes || len(byName) > 0
	return nil
}

// noteSetFlags tells of each flag that means nothing for a graph.
func (c *convertFlags) noteSetFlags(app *app) {
	forBoth := []string{"graph", "output", "output-format", "memory", "threads", "quiet", "stats"}
	c.graph.flags.Visit(func(given *pflag.Flag) {
		if !slices.Contains(forBoth, given.Name) && c.graph.own.Lookup(given.Name) == nil {
			app.note("--" + given.Name + " is ignored, as this converts a graph")
		}
	})
}
