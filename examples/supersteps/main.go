// Command supersteps runs the programs of internal/programs on a graph file, in memory or on disk.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/graph/graphio"
)

func main() {
	if err := start(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type job struct {
	source graphio.Source
	opts   bsp.Options
	out    io.Writer
}

func start(ctx context.Context, args []string, out io.Writer) error {
	flags := pflag.NewFlagSet("supersteps", pflag.ContinueOnError)
	k := flags.UintP("depth", "k", 10, "the rounds of PageRank, or the levels of bisimulation")
	mebibytes := flags.Int64("disk", 0, "run on disk, within so many `MiB`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	j := job{source: graphio.Source{Path: flags.Arg(1)}, out: out}
	j.opts.Memory = *mebibytes << 20
	switch flags.Arg(0) {
	case "pagerank":
		return run(ctx, j, programs.PageRank{Rounds: int(*k)}, func(name string, rank int64) {
			fmt.Fprintf(out, "%s\t%.6f\n", name, float64(rank)/programs.One)
		})
	case "triangles":
		j.opts.Direction = graph.Both
		return run(ctx, j, programs.Triangles{}, func(string, int64) {})
	case "bisim":
		j.opts.Direction = graph.Backward
		return run(ctx, j, programs.Bisimulation{K: int(*k)}, func(name string, least uint32) {
			fmt.Fprintf(out, "%s\t%d\n", name, least)
		})
	}
	return errors.New("usage: supersteps pagerank|triangles|bisim GRAPH [-k N] [--disk MiB]")
}

func run[S, M any](ctx context.Context, j job, program bsp.Program[S, M], show func(name string, state S)) (err error) {
	var steps []bsp.Step
	if j.opts.Memory > 0 {
		steps, err = bsp.RunOnDisk(ctx, j.source, program, j.opts, func(name string, state S) error {
			show(name, state)
			return nil
		})
	} else {
		steps, err = inMemory(ctx, j, program, show)
	}
	for i, step := range steps {
		fmt.Fprintf(j.out, "# superstep %d: %d messages, %d bytes, sum %d\n", i, step.Messages, step.Bytes, step.Sum)
	}
	return err
}

func inMemory[S, M any](
	ctx context.Context, j job, program bsp.Program[S, M], show func(name string, state S),
) ([]bsp.Step, error) {
	g, err := graph.Load(ctx, j.source)
	if err != nil {
		return nil, err
	}
	states, steps, err := bsp.Run(ctx, g, program, j.opts)
	for u, state := range states {
		show(g.Name(u), state)
	}
	return steps, err
}
