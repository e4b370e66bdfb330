package graphio

import (
	"maps"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/rdf"
)

// A typer is a sink that keeps back the edges rdf:type, to make node labels of them.
type typer struct {
	graph.Sink
	types map[string][]string
}

// Edge implements graph.Sink.
func (t *typer) Edge(source, label, target []byte) error {
	if string(label) != rdf.Type && string(label) != "rdf:type" {
		return t.Sink.Edge(source, label, target)
	}
	t.types[string(source)] = append(t.types[string(source)], string(target))
	return nil
}

// finish labels each node with all of its types, in order and with spaces between them.
func (t *typer) finish() error {
	for _, node := range slices.Sorted(maps.Keys(t.types)) {
		types := slices.Compact(slices.Sorted(slices.Values(t.types[node])))
		if err := t.Node([]byte(node), []byte(strings.Join(types, " "))); err != nil {
			return err
		}
	}
	return nil
}
