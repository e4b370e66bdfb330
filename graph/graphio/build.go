package graphio

import (
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// isNode reports whether a row is a node and its label, and not an edge.
func isNode(b *column.Batch, row int) bool { return b.Targets.Len == 0 || b.Targets.IsNull(row) }

// consumers returns what makes each thread's way to a sink. A graph.Builder has its names
// coded on all threads. Any other sink gets the rows one by one.
func consumers(sink graph.Sink) func() format.Consumer {
	builder, ok := sink.(*graph.Builder)
	if !ok {
		return func() format.Consumer {
			return format.Consumer{Build: func(*column.Batch) {}, Deliver: (&rowGiver{sink: sink}).give}
		}
	}
	into := (*digraph.Builder)(builder)
	dicts := into.Dicts()
	return func() format.Consumer {
		l := &linker{into: into, dicts: dicts}
		return format.Consumer{Build: l.build, Deliver: l.deliver}
	}
}

type rowGiver struct {
	sink   graph.Sink
	digits [3][20]byte
}

func (g *rowGiver) give(b *column.Batch) error {
	for row := range b.Len {
		var (
			label []byte
			err   error
		)
		if b.Labels.Len > 0 {
			label = b.Labels.Text(g.digits[0][:], row)
		}
		if source := b.Sources.Text(g.digits[1][:], row); isNode(b, row) {
			err = g.sink.Node(source, label)
		} else {
			err = g.sink.Edge(source, label, b.Targets.Text(g.digits[2][:], row))
		}
		if err != nil {
			b.Fail(row, err)
			break
		}
	}
	return nil
}

// A linker is one thread's means to code batches.
type linker struct {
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
		return
	}
	for row, source := range sources {
		if label := b.Labels.Text(nil, row); isNode(b, row) {
			l.nodes = append(l.nodes, digraph.Link{Source: source, Label: l.dicts.NodeLabels.CodeBytes(label)})
		} else {
			l.edges = append(l.edges, digraph.Link{Source: source, Label: l.dicts.EdgeLabels.CodeBytes(label), Target: targets[row]})
		}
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
