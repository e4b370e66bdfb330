package graphio

import (
	"bytes"
	"context"
	"os"

	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
)

// ofNodes are the formats of a table of nodes, and ofGraphs those of a graph.
var (
	ofNodes = format.Tables.With(format.Catalog{
		Formats: []*format.Format{{Name: Edges, Extensions: ".edges", Open: format.OpenDelimited}},
		Refused: map[string]string{
			".yaml .yml .toml":     "graphs in YAML or TOML; export it as a table of edges",
			".json .jsonl .jsonld": "graphs in JSON; export it as a table of edges",
			".dot .gv":             "reading DOT; export it as a table of edges",
			".gml":                 "GML; export it as a table of edges, or as GraphML",
			".trig":                "TriG; convert it to N-Quads",
		},
	})
	ofGraphs = ofNodes.With(format.Catalog{Formats: []*format.Format{
		{Name: MatrixMarket, Extensions: ".mtx", Signature: format.IsMatrixMarket, Open: openMatrixMarket},
		{Name: NQuads, Extensions: ".nq", Looks: looksNQuads, Open: openNQuads},
		{Name: Turtle, Extensions: ".ttl .n3", Looks: looksTurtle, Open: openTurtle},
		{Name: NTriples, Extensions: ".nt", Looks: looksNTriples, Open: openNTriples},
		{Name: Aldebaran, Extensions: ".aut", Looks: looksAldebaran, Open: openAldebaran},
		{Name: GraphML, Extensions: ".graphml", Signature: isGraphML, Open: openGraphML},
		{Name: XML, Extensions: ".xml", Signature: isXML, Looks: looksXML, Open: openXML},
		{Name: Packed, Extensions: ".k2", Magic: isPacked, Open: func(*format.File) error { return nil }}, // it is read in place
		{Name: DOT, Extensions: ".dot .gv"},
	}})
)

// Formats lists those that can be read.
func Formats() []string { return ofGraphs.Readable() }

// IsOnlyForGraphs reports whether a format holds no sets. A list of edges is lines of sets too.
func IsOnlyForGraphs(name Format) bool {
	return name != Edges && ofGraphs.Named(name) != nil && format.Sets.Named(name) == nil
}

func isPacked(head []byte) bool { return bytes.HasPrefix(head, []byte(packed.Magic)) }

// HoldsOnlyGraphs reports whether a file's name, or else its first bytes, say that it is a graph and no sets.
func HoldsOnlyGraphs(ctx context.Context, path string) bool {
	if IsOnlyForGraphs(ByExtension(path)) {
		return true
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a stream can be read only once
		return false
	}
	in, err := input.Open(ctx, path, input.MostHistory)
	if err != nil {
		return false
	}
	defer in.Close()
	head, _, err := in.Head()
	return err == nil && isPacked(head)
}

func openMatrixMarket(f *format.File) error {
	m, err := format.ReadMarket(f)
	if err != nil {
		return err
	}
	f.Describe("an edge from row to column for each entry that is not zero")
	addNumberedNodes(f, 1, m.Height)
	m.AddEntries(func(b *column.Batch, row, col uint32) {
		b.Sources.AddSmall(row)
		b.Targets.AddSmall(col)
	})
	if m.Height != m.Width {
		subjectOf(f).targetPrefix = "column:"
		f.Note("the matrix is not square, so its columns are nodes of their own, named column:1 and so on")
	}
	return nil
}
