package graphio

import (
	"slices"

	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/rel"
)

// isNode reports whether a row is a node and its label, and not an edge.
func isNode(b *column.Batch, row int) bool { return b.Targets.Len == 0 || b.Targets.IsNull(row) }

// goesBothWays reports whether a row's edge stands for its reverse too.
func goesBothWays(layout sniffer, b *column.Batch, row int) bool {
	return layout.Undirected || row < len(b.Undirected) && b.Undirected[row]
}

// A linker is one thread's means to code batches for a graph.Builder, which need not take rows one by one.
type linker struct {
	layout                   sniffer
	into                     *digraph.Builder
	dicts                    digraph.Dicts
	sources, labels, targets column.Coder
	edges, nodes             []digraph.Link
}

func (l *linker) build(b *column.Batch) {
	l.edges, l.nodes = l.edges[:0], l.nodes[:0]
	if b.Err != nil || b.Len == 0 {
		return
	}
	sources := l.sources.Codes(l.dicts.Names, &b.Sources)
	if b.Targets.Len == 0 {
		l.nodes = l.link(l.nodes, sources, sources, l.dicts.NodeLabels, &b.Labels)
		return
	}
	targets := l.targets.Codes(l.dicts.Names, &b.Targets)
	if !slices.Contains(b.Targets.Nulls, true) {
		l.edges = l.link(l.edges, sources, targets, l.dicts.EdgeLabels, &b.Labels)
		for row := 0; row < b.Len && (l.layout.Undirected || row < len(b.Undirected)); row++ {
			l.reverse(b, row, l.edges[row])
		}
		return
	}
	for row, source := range sources {
		if label := b.Labels.Text(nil, row); isNode(b, row) {
			l.nodes = append(l.nodes, digraph.Link{Source: source, Label: l.dicts.NodeLabels.CodeBytes(label)})
		} else {
			l.edges = append(l.edges,
				digraph.Link{Source: source, Label: l.dicts.EdgeLabels.CodeBytes(label), Target: targets[row]})
			l.reverse(b, row, l.edges[len(l.edges)-1])
		}
	}
}

// reverse adds the reverse of a row's edge, if that goes both ways.
func (l *linker) reverse(b *column.Batch, row int, edge digraph.Link) {
	if goesBothWays(l.layout, b, row) {
		l.edges = append(l.edges, digraph.Link{Source: edge.Target, Label: edge.Label, Target: edge.Source})
	}
}

// link appends a link for each row. A label that is absent or NULL is the empty one.
func (l *linker) link(links []digraph.Link, sources, targets []uint32, dict *rel.Dict, labels *column.Vector) []digraph.Link {
	var none uint32
	if labels.Len == 0 || slices.Contains(labels.Nulls, true) {
		none = dict.Code("")
	}
	codes := l.labels.Codes(dict, labels)
	for row, source := range sources {
		label := none
		if row < len(codes) && codes[row] != rel.NullElement {
			label = codes[row]
		}
		links = append(links, digraph.Link{Source: source, Label: label, Target: targets[row]})
	}
	return links
}

func (l *linker) deliver(*column.Batch) error {
	l.into.AddEdges(l.edges...)
	l.into.AddNodes(l.nodes...)
	return nil
}
