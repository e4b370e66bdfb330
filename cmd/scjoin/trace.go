package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/trace"
)

var traceCommand = command{
	name:     "trace",
	operands: "GRAPH",
	summary:  "group a graph's nodes by the label sequences of their paths",
	about: `Prints "node<TAB>class" for the classes of nodes whose paths spell the same sequences of
labels. Without -k the cost can be exponential: past 4,194,304 sets of nodes, or the memory,
it stops with an error. With --memory, the graph is first reduced on disk.`,
	examples: "scjoin trace -k 4 --summary summary.dot ontology.nt",
	setup: func(flags *pflag.FlagSet) action {
		var f graphFlags
		f.declare(flags)
		return func(ctx context.Context, app *app, files []string) error {
			return f.coarsen(ctx, app, files, new([]int), func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
				return trace.Compute(ctx, g, k, opts)
			})
		}
	},
}
