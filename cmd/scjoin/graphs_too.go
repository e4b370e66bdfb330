package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
)

// graphsToo lets a command for sets read a graph as well.
type graphsToo struct {
	graphInput
	flags   *pflag.FlagSet // the command's
	own     *pflag.FlagSet // those for reading a graph
	isAsked bool
}

// declare adds the flags for graphs that those for sets do not have already.
func (s *graphsToo) declare(flags *pflag.FlagSet, threads *int) {
	s.flags, s.own = flags, pflag.NewFlagSet("", pflag.ContinueOnError)
	s.own.SortFlags = false
	flags.BoolVar(&s.isAsked, "graph", false, "read the input as a graph, which its format or a flag below may say too")
	s.graphInput.declare(s.own, threads)
	flags.AddFlagSet(s.own)
}

// applies reports whether a file is to be read as a graph.
func (s *graphsToo) applies(ctx context.Context, path string) bool {
	applies := s.isAsked
	s.flags.Visit(func(given *pflag.Flag) {
		own := s.own.Lookup(given.Name)
		applies = applies || own == given
		if own != nil && own != given {
			copyValue(own.Value, given.Value)
		}
	})
	if s.source.Format != "" {
		return applies || s.source.Format == graphio.Edges || format.IsOnlyForGraphs(string(s.source.Format))
	}
	return applies || format.HoldsOnlyGraphs(ctx, path)
}
