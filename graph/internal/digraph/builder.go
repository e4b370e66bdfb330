package digraph

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Builder collects links whose fields are codes of its dictionaries. The zero value is ready.
type Builder struct {
	dicts   Dicts
	links   [][]Link // in pieces, so that growing copies nothing
	nodes   []Link   // a Source and its Label
	initial *string
}

// Dicts code the names and the labels of one graph, byte for byte.
type Dicts struct{ Names, EdgeLabels, NodeLabels *rel.Dict }

// Dicts returns the dictionaries, which any number of goroutines may then use.
func (b *Builder) Dicts() Dicts {
	if b.dicts.Names == nil {
		b.dicts = Dicts{rel.NewVerbatimDict(), rel.NewVerbatimDict(), rel.NewVerbatimDict()}
	}
	return b.dicts
}

// SetInitial names the node at which a transition system starts.
func (b *Builder) SetInitial(name string) { b.initial = &name }

// The pieces of a list of edges start small, and double.
const firstPiece, pieceDoublings = 16, 14

// AddEdges adds edges.
func (b *Builder) AddEdges(edges ...Link) {
	for len(edges) > 0 {
		if n := len(b.links); n == 0 || len(b.links[n-1]) == cap(b.links[n-1]) {
			b.links = append(b.links, sys.Make[Link](firstPiece << min(n, pieceDoublings))[:0])
		}
		last := &b.links[len(b.links)-1]
		n := min(len(edges), cap(*last)-len(*last))
		*last, edges = append(*last, edges[:n]...), edges[n:]
	}
}

// AddNodes adds each Source as a node, with its Label unless that is empty.
func (b *Builder) AddNodes(nodes ...Link) { b.nodes = append(b.nodes, nodes...) }

func sourceOf(l *Link) *uint32 { return &l.Source }
func labelOf(l *Link) *uint32  { return &l.Label }
func targetOf(l *Link) *uint32 { return &l.Target }

// Build returns the graph, and leaves b empty. It fails if a node has two labels.
func (b *Builder) Build(ctx context.Context) (*Graph, error) {
	if ctx == nil {
		return nil, fail.Nil("context")
	}
	defer func() { *b = Builder{} }()
	var parts Parts
	dicts, nodes := b.Dicts(), [][]Link{b.nodes}
	parts.Names = number(dicts.Names, field{b.links, sourceOf}, field{b.links, targetOf}, field{nodes, sourceOf})
	parts.EdgeLabelNames = number(dicts.EdgeLabels, field{b.links, labelOf})
	count := len(parts.Names.Numbers) + len(parts.Names.Texts)
	if count > rel.MaxRows {
		return nil, fail.Limit("the graph has more than %d nodes", rel.MaxRows)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	parts.Shape = FromLinks(count, func(yield func([]Link)) {
		for _, links := range b.links {
			yield(links)
		}
	})
	if b.initial != nil {
		if initial, ok := parts.Names.Find(*b.initial); ok {
			parts.Initial, parts.HasInitial = uint32(initial), true
		}
	}
	if err := b.labelNodes(&parts); err != nil {
		return nil, err
	}
	return New(parts), ctx.Err()
}

func (b *Builder) labelNodes(parts *Parts) error {
	// The empty label is numbered along with the others.
	blank := []Link{{Label: b.dicts.NodeLabels.Code("")}}
	parts.NodeLabelNames = number(b.dicts.NodeLabels, field{[][]Link{b.nodes, blank}, labelOf})
	none := blank[0].Label
	for _, n := range b.nodes {
		if n.Label == none {
			continue
		}
		if parts.NodeLabels == nil {
			parts.NodeLabels = slices.Repeat([]uint32{none}, parts.Nodes())
		}
		if old := parts.NodeLabels[n.Source]; old != none && old != n.Label {
			labels := &parts.NodeLabelNames
			return fail.Errorf("the node %q has two labels, %q and %q",
				parts.Names.Text(n.Source), labels.Text(old), labels.Text(n.Label))
		}
		parts.NodeLabels[n.Source] = n.Label
	}
	return nil
}
