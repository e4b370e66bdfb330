package graphs

import (
	"context"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/trace"
)

var traceCommand = cli.Command{
	Name:     "trace",
	Operands: "GRAPH",
	Summary:  "group a graph's nodes by the label sequences of their paths",
	About: `Prints "node<TAB>class" for the classes of nodes whose paths spell the same sequences of
labels. Without -k the cost can be exponential: past 4,194,304 sets of nodes, or the memory,
it stops with an error. With --memory, the graph is first reduced on disk.`,
	Examples:       "scjoin trace -k 4 --summary summary.dot ontology.nt",
	Reads:          formats,
	Writes:         cli.ResultFormats,
	TakesAnyBudget: true,
	New:            cli.Of[traceFlags],
}

type traceFlags struct{ graphFlags }

func (f *traceFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	return f.coarsen(ctx, app, files, new([]int), func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
		return trace.Compute(ctx, g, k, opts)
	})
}
