package format

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"maps"
	"regexp"
	"strings"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// An XML document is a tree. Each element is a node, numbered from 1 in the document's order
// and labelled with its name, with an edge "child" to each of its children.

// rootOf returns the name of a text's first element without its prefix, if it starts as XML does.
func rootOf(head sniff.Head) string {
	if !bytes.HasPrefix(bytes.TrimSpace(head.Text), []byte("<")) {
		return ""
	}
	d := xml.NewDecoder(bytes.NewReader(head.Text))
	d.CharsetReader = alreadyDecoded
	for {
		token, err := d.RawToken()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return start.Name.Local
		}
	}
}

func isXML(head sniff.Head) bool {
	return bytes.HasPrefix(head.Text, []byte("<?xml")) || bytes.HasPrefix(head.Text, []byte("<!DOCTYPE"))
}

func looksXML(_ *sniff.Layout, head sniff.Head) bool {
	return rootOf(head) != "" && (bytes.Contains(head.Text, []byte("</")) || bytes.Contains(head.Text, []byte("/>")))
}

// otherGraphs are the roots of documents that describe a graph, which is not their own tree.
var otherGraphs = map[string]string{"gexf": "GEXF", "RDF": "RDF/XML", "gxl": "GXL"}

func openXML(f *File) error {
	head, err := f.head()
	if err != nil {
		return err
	}
	if name := otherGraphs[rootOf(head)]; name != "" && !f.IsGiven {
		return fmt.Errorf("not supported: this is %s; --format xml would read the tree of its elements", name)
	}
	f.Describe("a node for each element, with an edge to each child")
	var (
		elements uint32
		open     []uint32
	)
	f.addXMLPass(func(b *column.Batch, token xml.Token, line int) error {
		switch token := token.(type) {
		case xml.StartElement:
			if elements++; elements > rel.MaxRows {
				return fail.Limit("there are more than %d elements", rel.MaxRows)
			}
			b.Sources.Form, b.Targets.Form = column.Smalls, column.Smalls
			b.Sources.AddSmall(elements)
			b.Labels.AddString(nameOf(token.Name))
			b.Targets.AddNull()
			b.EndRow(line)
			if len(open) > 0 {
				b.Sources.AddSmall(open[len(open)-1])
				b.Labels.AddString("child")
				b.Targets.AddSmall(elements)
				b.EndRow(line)
			}
			open = append(open, elements)
		case xml.EndElement:
			open = open[:len(open)-1]
		}
		return nil
	})
	return nil
}

func nameOf(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

func alreadyDecoded(_ string, r io.Reader) (io.Reader, error) { return r, nil }

// mostXMLDepth is far beyond any real document.
const mostXMLDepth = 10_000

// An xmlReader gives the tokens of a well-formed document. It opens no other file, and
// expands only entities of plain text.
type xmlReader struct {
	*xml.Decoder
	source  *bounded
	open    []xml.Name
	hasRoot bool
}

// bounded keeps one endless token from taking all memory.
type bounded struct {
	in          *input.Input
	left, limit int
}

func (b *bounded) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (b *bounded) ReadByte() (byte, error) {
	if b.left--; b.left < 0 {
		return 0, input.TooLong("record", b.limit)
	}
	return b.in.ReadByte()
}

// mostEntity is the length of an entity's text. As none may use another, a document grows
// by a bounded factor.
const mostEntity = 256

var entity = regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s+(?:"([^"<&]*(?:&#\w+;)*)"|'([^'<&]*(?:&#\w+;)*)')\s*>`)

func (r *xmlReader) next() (xml.Token, error) {
	r.source.left = r.source.limit
	token, err := r.RawToken()
	switch token := token.(type) {
	case xml.Directive:
		for _, match := range entity.FindAllSubmatch(token, -1) {
			if text := string(match[2]) + string(match[3]); len(text) <= mostEntity {
				r.Entity[string(match[1])] = html.UnescapeString(text)
			}
		}
	case xml.StartElement:
		if len(r.open) == 0 && r.hasRoot {
			return nil, errors.New("a second element follows the document's root")
		}
		if len(r.open) == mostXMLDepth {
			return nil, fmt.Errorf("the elements nest more than %d deep", mostXMLDepth)
		}
		r.open, r.hasRoot = append(r.open, token.Name), true
	case xml.EndElement:
		if len(r.open) == 0 || r.open[len(r.open)-1] != token.Name {
			return nil, fmt.Errorf("the end of %s has no start", message.Excerpt(nameOf(token.Name)))
		}
		r.open = r.open[:len(r.open)-1]
	}
	if err == io.EOF && (len(r.open) > 0 || !r.hasRoot) {
		return nil, fail.Damage("the XML is truncated: it ends part-way")
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = errors.New("invalid XML: " + syntax.Msg)
		if strings.Contains(syntax.Msg, "entity") {
			err = fmt.Errorf("%w; entities that are external, or that hold markup or other entities, are not supported", err)
		}
	}
	return token, err
}

// addXMLPass adds a pass that gives each token, with its line in the batch, to a function.
func (f *File) addXMLPass(add func(b *column.Batch, token xml.Token, line int) error) {
	source := &bounded{in: f.in, limit: f.source.Limits.Record}
	r := &xmlReader{Decoder: xml.NewDecoder(source), source: source}
	r.CharsetReader, r.Entity = alreadyDecoded, maps.Clone(xml.HTMLEntity)
	ended := false
	f.addSerialPass(func(b *column.Batch) error {
		if ended {
			return io.EOF
		}
		first, _ := r.InputPos()
		for !ended && b.Len < f.source.Limits.Window && b.Sources.Size()+b.Labels.Size()+b.Targets.Size() < 4*f.source.Limits.Block {
			token, err := r.next()
			line, _ := r.InputPos()
			if b.Extent = int64(line - first); err == nil {
				err = add(b, token, 1+line-first)
			}
			if ended = err != nil; ended && err != io.EOF {
				b.FailAt(1+line-first, err)
			}
		}
		b.Fraction = f.in.Fraction()
		return nil
	})
}
