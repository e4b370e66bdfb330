package graphio

import (
	"bytes"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// isNode reports whether a row is a node and its label, and not an edge.
func isNode(b *column.Batch, row int) bool { return b.Targets.Len == 0 || b.Targets.IsNull(row) }

// goesBothWays reports whether a row's edge stands for its reverse too.
func goesBothWays(layout *sniff.Layout, b *column.Batch, row int) bool {
	return layout.Undirected || row < len(b.Undirected) && b.Undirected[row]
}

// consumers returns what makes each thread's way to a sink. A graph.Builder has its names
// coded on all threads. Any other sink gets the rows one by one.
func consumers(sink graph.Sink, layout *sniff.Layout) func() format.Consumer {
	builder, ok := sink.(*graph.Builder)
	if !ok || layout.NoNodeLabels {
		return func() format.Consumer {
			return format.Consumer{Build: func(*column.Batch) {}, Deliver: (&rowGiver{sink: sink, layout: layout}).give}
		}
	}
	into := (*digraph.Builder)(builder)
	dicts := into.Dicts()
	return func() format.Consumer {
		l := &linker{into: into, dicts: dicts, layout: layout}
		return format.Consumer{Build: l.build, Deliver: l.deliver}
	}
}

type rowGiver struct {
	sink   graph.Sink
	layout *sniff.Layout
	digits [3][20]byte
}

func (g *rowGiver) give(b *column.Batch) error {
	for row := range b.Len {
		if err := g.giveRow(b, row); err != nil {
			b.Fail(row, err)
			break
		}
	}
	return nil
}

func (g *rowGiver) giveRow(b *column.Batch, row int) error {
	var label []byte
	if b.Labels.Len > 0 && (!g.layout.NoNodeLabels || !isNode(b, row)) {
		label = b.Labels.Text(g.digits[0][:], row)
	}
	source := b.Sources.Text(g.digits[1][:], row)
	if isNode(b, row) {
		if err := g.sink.Node(source, label); err != nil {
			return err
		}
		return g.giveAttributes(b, row)
	}
	target := b.Targets.Text(g.digits[2][:], row)
	if err := g.giveEdge(b, row, source, label, target); err != nil || !goesBothWays(g.layout, b, row) {
		return err
	}
	if g.layout.WantsAttributes && bytes.Equal(source, target) { // such a sink keeps repeats
		return nil
	}
	return g.giveEdge(b, row, target, label, source)
}

func (g *rowGiver) giveEdge(b *column.Batch, row int, source, label, target []byte) error {
	if err := g.sink.Edge(source, label, target); err != nil {
		return err
	}
	return g.giveAttributes(b, row)
}

// giveAttributes leaves out an empty cell.
func (g *rowGiver) giveAttributes(b *column.Batch, row int) error {
	if !g.layout.WantsAttributes {
		return nil
	}
	byName := map[string]string{}
	if row < len(b.Attributes) {
		maps.Copy(byName, b.Attributes[row])
	}
	for _, position := range g.layout.Roles.Attributes {
		cells := &b.Columns[position]
		cells.Decode()
		if cells.IsNull(row) {
			continue
		}
		if text := cells.Text(nil, row); len(text) > 0 {
			byName[g.layout.Roles.Used[position].Name] = string(text)
		}
	}
	return g.sink.(graph.AttributeSink).Attributes(byName)
}

// A linker is one thread's means to code batches.
type linker struct {
	layout                   *sniff.Layout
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
			l.edges = append(l.edges, digraph.Link{Source: source, Label: l.dicts.EdgeLabels.CodeBytes(label), Target: targets[row]})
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
