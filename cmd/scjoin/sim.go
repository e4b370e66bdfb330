package main

import (
	"cmp"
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
		s := new(simFlags)
		flags.StringVar(&s.order, "order", "", "write \"lower<TAB>upper\" to `FILE` for every two classes of which upper simulates lower")
		flags.BoolVar(&s.isReduced, "reduce", false, "leave out of --summary each edge that another dominates, and what is then unreachable")
		s.declare(flags)
		declareAlgorithm(flags, &s.algorithm)
		return s.run
	},
}

type simFlags struct {
	graphFlags
	algorithm scjoin.Algorithm
	order     string
	isReduced bool
}

func (s *simFlags) run(ctx context.Context, app *app, files []string) (err error) {
	if s.isReduced && (s.summary == "" || cmp.Or(s.opts.Direction, graph.Forward) != graph.Forward) {
		return usagef("--reduce needs --summary, and the direction forward")
	}
	var (
		order *output
		sizes []int
	)
	if s.order != "" {
		if order, err = new(outputFlags).create(app, s.order); err != nil {
			return err
		}
	}
	return s.coarsen(ctx, app, files, &sizes, func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
		result, err := sim.Compute(ctx, g, k, sim.Options{Options: opts, Algorithm: s.algorithm})
		if err != nil {
			return nil, err
		}
		if s.isReduced {
			s.reduce = result.Reduce
		}
		if s.stats.style != "" {
			s.stats.count("node_pairs", nodePairs(result, sizes))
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
