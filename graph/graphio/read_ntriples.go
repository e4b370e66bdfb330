package graphio

import (
	"bytes"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

func looksNTriples(_ *sniff.Layout, head sniff.Head) bool {
	line := head.FirstData()
	return (bytes.HasPrefix(line, []byte("<")) || bytes.HasPrefix(line, []byte("_:"))) && bytes.HasSuffix(line, []byte("."))
}

func looksNQuads(l *sniff.Layout, head sniff.Head) bool {
	var graph []byte
	return looksNTriples(l, head) && slices.ContainsFunc(head.Lines(), func(line []byte) bool {
		found, _ := new(rdf.Triple).ParseLine(line, &graph)
		return found && len(graph) > 0
	})
}

func openNTriples(f *format.File) error { return addStatementPass(f, false) }

func openNQuads(f *format.File) error { return addStatementPass(f, true) }

func addStatementPass(f *format.File, hasGraphs bool) error {
	f.AddTextPass(format.TextPass{AllowsNUL: true, NewParser: func() func(format.Block, *column.Batch) {
		var (
			triple rdf.Triple
			graph  *[]byte
		)
		if hasGraphs {
			graph = new([]byte)
		}
		parseLines := format.EachLine(func(b *column.Batch, text []byte, line column.Span, number int) error {
			found, err := triple.ParseLine(line.Of(text), graph)
			if found {
				addEdge(b, triple.Subject, triple.Predicate, triple.Object, number)
			}
			if found && hasGraphs && len(*graph) > 0 {
				b.Note("its named graphs are read as one")
			}
			return err
		})
		return func(block format.Block, b *column.Batch) {
			b.Reset() // it borrows nothing, as terms are spelled anew
			parseLines(block, b)
		}
	}})
	return nil
}

func addEdge(b *column.Batch, source, label, target []byte, line int) {
	b.Sources.AddText(source)
	b.Labels.AddText(label)
	b.Targets.AddText(target)
	b.EndRow(line)
}
