package graphio

import (
	"bytes"
	"maps"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/file/column"
)

// A giver hands nodes and edges to a sink. Whatever the format, this is where a source's options apply.
type giver struct {
	sink            graph.Sink
	dropsNodeLabels bool
	spellsAsTypes   bool        // a label equals that of a node with one such type
	types           *typeSorter // if types are labels
	hasSeenTypes    bool
}

// attributes are those of a node or an edge, by name.
type attributes = map[string]string

func (g *giver) wantsAttributes() bool {
	_, wants := g.sink.(graph.AttributeSink)
	return wants
}

// SetInitial implements digraph.System.
func (g *giver) SetInitial(name string) {
	if system, ok := g.sink.(digraph.System); ok {
		system.SetInitial(name)
	}
}

// changesLabels tells whether the sink is to get other node labels than those in the file.
func (g *giver) changesLabels() bool {
	return g.dropsNodeLabels || g.spellsAsTypes || g.types != nil
}

func (g *giver) node(name, label []byte, byName attributes) error {
	if g.dropsNodeLabels {
		label = nil
	} else if g.spellsAsTypes {
		label = []byte(digraph.SpellType(label))
	}
	if err := g.sink.Node(name, label); err != nil {
		return err
	}
	return g.describe(byName)
}

func (g *giver) edge(source, label, target []byte, goesBothWays bool, byName attributes) error {
	if g.types != nil && (string(label) == rdf.Type || string(label) == "rdf:type") {
		return g.typeOf(source, target)
	}
	// A sink for attributes keeps repeats, and may keep the map.
	if !goesBothWays || byName != nil && bytes.Equal(source, target) {
		return g.oneWay(source, label, target, byName)
	}
	if err := g.oneWay(source, label, target, maps.Clone(byName)); err != nil {
		return err
	}
	return g.oneWay(target, label, source, byName)
}

func (g *giver) oneWay(source, label, target []byte, byName attributes) error {
	if err := g.sink.Edge(source, label, target); err != nil {
		return err
	}
	return g.describe(byName)
}

// describe gives the attributes, which are nil unless the sink wants some.
func (g *giver) describe(byName attributes) error {
	if byName == nil {
		return nil
	}
	return g.sink.(graph.AttributeSink).Attributes(byName)
}

func (g *giver) typeOf(node, name []byte) error {
	g.hasSeenTypes = true
	if typed, ok := g.sink.(digraph.Typed); ok {
		return typed.Type(node, name)
	}
	return g.types.add(node, name)
}

// A rowGiver gives the rows of batches.
type rowGiver struct {
	*giver
	layout sniffer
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
	if b.Labels.Len > 0 {
		label = b.Labels.Text(g.digits[0][:], row)
	}
	source := b.Sources.Text(g.digits[1][:], row)
	if isNode(b, row) {
		return g.node(source, label, g.attributesOf(b, row))
	}
	target := b.Targets.Text(g.digits[2][:], row)
	return g.edge(source, label, target, goesBothWays(g.layout, b, row), g.attributesOf(b, row))
}

// attributesOf leaves out an empty cell.
func (g *rowGiver) attributesOf(b *column.Batch, row int) attributes {
	if !g.layout.wantsAttributes {
		return nil
	}
	byName := attributes{}
	if row < len(b.Attributes) {
		maps.Copy(byName, b.Attributes[row])
	}
	for _, position := range g.layout.roles.attributes {
		if text := b.Columns[position].Text(nil, row); len(text) > 0 {
			byName[g.layout.Roles.Used[position].Name] = string(text)
		}
	}
	return byName
}

// A packedGiver is the sink of a packed graph.
type packedGiver struct {
	*giver
	isUndirected bool
}

func (g packedGiver) Node(name, label []byte) error { return g.node(name, label, nil) }

func (g packedGiver) Edge(source, label, target []byte) error {
	return g.edge(source, label, target, g.isUndirected, nil)
}

// An attributedGiver is the sink of an attributed one. It holds each item back until its attributes have come.
type attributedGiver struct {
	packedGiver
	source, label, target []byte
	isEdge                bool
}

func (g *attributedGiver) Node(name, label []byte) error {
	g.source, g.label, g.isEdge = bytes.Clone(name), bytes.Clone(label), false
	return nil
}

func (g *attributedGiver) Edge(source, label, target []byte) error {
	g.source, g.label, g.target, g.isEdge = bytes.Clone(source), bytes.Clone(label), bytes.Clone(target), true
	return nil
}

func (g *attributedGiver) Attributes(byName attributes) error {
	if g.isEdge {
		return g.edge(g.source, g.label, g.target, g.isUndirected, byName)
	}
	return g.node(g.source, g.label, byName)
}
