package packed

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/spill"
)

// A Chooser is a sink that would rather have another take a graph whose file has attributes of its own.
type Chooser interface {
	// ForAttributes is called before anything is given. It returns that other sink, or nil.
	ForAttributes() graph.Sink
}

// An intake stands between a stream and the sink that imports it. An attributed graph goes to
// a collector instead.
type intake struct {
	graph.Stream
	graph.Sink
	Options

	env       disk.Env
	initial   *string
	collector *collector
	isRDF     bool // under LabelsAreTypes: it is RDF, whatever its types are named
}

func (in *intake) Scan(ctx context.Context, sink graph.Sink) error {
	in.Sink = sink
	switch {
	case in.Structure == WithAttributes:
		return in.Stream.Scan(ctx, in.collect())
	case in.LabelsAreTypes:
		const share = 8
		in.isRDF = true
		t := &typeIntake{intake: in, types: spill.NewSorter(ctx, in.env.Dir, in.env.Memory/share)}
		if err := in.Stream.Scan(ctx, t); err != nil {
			return err
		}
		return t.addTypes()
	}
	return in.Stream.Scan(ctx, in)
}

func (in *intake) ForAttributes() graph.Sink {
	if !in.KeepsAttributes {
		return nil
	}
	return in.collect()
}

func (in *intake) collect() graph.Sink {
	in.collector = newCollector(in.env.Memory)
	if in.LabelsAreTypes {
		return typeCollector{in.collector}
	}
	return in.collector
}

// A typeCollector does not let several types be joined into one. A node of an attributed graph has
// only one, so a second is an error.
type typeCollector struct{ *collector }

func (c typeCollector) Type(node, name []byte) error { return c.collector.Node(node, name) }

func (c typeCollector) Node(name, label []byte) error {
	return c.collector.Node(name, []byte(digraph.TypeName(string(label))))
}

func (in *intake) SetInitial(name string) { in.initial = &name }

func (in *intake) Edge(source, label, target []byte) error {
	if in.Structure == OneTree && !in.Chooses {
		label = nil
	}
	return in.Sink.Edge(source, label, target)
}

// A typeIntake makes edges rdf:type of the nodes' labels and types. Those wait until the end, as
// their spelling depends on whether the rest of the graph is RDF.
type typeIntake struct {
	*intake
	types *spill.Sorter // of pairs: a node, and a type
	pair  []byte
}

func (t *typeIntake) see(name []byte, kinds string) {
	t.isRDF = t.isRDF && rdf.IsTerm(string(name), kinds)
}

func (t *typeIntake) Edge(source, label, target []byte) error {
	t.see(source, rdf.Objects)
	t.see(label, rdf.Predicates)
	t.see(target, rdf.Objects)
	return t.intake.Edge(source, label, target)
}

func (t *typeIntake) Node(name, label []byte) error {
	if len(label) == 0 {
		t.see(name, rdf.Objects)
		return t.Sink.Node(name, nil)
	}
	// A packed graph's label may have been made of several types of RDF.
	types := digraph.TypesOf(string(label))
	if slices.ContainsFunc(types, func(name string) bool { return !rdf.IsTerm(name, rdf.Subjects) }) {
		types = []string{digraph.TypeName(string(label))}
	}
	for _, own := range types {
		if err := t.Type(name, []byte(own)); err != nil {
			return err
		}
	}
	return nil
}

func (t *typeIntake) Type(node, name []byte) error {
	t.see(node, rdf.Objects)
	t.pair = spill.AppendPair(t.pair[:0], node, name)
	return t.types.Add(t.pair)
}

func (t *typeIntake) addTypes() error {
	predicate := []byte(rdf.Type)
	if !t.isRDF {
		predicate = []byte(rdf.Plain(rdf.Type))
	}
	return t.types.Each(func(pair []byte) error {
		node, name := spill.SplitPair(pair)
		if t.isRDF && !rdf.IsTerm(string(name), rdf.Objects) {
			name = rdf.AppendAsIRI(nil, name)
		}
		return t.intake.Edge(node, predicate, name)
	})
}
