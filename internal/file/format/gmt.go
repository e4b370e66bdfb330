package format

import (
	"bytes"
	"errors"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// GMT has a gene set a line: its name, a description and the genes, with tabs between them.

// looksGMT goes by the descriptions, which are web addresses in the collections of MSigDB.
// Others leave them empty, which baskets might do too.
func looksGMT(l *sniff.Layout, head sniff.Head) bool {
	lines := head.Lines()
	var addresses, placeholders int
	for _, line := range lines {
		switch fields := bytes.SplitN(line, []byte("\t"), 4); {
		case len(fields) < 3:
		case bytes.HasPrefix(fields[1], []byte("http://")) || bytes.HasPrefix(fields[1], []byte("https://")):
			addresses++
		case len(fields[1]) == 0 || bytes.EqualFold(fields[1], []byte("na")):
			placeholders++
		}
	}
	if len(lines) > 1 && addresses+placeholders == len(lines) && !l.SaysDelimited() {
		l.Doubt(message.Of("the second field of each line looks like a description"),
			sniff.Way("a name, that, and then genes", "{Format=gmt}"))
	}
	return false
}

func openGMT(f *File) error {
	f.HasIDs = true
	f.Describe("IDs from the sets' names")
	f.addRecordPass(csv.Dialect{Delimiter: "\t", NoQuotes: true}, f.addGeneSet)
	return f.checkNoColumns()
}

func (f *File) addGeneSet(b *column.Batch, text []byte, fields []column.Span, line int) error {
	switch {
	case filled(fields) == 0:
		f.addBlank(b, line)
		return nil
	case len(fields) < 2:
		return errors.New("a gene set is a name, a description and the genes, with tabs between them")
	}
	b.IDs.AddSpan(fields[0])
	for _, gene := range fields[2:] {
		// Enrichr's files may give a gene a weight.
		name, weight, _ := bytes.Cut(gene.Of(text), []byte(","))
		if bytes.Contains(weight, []byte(".")) && cell.IsNumber(weight) {
			gene.To = gene.From + uint32(len(name))
			b.Note("left out the weights after the genes' commas")
		}
		if gene.Len() > 0 {
			b.Sets.Items.AddSpan(gene)
		}
	}
	b.Sets.EndList()
	b.EndRow(line)
	return nil
}

func writeGMT(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.Flat{Separator: '\t', AfterID: "\tna", Terminal: o.Terminal}, columns)
}
