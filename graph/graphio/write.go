package graphio

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/file/rdf"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// Write writes a graph in any format but Edges. Only DOT has the nodes' labels, and only
// it and Aldebaran have the nodes without edges. Aldebaran numbers the nodes, keeps labels
// byte for byte, and gives edges without one the label "edge", or one like it that is free. N-Triples
// makes a name or a label that is not an RDF term into an IRI under urn:scjoin:.
func Write(ctx context.Context, out io.Writer, g *graph.Graph, as Format) error {
	if g == nil || out == nil {
		return fail.Nil("graph or the output")
	}
	if err := fail.Context(ctx); err != nil {
		return err
	}
	parts := (*digraph.Graph)(g).Parts()
	eachEdge := func(f func(source int, label string, target int) error) error {
		for u := range g.NumNodes() {
			for label, v := range g.Edges(u) {
				if err := cmp.Or(ctx.Err(), f(u, label, v)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	w := bufio.NewWriter(out) // keeps its first error for Flush
	var line func(source int, label string, target int)
	switch as {
	case TSV, CSV, Arrow, "arrows", Parquet:
		labelled := len(parts.EdgeLabelNames.Numbers) > 0 || slices.ContainsFunc(parts.EdgeLabelNames.Texts, func(l string) bool { return l != "" })
		return writeTable(out, g, as, labelled, eachEdge)
	case Aldebaran:
		if i := slices.IndexFunc(parts.EdgeLabelNames.Texts, func(l string) bool { return strings.ContainsAny(l, "\r\n") }); i >= 0 {
			return fmt.Errorf("the aut format cannot hold the label %s, which has a line end", message.Excerpt(parts.EdgeLabelNames.Texts[i]))
		}
		blank := "edge"
		for slices.Contains(parts.EdgeLabelNames.Texts, blank) {
			blank += "_"
		}
		fmt.Fprintf(w, "des (%d, %d, %d)\n", parts.Initial, g.NumEdges(), g.NumNodes())
		line = func(u int, label string, v int) { fmt.Fprintf(w, "(%d, \"%s\", %d)\n", u, cmp.Or(label, blank), v) }
	case NTriples:
		line = func(u int, label string, v int) {
			fmt.Fprintln(w, term(g.Name(u), rdf.Subjects, "node"), term(label, rdf.Predicates, "label"), term(g.Name(v), nodeKinds(parts, v), "node"), ".")
		}
	case DOT:
		fmt.Fprintln(w, "digraph {")
		for u := range g.NumNodes() {
			fmt.Fprintf(w, "  %d [label=\"%s\"];\n", u, records.ForDOT(strings.TrimSuffix(g.Name(u)+"\n"+g.Label(u), "\n")))
		}
		line = func(u int, label string, v int) {
			fmt.Fprintf(w, "  %d -> %d [label=\"%s\"];\n", u, v, records.ForDOT(label))
		}
	default:
		return fail.Argument("cannot write a graph as %q", as)
	}
	if err := eachEdge(func(u int, label string, v int) error { line(u, label, v); return nil }); err != nil {
		return err
	}
	if as == DOT {
		fmt.Fprintln(w, "}")
	}
	return w.Flush()
}

// nodeKinds returns the kinds of term that a node may be. A literal cannot have edges.
func nodeKinds(parts *digraph.Parts, node int) string {
	if len(parts.Out(uint32(node))) > 0 {
		return rdf.Subjects
	}
	return rdf.Objects
}

func term(name, kinds, role string) string {
	if rdf.IsTerm(name, kinds) {
		return name
	}
	return "<urn:scjoin:" + role + ":" + url.PathEscape(name) + ">"
}

func writeTable(out io.Writer, g *graph.Graph, as Format, labelled bool, eachEdge func(func(int, string, int) error) error) error {
	node := records.Int
	if len((*digraph.Graph)(g).Parts().Names.Texts) > 0 {
		node = records.Text
	}
	columns := []records.Column{{Name: "source", Kind: node}, {Name: "label", Kind: records.Text}, {Name: "target", Kind: node}}
	if !labelled {
		columns = slices.Delete(columns, 1, 2)
	}
	return format.Write(out, format.WriteOptions{Format: string(as)}, columns, func(e records.Encoder) error {
		return eachEdge(func(u int, label string, v int) error {
			records.Put(e, node, []byte(g.Name(u)))
			if labelled {
				e.Text([]byte(label))
			}
			records.Put(e, node, []byte(g.Name(v)))
			return e.End()
		})
	})
}
