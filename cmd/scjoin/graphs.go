package main

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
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
	// reduce, if a partitioner sets it, makes the summary in place of the quotient.
	reduce func(*graph.Graph) (*graph.Graph, error)
}

const depthHelp = "look `N` edges deep (default: full, until nothing changes)"

func declareDirection(flags *pflag.FlagSet, direction *graph.Direction) {
	flags.Var(oneOf(direction, graph.Forward, graph.Backward, graph.Both), "direction", "the `WAY` to follow edges: forward (the default), backward or both")
}

func (f *graphFlags) declare(flags *pflag.FlagSet) {
	f.depth.declare(flags, depthHelp)
	declareDirection(flags, &f.opts.Direction)
	declareTau(flags, &f.opts.Tau)
	flags.BoolVar(&f.count, "count", false, "print only the number of classes")
	flags.StringVar(&f.summary, "summary", "", "write the graph of the classes to `FILE`: "+graphExtensions)
	f.output.declare(flags, false)
	f.input.declare(flags, &f.opts.Threads)
	f.input.declareReachable(flags)
	declareThreads(flags, &f.opts.Threads)
	declareMemory(flags, &f.opts.Memory)
	f.stats.declare(flags)
}

// A partitioner computes the classes of a graph. It may write more, and add figures.
type partitioner func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error)

// inMemory loads a graph, partitions it and writes the results.
func (f *graphFlags) inMemory(ctx context.Context, app *app, files []string, compute partitioner) error {
	if err := f.opts.Check(f.depth.k()); err != nil {
		return usageError{err}
	}
	if err := checkGraphName(f.summary); err != nil {
		return fmt.Errorf("--summary %w", err)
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
	g, err := f.input.load(ctx, app, files)
	if err != nil {
		return err
	}
	noteSilentSteps(app, f.opts.Tau, g)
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
	return f.write(app, out, p.NumClasses(), numeric, func(yield func(string, int) error) error {
		for u := range g.NumNodes() {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := yield(g.Name(u), p.Class(u)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *graphFlags) writeSummary(ctx context.Context, out *output, g *graph.Graph, p *graph.Partition) error {
	if f.reduce == nil {
		f.reduce = func(g *graph.Graph) (*graph.Graph, error) { return g.Quotient(p) }
	}
	summary, err := f.reduce(g)
	if err != nil {
		return err
	}
	f.stats.count("summary_edges", int64(summary.NumEdges()))
	return writeGraph(ctx, out, f.summary, summary, "")
}

// needsMemory returns the flag, if there is one, that works only on a graph in memory.
func (f *graphFlags) needsMemory() string {
	switch {
	case f.summary != "":
		return "--summary"
	case f.input.reachable:
		return "--reachable"
	case f.opts.Tau != nil:
		return "--tau"
	}
	return ""
}

// coarsen runs a partitioner that is coarser than bisimulation. Within a budget, the graph is first
// reduced on disk, and sizes then says for how many nodes each of the rest stands.
func (f *graphFlags) coarsen(ctx context.Context, app *app, files []string, sizes *[]int, compute partitioner) error {
	app.enforceIfItCan(f.opts.Memory)
	if f.opts.Memory < sys.LeastBudget || f.needsMemory() != "" {
		return f.inMemory(ctx, app, files, compute)
	}
	return f.onDisk(ctx, app, func(opts extbisim.Options) (*extbisim.Result, []graph.Round, error) {
		source, err := f.input.graph(app, files)
		if err != nil {
			return nil, nil, err
		}
		stream := &silentWatcher{source: source, app: app}
		result, err := extbisim.Coarsen(ctx, stream, f.depth.k(), opts, func(small *graph.Graph, own []int) (*graph.Partition, error) {
			*sizes, opts.Direction = own, graph.Forward
			return compute(small, f.depth.k(), opts.Options)
		})
		if err != nil {
			return nil, nil, err
		}
		return result, result.Rounds(), nil
	})
}

// onDisk writes the results of a computation on disk.
func (f *graphFlags) onDisk(ctx context.Context, app *app, compute func(extbisim.Options) (*extbisim.Result, []graph.Round, error)) error {
	out, err := f.output.create(app, f.output.path)
	if err != nil {
		return err
	}
	began, opts := time.Now(), extbisim.Options{Options: f.opts, TempDir: f.input.source.TempDir}
	opts.Progress = f.depth.progress(app)
	result, rounds, err := compute(opts)
	if err != nil {
		return err
	}
	defer result.Close()
	f.stats.count("classes", int64(result.NumClasses()))
	f.stats.count("nodes", int64(result.NumNodes()))
	f.stats.count("edges", result.NumEdges())
	f.stats.seconds("partition", time.Since(began))
	f.stats.rounds(rounds)
	return f.write(app, out, result.NumClasses(), result.Numeric(), func(yield func(string, int) error) error { return result.Each(ctx, yield) })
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
	d.given = new(graph.Full)
	if text == "full" {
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
