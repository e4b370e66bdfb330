package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/sim"
	"github.com/scjoin/scjoin/internal/file/records"
)

var simCommand = command{
	name:     "sim",
	operands: "GRAPH",
	summary:  "group a graph's nodes by k-simulation",
	about: `Prints "node<TAB>class" for the classes of nodes that simulate each other. A node simulates
another if it has the same label and can match each of its edges, to a node that in turn
simulates that edge's target.`,
	examples: "scjoin sim -k 3 --order order.tsv --stats citations.tsv\nscjoin sim --count system.aut",
	setup: func(flags *pflag.FlagSet) action {
		var (
			f         graphFlags
			algorithm scjoin.Algorithm
		)
		orderPath := flags.String("order", "", "write \"lower<TAB>upper\" to `FILE` for every two classes of which upper simulates lower")
		f.declare(flags)
		declareAlgorithm(flags, &algorithm)
		flags.Var((*size)(&f.opts.Memory), "memory", "refuse a preorder that needs more than `SIZE` (default: 3/4 of what is free)")
		return func(ctx context.Context, app *app, files []string) (err error) {
			var order *output
			if *orderPath != "" {
				if order, err = new(outputFlags).create(app, *orderPath); err != nil {
					return err
				}
			}
			return f.inMemory(ctx, app, files, func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
				result, err := sim.Compute(ctx, g, k, sim.Options{Options: opts, Algorithm: algorithm})
				if err != nil {
					return nil, err
				}
				if f.stats.count("node_pairs", result.NodePairs()); order != nil {
					err = writeOrder(order, result)
				}
				return result.Partition, err
			})
		}
	},
}

func writeOrder(out *output, result *sim.Result) error {
	return out.records([]records.Column{{Name: "lower", Kind: records.Int}, {Name: "upper", Kind: records.Int}}, func(e records.Encoder) error {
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
