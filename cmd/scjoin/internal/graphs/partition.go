package graphs

import (
	"context"
	"runtime"
	"time"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

// graphFlags are what bisim, sim and trace have in common.
type graphFlags struct {
	// Look N edges deep. Without it, or with full, look until nothing changes.
	Depth depth `flag:"depth N" short:"k" hint:"full" is:"shell"`

	Options graph.Options

	// Give only the number of classes.
	Count bool `flag:"count" group:"Result" is:"shell"`

	// Write the graph of the classes to this file: .tsv, .csv, .aut, .nt, .dot, .arrow or .parquet.
	Summary string `flag:"summary FILE" group:"Result" kind:"output" is:"shell"`

	Input  graphInput
	Output cli.OutputFlags

	// reduce, if a partitioner sets it, makes the summary in place of the quotient.
	reduce func(*graph.Graph) (*graph.Graph, error)
}

// A partitioner computes the classes of a graph. It may write more, and add figures.
type partitioner func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error)

// inMemory loads a graph, partitions it and writes the results.
func (f *graphFlags) inMemory(ctx context.Context, app *cli.App, files []string, compute partitioner) error {
	if err := f.Options.Check(f.Depth.k()); err != nil {
		return cli.Misuse(err)
	}
	if err := checkGraphName(f.Summary); err != nil {
		return fail.Errorf("{Summary} %w", err)
	}
	out, err := f.Output.Create(app)
	var summary *cli.Output
	if err == nil && f.Summary != "" {
		summary, err = app.Create(f.Summary)
	}
	if err != nil {
		return err
	}
	began := time.Now()
	g, err := f.Input.load(ctx, app, files)
	if err != nil {
		return err
	}
	if err := checkSilentSteps(app, f.Options.Tau, g); err != nil {
		return err
	}
	runtime.GC() // the rounds then reuse the memory of the loading
	loaded, opts := time.Now(), f.Options
	opts.Progress = f.Depth.progress(app)
	p, err := compute(g, f.Depth.k(), opts)
	if err != nil {
		return err
	}
	app.Figures.Count("classes", int64(p.NumClasses()))
	app.Figures.Count("nodes", int64(g.NumNodes()))
	app.Figures.Count("edges", int64(g.NumEdges()))
	app.Figures.Seconds("load", loaded.Sub(began))
	app.Figures.Seconds("partition", time.Since(loaded))
	if app.Stats != "" {
		addClassSizes(&app.Figures, p)
		addRounds(&app.Figures, p.Rounds())
	}
	if summary != nil {
		if err := f.writeSummary(ctx, app, summary, g, p); err != nil {
			return err
		}
	}
	numeric := true
	if g.NumNodes() > 0 { // text comes last
		_, numeric = rel.Number(g.Name(g.NumNodes() - 1))
	}
	return f.write(out, p.NumClasses(), numeric, func(yield func(string, int) error) error {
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

func (f *graphFlags) writeSummary(ctx context.Context, app *cli.App, out *cli.Output, g *graph.Graph, p *graph.Partition) error {
	if f.reduce == nil {
		f.reduce = func(g *graph.Graph) (*graph.Graph, error) { return g.Quotient(p) }
	}
	summary, err := f.reduce(g)
	if err != nil {
		return err
	}
	app.Figures.Count("summary_edges", int64(summary.NumEdges()))
	return writeGraph(ctx, app, out, f.Summary, summary, "")
}

// needsMemory returns the flag, if there is one, that works only on a graph in memory.
func (f *graphFlags) needsMemory() message.Advice {
	switch {
	case f.Summary != "":
		return message.Name("Summary")
	case f.Input.Reachable:
		return message.Name("Reachable")
	case f.Options.Tau != nil:
		return message.Name("Tau")
	}
	return nil
}

// coarsen runs a partitioner that is coarser than bisimulation. Within a budget, the graph is first
// reduced on disk, and sizes then says for how many nodes each of the rest stands.
func (f *graphFlags) coarsen(ctx context.Context, app *cli.App, files []string, sizes *[]int, compute partitioner) error {
	if f.Options.Memory < sys.LeastBudget || f.needsMemory() != nil {
		return f.inMemory(ctx, app, files, compute)
	}
	return f.onDisk(ctx, app, func(opts extbisim.Options) (*extbisim.Result, []graph.Round, error) {
		source, err := f.Input.graph(app, files)
		if err != nil {
			return nil, nil, err
		}
		stream := &watchedGraph{source: source, only: usualSilentLabels}
		defer noteSilentLabel(app, stream.HasEdgeLabel)
		result, err := extbisim.Coarsen(ctx, stream, f.Depth.k(), opts,
			func(small *graph.Graph, classSizes []int) (*graph.Partition, error) {
				*sizes, opts.Direction = classSizes, graph.Forward
				return compute(small, f.Depth.k(), opts.Options)
			})
		if err != nil {
			return nil, nil, err
		}
		return result, result.Rounds(), nil
	})
}

// onDisk writes the results of a computation on disk.
func (f *graphFlags) onDisk(
	ctx context.Context, app *cli.App, compute func(extbisim.Options) (*extbisim.Result, []graph.Round, error),
) error {
	out, err := f.Output.Create(app)
	if err != nil {
		return err
	}
	began, opts := time.Now(), extbisim.Options{Options: f.Options, TempDir: f.Input.Source.TempDir}
	opts.Progress = f.Depth.progress(app)
	result, rounds, err := compute(opts)
	if err != nil {
		return err
	}
	defer result.Close()
	app.Figures.Count("classes", int64(result.NumClasses()))
	app.Figures.Count("nodes", int64(result.NumNodes()))
	app.Figures.Count("edges", result.NumEdges())
	app.Figures.Seconds("partition", time.Since(began))
	addRounds(&app.Figures, rounds)
	return f.write(out, result.NumClasses(), result.Numeric(), func(yield func(string, int) error) error {
		return result.Each(ctx, yield)
	})
}

// write writes the number of classes, or each node's class.
func (f *graphFlags) write(out *cli.Output, classes int, numeric bool, each func(yield func(string, int) error) error) error {
	if f.Count {
		return out.Table(func(w *setio.Writer) error { return w.Count(int64(classes)) })
	}
	columns := []records.Column{{Name: "node", Kind: records.Text}, {Name: "class", Kind: records.Int}}
	if numeric {
		columns[0].Kind = records.Int
	}
	return out.Records(columns, func(e records.Encoder) error {
		var name []byte
		return each(func(node string, class int) error {
			name = append(name[:0], node...)
			records.Put(e, columns[0].Kind, name)
			e.Int(int64(class))
			return e.End()
		})
	})
}
