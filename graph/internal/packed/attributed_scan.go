package packed

import (
	"context"

	"github.com/scjoin/scjoin/graph"
)

// Scan implements graph.Stream. A type is a label.
func (a *Attributed) Scan(ctx context.Context, sink graph.Sink) error {
	name := func(n uint32) []byte { return a.Names.Append(nil, uint64(n)) }
	for node := range a.Nodes.Len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := sink.Node(name(a.NameOf(node)), name(a.Nodes.TypeOf(node))); err != nil {
			return err
		}
		if err := a.giveAttributes(sink, &a.Nodes, node); err != nil {
			return err
		}
	}
	for edge := range a.Edges.Len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		source, target := a.Ends(edge)
		if err := sink.Edge(name(a.NameOf(source)), name(a.Edges.TypeOf(edge)), name(a.NameOf(target))); err != nil {
			return err
		}
		if err := a.giveAttributes(sink, &a.Edges, edge); err != nil {
			return err
		}
	}
	return nil
}

func (a *Attributed) giveAttributes(sink graph.Sink, it *Items, item uint32) error {
	taker, takes := sink.(graph.AttributeSink)
	if !takes {
		return nil
	}
	byName := map[string]string{}
	for _, attribute := range it.Attributes {
		it.Each(attribute, item, item+1, Free, func(_, value uint32) bool {
			byName[string(a.Names.Append(nil, uint64(attribute.Name)))] = string(a.Values.Append(nil, uint64(value)))
			return true
		})
	}
	return taker.Attributes(byName)
}
