package main

import (
	"fmt"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
)

// bisimJob has the flags of that job.
type bisimJob struct {
	// A glob of the files of a graph.
	Graph string `flag:"graph GLOB"`

	// Look N edges deep.
	K int `flag:"k N"`

	// A glob of tables of nodes and their labels.
	NodeLabels string `flag:"node-labels GLOB"`

	Source graphio.Source
}

func (b *bisimJob) source() graphio.Source {
	source := b.Source
	source.Path = b.Graph
	if b.NodeLabels != "" {
		source.NodeLabels = &graphio.Source{Path: b.NodeLabels, Encoding: source.Encoding}
	}
	return source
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
