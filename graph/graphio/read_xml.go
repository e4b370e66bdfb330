package graphio

import (
	"bytes"
	"io"

	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/rel"
)

// An XML document is a tree. Each element is a node, numbered from 1 in the document's order
// and labelled with its name, with an edge "child" to each of its children.

// rootOf returns the name of a text's first element without its prefix, if it starts as XML does.
func rootOf(head sniff.Head) string {
	if !bytes.HasPrefix(bytes.TrimSpace(head.Text), []byte("<")) {
		return ""
	}
	s := xml.NewFragment(head.Text)
	for s.Next() == nil {
		if s.Kind == xml.Start {
			return xml.Local(s.Name)
		}
	}
	return ""
}

func isXML(head sniff.Head) bool {
	return bytes.HasPrefix(head.Text, []byte("<?xml")) || bytes.HasPrefix(head.Text, []byte("<!DOCTYPE"))
}

func looksXML(_ *sniff.Layout, head sniff.Head) bool {
	return rootOf(head) != "" && (bytes.Contains(head.Text, []byte("</")) || bytes.Contains(head.Text, []byte("/>")))
}

// otherGraphs are the roots of documents that describe a graph, which is not their own tree.
var otherGraphs = map[string]string{"gexf": "GEXF", "RDF": "RDF/XML", "gxl": "GXL"}

func openXML(f *format.File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	if name := otherGraphs[rootOf(head)]; name != "" && !f.IsGiven {
		return fail.Errorf("not supported: this is %s; {Format=xml} would read the tree of its elements", name)
	}
	f.Describe("a node for each element, with an edge to each child")
	var (
		elements uint32
		open     []uint32
	)
	addXMLPass(f, func(b *column.Batch, token *xml.Scanner, line int) error {
		switch token.Kind {
		case xml.Start:
			elements++
			if elements > rel.MaxRows {
				return fail.Limit("there are more than %d elements", rel.MaxRows)
			}
			b.Sources.Form, b.Targets.Form = column.Smalls, column.Smalls
			b.Sources.AddSmall(elements)
			b.Labels.AddString(token.Name)
			b.Targets.AddNull()
			b.EndRow(line)
			if len(open) > 0 {
				b.Sources.AddSmall(open[len(open)-1])
				b.Labels.AddString("child")
				b.Targets.AddSmall(elements)
				b.EndRow(line)
			}
			open = append(open, elements)
		case xml.End:
			open = open[:len(open)-1]
		}
		return nil
	})
	return nil
}

// addXMLPass adds a pass that gives each token, with its line in the batch, to a function.
func addXMLPass(f *format.File, add func(b *column.Batch, token *xml.Scanner, line int) error) {
	s := xml.NewScanner(f.Input(), f.Limits().Record)
	ended := false
	f.AddSerialPass(func(b *column.Batch) error {
		if ended {
			return io.EOF
		}
		first := s.Line()
		for !ended && b.Len < f.Limits().Window && b.Sources.Size()+b.Labels.Size()+b.Targets.Size() < 4*f.Limits().Block {
			err := s.Next()
			b.Extent = s.Line() - first
			line := 1 + int(b.Extent)
			if err == nil {
				err = add(b, s, line)
			}
			ended = err != nil
			if ended && err != io.EOF {
				b.FailAt(line, err)
			}
		}
		b.Fraction = f.Input().Fraction()
		return nil
	})
}
