package format

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/rdf"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

func looksNTriples(_ *sniff.Layout, head sniff.Head) bool {
	line := head.FirstData()
	return (bytes.HasPrefix(line, []byte("<")) || bytes.HasPrefix(line, []byte("_:"))) && bytes.HasSuffix(line, []byte("."))
}

func openNTriples(f *File) error {
	f.addTextPass(textPass{allowsNUL: true, newParser: func() func(block, *column.Batch) {
		var triple rdf.Triple
		parseLines := eachLine(func(b *column.Batch, text []byte, line column.Span, number int) error {
			found, err := triple.ParseLine(line.Of(text))
			if found {
				addEdge(b, triple.Subject, triple.Predicate, triple.Object, number)
			}
			return err
		})
		return func(own block, b *column.Batch) {
			b.Reset() // it borrows nothing, as terms are spelled anew
			parseLines(own, b)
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
