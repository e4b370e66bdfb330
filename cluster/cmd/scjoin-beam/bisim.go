package main

import (
	"flag"
	"fmt"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/cluster"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/setio"
)

type bisimJob struct {
	source     graphio.Source
	nodeLabels string
	k          int
}

func (b *bisimJob) declare(flags *flag.FlagSet, opts *cluster.Options) {
	flags.StringVar(&b.source.Path, "graph", "", "a `GLOB` of the files of a graph")
	b.k = -1
	flags.Func("k", "look `N` edges deep", func(text string) (err error) {
		b.k, err = strconv.Atoi(text)
		return err
	})
	flags.StringVar((*string)(&opts.Direction), "direction", "", "the `WAY` to follow edges: forward (the default), backward or both")
	flags.StringVar(&b.nodeLabels, "node-labels", "", "a `GLOB` of tables of nodes and their labels")
	flags.StringVar(&b.source.SourceCol, "source-col", "", "the `COLUMN` of the edges' sources")
	flags.StringVar(&b.source.LabelCol, "label-col", "", "the `COLUMN` of their labels")
	flags.StringVar(&b.source.TargetCol, "target-col", "", "the `COLUMN` of their targets")
	flags.BoolVar(&b.source.Undirected, "undirected", false, "add the reverse of each edge")
}

// sourceLike returns the graph's source, with the flags that it shares with set files.
func (b *bisimJob) sourceLike(shared setio.Options) graphio.Source {
	s := b.source
	s.Format = graphio.Format(shared.Format)
	s.Delimiter = shared.Delimiter
	s.Encoding = shared.Encoding
	s.SkipLines = shared.SkipLines
	s.Header = shared.Header
	s.NoHeader = shared.NoHeader
	if b.nodeLabels != "" {
		s.NodeLabels = &graphio.Source{Path: b.nodeLabels, Encoding: shared.Encoding}
	}
	return s
}

// stability words the lines of levels and their classes.
func stability(levels string) string {
	words := strings.Fields(levels)
	last := len(words) - 1
	switch {
	case last < 1:
		return ""
	case last > 1 && words[last] == words[last-2]:
		return fmt.Sprintf("%s classes, stable from level %s\n", words[last], words[last-3])
	}
	return fmt.Sprintf("%s classes at level %s; a deeper level may split them\n", words[last], words[last-1])
}
