// Package extract turns XML, CSV, JSON and text into a typed, weighted graph, by a short file of rules.
// It is the GraphGen of Álvarez García's thesis.
//
//	rules, err := extract.Open(ctx, "coauthors.yaml")
//	...
//	g, err := graph.Load(ctx, rules)
//
// Load rules make nodes of the parts of files. Derivation rules make nodes of the parts of nodes, with
// an edge to each. Relation rules join the nodes that have an ancestor in common:
//
//	load:
//	  - {type: article, file: papers.xml, tag: article}
//	derive:
//	  - {from: article, to: author, tag: author, shape: graph}
//	relate:
//	  - {from: author, to: author, ancestor: article, edge: coauthor}
//	drop: [article]
//
// The manual's page on extraction has all keys.
package extract

import (
	"context"
	"path/filepath"
	"strconv"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
)

// Rules have been checked, and may be run any number of times. They are a graph.Stream.
type Rules struct {
	// Note, if set, is told of each rule that found nothing.
	Note func(fault.Note)

	path                          string
	types                         []*nodeType
	loads, derivations, relations []*rule
	limits                        format.Limits
}

// Within returns the same stream, whose buffers are in proportion to so many bytes. The calls
// that work within a budget use it.
func (r *Rules) Within(memory int64) graph.Stream {
	if r == nil {
		return r
	}
	limited := *r
	limited.limits = r.limits.Within(memory)
	return &limited
}

// Open reads a file of rules, whose own files are found from its folder. A wrong rule gives a
// fault.InputError with its line, as do rules that would never end.
func Open(ctx context.Context, path string) (*Rules, error) {
	if err := fail.Context(ctx); err != nil {
		return nil, err
	}
	text, err := input.ReadText(ctx, path)
	if err != nil {
		return nil, fail.InFile(path, err)
	}
	r := &Rules{path: path, limits: format.DefaultLimits()}
	if err := r.parse(text, filepath.Dir(path)); err != nil {
		return nil, fail.InFile(path, err)
	}
	return r, nil
}

// Scan runs the rules. A node's label is its type. Its name is TYPE:VALUE if a graph rule makes nodes
// of that type, and otherwise TYPE#N, from 1. A graph.AttributeSink also gets each node's "value"
// and each edge's "weight".
func (r *Rules) Scan(ctx context.Context, sink graph.Sink) error {
	if sink == nil {
		return fail.Nil("sink")
	}
	attributes, _ := sink.(graph.AttributeSink)
	return r.run(ctx, sinkOutput{sink, attributes})
}

// An output takes each node before its edges.
type output interface {
	node(name, label, value []byte) error
	edge(source, label, target []byte, weight int) error
}

type sinkOutput struct {
	graph.Sink
	attributes graph.AttributeSink // or nil
}

func (s sinkOutput) node(name, label, value []byte) error {
	if err := s.Node(name, label); err != nil || s.attributes == nil || len(value) == 0 {
		return err
	}
	return s.attributes.Attributes(map[string]string{"value": string(value)})
}

func (s sinkOutput) edge(source, label, target []byte, weight int) error {
	if err := s.Edge(source, label, target); err != nil || s.attributes == nil {
		return err
	}
	return s.attributes.Attributes(map[string]string{"weight": strconv.Itoa(weight)})
}

func (r *Rules) check(ctx context.Context) error {
	if r == nil || r.loads == nil {
		return fail.Nil("value of the rules")
	}
	return fail.Context(ctx)
}
