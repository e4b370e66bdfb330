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
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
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
	switch as {
	case TSV, CSV, Arrow, "arrows", Parquet:
		return writeTable(ctx, out, g, as)
	case Aldebaran:
		return writeAldebaran(ctx, out, g)
	case NTriples:
		return writeNTriples(ctx, out, g)
	case DOT:
		return writeDOT(ctx, out, g)
	default:
		return fail.Argument("cannot write a graph as %q", as)
	}
}

// eachEdge calls f with every edge, until f fails.
func eachEdge(ctx context.Context, g *graph.Graph, f func(source int, label string, target int) error) error {
	for u := range g.NumNodes() {
		for label, v := range g.Edges(u) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := f(u, label, v); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeAldebaran(ctx context.Context, out io.Writer, g *graph.Graph) error {
	parts := g.Parts()
	labels := parts.EdgeLabelNames.Texts
	for _, label := range labels {
		if strings.ContainsAny(label, "\r\n") {
			return fail.Errorf("the aut format cannot hold the label %s, which has a line end", message.Excerpt(label))
		}
	}
	blank := "edge"
	for slices.Contains(labels, blank) {
		blank += "_"
	}
	w := bufio.NewWriter(out) // keeps its first error
	fmt.Fprintf(w, "des (%d, %d, %d)\n", parts.Initial, g.NumEdges(), g.NumNodes())
	err := eachEdge(ctx, g, func(u int, label string, v int) error {
		_, err := fmt.Fprintf(w, "(%d, \"%s\", %d)\n", u, cmp.Or(label, blank), v)
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

func writeNTriples(ctx context.Context, out io.Writer, g *graph.Graph) error {
	parts := g.Parts()
	w := bufio.NewWriter(out)
	err := eachEdge(ctx, g, func(u int, label string, v int) error {
		subject := term(g.Name(u), rdf.Subjects, "node")
		predicate := term(label, rdf.Predicates, "label")
		object := term(g.Name(v), nodeKinds(parts, v), "node")
		_, err := fmt.Fprintln(w, subject, predicate, object, ".")
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

func writeDOT(ctx context.Context, out io.Writer, g *graph.Graph) error {
	w := bufio.NewWriter(out) // keeps its first error
	fmt.Fprintln(w, "digraph {")
	for u := range g.NumNodes() {
		fmt.Fprintf(w, "  %d [label=\"%s\"];\n", u, records.ForDOT(strings.TrimSuffix(g.Name(u)+"\n"+g.Label(u), "\n")))
	}
	err := eachEdge(ctx, g, func(u int, label string, v int) error {
		_, err := fmt.Fprintf(w, "  %d -> %d [label=\"%s\"];\n", u, v, records.ForDOT(label))
		return err
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "}")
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

func writeTable(ctx context.Context, out io.Writer, g *graph.Graph, as Format) error {
	parts := g.Parts()
	labelled := len(parts.EdgeLabelNames.Numbers) > 0 ||
		slices.ContainsFunc(parts.EdgeLabelNames.Texts, func(l string) bool { return l != "" })
	node := records.Int
	if len(parts.Names.Texts) > 0 {
		node = records.Text
	}
	columns := []records.Column{{Name: "source", Kind: node}, {Name: "label", Kind: records.Text}, {Name: "target", Kind: node}}
	if !labelled {
		columns = slices.Delete(columns, 1, 2)
	}
	return format.Write(out, format.WriteOptions{Format: as}, columns, func(e records.Encoder) error {
		return eachEdge(ctx, g, func(u int, label string, v int) error {
			records.Put(e, node, []byte(g.Name(u)))
			if labelled {
				e.Text([]byte(label))
			}
			records.Put(e, node, []byte(g.Name(v)))
			return e.End()
		})
	})
}
