package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// statsOfGraph is the half of scjoin stats that is for graphs.
type statsOfGraph struct {
	graphInput
	flags   *pflag.FlagSet // the command's
	own     *pflag.FlagSet // those for reading a graph
	isAsked bool
}

// declare adds the flags for graphs that those for sets do not have already.
func (s *statsOfGraph) declare(flags *pflag.FlagSet, threads *int) {
	s.flags, s.own = flags, pflag.NewFlagSet("", pflag.ContinueOnError)
	s.own.SortFlags = false
	flags.BoolVar(&s.isAsked, "graph", false, "read FILE as a graph, which its format or a flag below may say too")
	s.graphInput.declare(s.own, threads)
	flags.AddFlagSet(s.own)
}

// applies reports whether a file is to be read as a graph.
func (s *statsOfGraph) applies(path string) bool {
	applies := s.isAsked
	s.flags.Visit(func(given *pflag.Flag) {
		own := s.own.Lookup(given.Name)
		if applies = applies || own == given; own != nil && own != given {
			copyValue(own.Value, given.Value)
		}
	})
	named := format.Named(cmp.Or(string(s.source.Format), string(graphio.ByExtension(path))))
	return applies || named != nil && named.Reads&sniff.Sets == 0
}

// A firstEdges is a sink that remembers the first few edges.
type firstEdges struct {
	graph.Builder
	edges [][3]string
}

func (f *firstEdges) Edge(source, label, target []byte) error {
	if len(f.edges) < firstRows {
		f.edges = append(f.edges, [3]string{string(source), string(label), string(target)})
	}
	return f.Builder.Edge(source, label, target)
}

func (s *statsOfGraph) figures(ctx context.Context, app *app, files []string, f *figures) error {
	source, err := s.graph(app, files)
	if err != nil {
		return err
	}
	source.Describe = func(reading string) { f.word("read_as", reading) }
	var sink firstEdges
	if err := source.Scan(ctx, &sink); err != nil {
		return err
	}
	g, err := sink.Build(ctx)
	if err != nil {
		return err
	}
	edgeLabels, nodeLabels := map[string]bool{"": true}, map[string]bool{"": true}
	for node := range g.NumNodes() {
		nodeLabels[g.Label(node)] = true
		for label := range g.Edges(node) {
			edgeLabels[label] = true
		}
	}
	f.count("nodes", int64(g.NumNodes()))
	f.count("edges", int64(g.NumEdges()))
	f.count("edge_labels", int64(len(edgeLabels)-1))
	f.count("node_labels", int64(len(nodeLabels)-1))
	var texts, objects []string
	for _, edge := range sink.edges {
		one := figures{style: "json"}
		for i, role := range []string{"source", "label", "target"} {
			one.word(role, edge[i])
		}
		label := ""
		if edge[1] != "" {
			label = message.Excerpt(edge[1])
		}
		texts = append(texts, fmt.Sprintf("%s -%s-> %s", message.Excerpt(edge[0]), label, message.Excerpt(edge[2])))
		objects = append(objects, one.object())
	}
	f.rows("first_edges", texts, objects)
	return nil
}
