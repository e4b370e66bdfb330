package main

import (
	"cmp"
	"context"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/setio"
)

// graphFlags are what bisim, sim and trace have in common.
type graphFlags struct {
	depth   depth
	opts    graph.Options
	count   bool
	summary string
	input   graphInput
	output  outputFlags
	stats   figures
}

func (f *graphFlags) declare(flags *pflag.FlagSet) {
	f.depth.declare(flags, "look `N` edges deep (default: full, until nothing changes)")
	flags.Var(oneOf(&f.opts.Direction, graph.Forward, graph.Backward, graph.Both), "direction", "the `WAY` to follow edges: forward (the default), backward or both")
	flags.BoolVar(&f.count, "count", false, "print only the number of classes")
	flags.StringVar(&f.summary, "summary", "", "write the graph of the classes to `FILE`: .tsv, .csv, .aut, .nt, .dot, .arrow or .parquet")
	f.output.declare(flags, false)
	f.input.declare(flags, &f.opts.Threads)
	declareThreads(flags, &f.opts.Threads)
	f.stats.declare(flags)
}

// A partitioner computes the classes of a graph. It may write more, and add figures.
type partitioner func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error)

// inMemory loads a graph, partitions it and writes the results.
func (f *graphFlags) inMemory(ctx context.Context, app *app, files []string, compute partitioner) error {
	source, err := f.input.graph(app, files)
	if err != nil {
		return err
	}
	if ext := input.Extension(f.summary); ext != "" && ext != ".txt" && graphio.ByExtension(f.summary) == "" || strings.HasSuffix(strings.ToLower(f.summary), ".bz2") {
		return usagef("--summary cannot write %s; name a .tsv, .csv, .aut, .nt, .dot, .arrow or .parquet file", f.summary)
	}
	out, err := f.output.create(app, f.output.path)
	var summary *output
	if err == nil && f.summary != "" {
		summary, err = app.create(f.summary)
	}
	if err != nil {
		return err
	}
	began := time.Now()
	g, err := graph.Load(ctx, source)
	if err != nil {
		return err
	}
	runtime.GC() // the rounds then reuse the memory of the loading
	loaded, opts := time.Now(), f.opts
	opts.Progress = f.depth.progress(app)
	p, err := compute(g, f.depth.k(), opts)
	if err != nil {
		return err
	}
	f.stats.count("classes", int64(p.NumClasses()))
	f.stats.count("nodes", int64(g.NumNodes()))
	f.stats.count("edges", int64(g.NumEdges()))
	f.stats.seconds("load", loaded.Sub(began))
	f.stats.seconds("partition", time.Since(loaded))
	if f.stats.style != "" {
		f.stats.classSizes(p)
		f.stats.rounds(p.Rounds())
	}
	if summary != nil {
		if err := f.writeSummary(ctx, summary, g, p); err != nil {
			return err
		}
	}
	numeric := true
	if g.NumNodes() > 0 { // text comes last
		_, numeric = rel.Number(g.Name(g.NumNodes() - 1))
	}
	return f.write(app, out, p.NumClasses(), numeric, func(yield func(string, int) error) (err error) {
		for u := 0; u < g.NumNodes() && err == nil; u++ {
			err = cmp.Or(ctx.Err(), yield(g.Name(u), p.Class(u)))
		}
		return err
	})
}

func (f *graphFlags) writeSummary(ctx context.Context, out *output, g *graph.Graph, p *graph.Partition) error {
	quotient, err := g.Quotient(p)
	if err != nil {
		return err
	}
	f.stats.count("summary_edges", int64(quotient.NumEdges()))
	_, compression := setio.ByExtension(f.summary)
	stream := format.Compress(out, string(compression))
	if err := cmp.Or(graphio.Write(ctx, stream, quotient, cmp.Or(graphio.ByExtension(f.summary), graphio.TSV)), stream.Close()); err != nil {
		return err
	}
	return out.finish()
}

// write writes the number of classes, or each node's class, and then the figures.
func (f *graphFlags) write(app *app, out *output, classes int, numeric bool, each func(yield func(node string, class int) error) error) (err error) {
	if f.count {
		err = out.write(func(w *setio.Writer) error { return w.Count(int64(classes)) })
	} else {
		columns := []records.Column{{Name: "node", Kind: records.Text}, {Name: "class", Kind: records.Int}}
		if numeric {
			columns[0].Kind = records.Int
		}
		err = out.records(columns, func(e records.Encoder) error {
			var name []byte
			return each(func(node string, class int) error {
				name = append(name[:0], node...)
				records.Put(e, columns[0].Kind, name)
				e.Int(int64(class))
				return e.End()
			})
		})
	}
	if err == nil {
		f.stats.print(app)
	}
	return err
}

// depth is the flag -k: a number or "full", which is also what its absence means.
type depth struct{ given *int }

func (d *depth) declare(flags *pflag.FlagSet, usage string) {
	flags.FuncP("depth", "k", usage, d.set)
	suggest(flags, "depth", "full")
}

func (d *depth) set(text string) error {
	if d.given = new(graph.Full); text == "full" {
		return nil
	}
	return (*natural)(d.given).Set(text)
}

func (d *depth) k() int {
	if d.given == nil {
		return graph.Full
	}
	return *d.given
}

// progress draws the rounds. Without a depth, their number is not known.
func (d *depth) progress(app *app) func(round int) {
	draw := app.progress("refining")
	if draw == nil {
		return nil
	}
	return func(round int) { draw(max(0, float64(round)/float64(d.k()))) }
}
