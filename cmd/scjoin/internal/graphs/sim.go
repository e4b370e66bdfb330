package graphs

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/sim"
	"github.com/scjoin/scjoin/internal/file/records"
)

var simCommand = cli.Command{
	Name:     "sim",
	Operands: "GRAPH",
	Summary:  "group a graph's nodes by k-simulation",
	About: `Prints "node<TAB>class" for the classes of nodes that simulate each other. A node simulates
another if it has the same label and can match each of its edges, to a node that in turn
simulates that edge's target.`,
	Examples:       "scjoin sim -k 3 --order order.tsv --stats citations.tsv\nscjoin sim --count system.aut",
	Reads:          formats,
	Writes:         cli.ResultFormats,
	TakesAnyBudget: true,
	New:            cli.Of[simFlags],
}

type simFlags struct {
	graphFlags

	// Write to this file every two classes, "lower" and "upper", of which the upper simulates the lower.
	Order string `flag:"order FILE" group:"Result" kind:"output" is:"shell"`

	// Leave out of {Summary} each edge that another dominates, and what is then unreachable.
	Reduce bool `flag:"reduce" group:"Result" is:"shell"`

	Algorithm scjoin.Algorithm `like:"question.Options.Algorithm"`
}

func (s *simFlags) Run(ctx context.Context, app *cli.App, files []string) (err error) {
	if s.Reduce && (s.Summary == "" || cmp.Or(s.Options.Direction, graph.Forward) != graph.Forward) {
		return cli.Usagef("{Reduce} needs {Summary}, and the direction forward")
	}
	var (
		order *cli.Output
		sizes []int
	)
	if s.Order != "" {
		if order, err = new(cli.OutputFlags).CreateAt(app, s.Order); err != nil {
			return err
		}
	}
	return s.coarsen(ctx, app, files, &sizes, func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
		result, err := sim.Compute(ctx, g, k, sim.Options{Options: opts, Algorithm: s.Algorithm})
		if err != nil {
			return nil, err
		}
		if s.Reduce {
			s.reduce = result.Reduce
		}
		if app.Stats != "" {
			app.Figures.Count("node_pairs", nodePairs(result, sizes))
		}
		if order != nil {
			err = writeOrder(order, result)
		}
		return result.Partition, err
	})
}

// nodePairs is Result.NodePairs for a graph whose nodes each stand for so many, unless that is nil.
func nodePairs(result *sim.Result, sizes []int) (pairs int64) {
	if sizes == nil {
		return result.NodePairs()
	}
	byClass := make([]int64, result.NumClasses())
	for node, size := range sizes {
		byClass[result.Class(node)] += int64(size)
	}
	for lower, upper := range result.Order() {
		pairs += byClass[lower] * byClass[upper]
	}
	return pairs
}

func writeOrder(out *cli.Output, result *sim.Result) error {
	return out.Records([]records.Column{{Name: "lower", Kind: records.Int}, {Name: "upper", Kind: records.Int}},
		func(e records.Encoder) error {
			for lower, upper := range result.Order() {
				e.Int(int64(lower))
				e.Int(int64(upper))
				if err := e.End(); err != nil {
					return err
				}
			}
			return nil
		})
}
