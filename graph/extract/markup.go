package extract

import (
	"bytes"
	"io"

	"github.com/scjoin/scjoin/graph/internal/xml"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
)

// An excerpt is an element with all that is in it. It is scanned once, whatever the number of rules.
type excerpt struct {
	elements   []element // in order
	attributes []pair
	open       []int
	raw, text  []byte // as it is written; without markup
	names      []byte // and the attributes' values
}

type span struct{ from, to int }

func (s span) of(text []byte) []byte { return text[s.from:s.to] }

type pair struct{ name, value span }

type element struct {
	name, raw, text, attributes span
	end                         int // of its descendants
}

func (e *excerpt) keep(text string) span {
	e.names = append(e.names, text...)
	return span{len(e.names) - len(text), len(e.names)}
}

// read takes the element at whose start a scanner is.
func (e *excerpt) read(s *xml.Scanner, limit int) error {
	*e = excerpt{e.elements[:0], e.attributes[:0], e.open[:0], e.raw[:0], e.text[:0], e.names[:0]}
	for {
		e.add(s)
		if len(e.open) == 0 {
			return nil
		}
		if len(e.raw)+len(e.text) > limit {
			return input.TooLong("record", limit)
		}
		if err := s.Next(); err != nil {
			return err
		}
	}
}

func (e *excerpt) add(s *xml.Scanner) {
	e.raw = append(e.raw, s.Raw...)
	switch s.Kind {
	case xml.Start:
		first := len(e.attributes)
		for _, a := range s.Attributes {
			e.attributes = append(e.attributes, pair{e.keep(xml.Prefixed(a.Name)), e.keep(a.Value)})
		}
		e.open = append(e.open, len(e.elements))
		e.elements = append(e.elements, element{
			name: e.keep(s.Name), attributes: span{first, len(e.attributes)},
			raw: span{from: len(e.raw) - len(s.Raw)}, text: span{from: len(e.text)},
		})
	case xml.Text:
		e.text = append(e.text, s.Text...)
	case xml.End:
		ended := &e.elements[e.open[len(e.open)-1]]
		ended.raw.to = len(e.raw)
		ended.text.to = len(e.text)
		ended.end = len(e.elements)
		e.open = e.open[:len(e.open)-1]
	}
}

// attribute returns the value of an element's first attribute with a name, or nil.
func (e *excerpt) attribute(of *element, name string) []byte {
	for _, a := range e.attributes[of.attributes.from:of.attributes.to] {
		if string(a.name.of(e.names)) == name {
			return a.value.of(e.names)
		}
	}
	return nil
}

func (x *extractor) visitElement(e *excerpt, i int, visit visitor) error {
	visited := &e.elements[i]
	v := value{text: visited.raw.of(e.raw), excerpt: e, element: i, keepsTag: x.keepsTag}
	if !x.keepsTag {
		v.text = bytes.TrimSpace(visited.text.of(e.text))
		v.isRecord = visited.end > i+1
	}
	return visit(v)
}

// inMarkup looks in a node's element, or else in its text.
func (x *extractor) inMarkup(v *value, visit visitor) error {
	e := v.excerpt
	if e == nil {
		return x.inStream(xml.NewFragment(v.text), input.MaxLine, visit)
	}
	i, end := v.element, e.elements[v.element].end
	switch {
	case x.tag == "":
		end = i + 1
	case x.kind == tag && !v.keepsTag:
		i++
	}
	for i < end {
		candidate, next := &e.elements[i], i+1
		var err error
		switch {
		case x.tag != "" && string(candidate.name.of(e.names)) != x.tag:
		case x.kind == tag:
			err = x.visitElement(e, i, visit)
			next = candidate.end
		default:
			err = visit.takeText(e.attribute(candidate, x.attribute))
		}
		if err != nil {
			return err
		}
		i = next
	}
	return nil
}

func (x *extractor) inStream(s *xml.Scanner, limit int, visit visitor) error {
	var e excerpt
	for {
		err := s.Next()
		if err == io.EOF {
			return nil
		}
		if err == nil && s.Kind == xml.Start && (x.tag == "" || s.Name == x.tag) {
			err = x.atStart(s, &e, limit, visit)
		}
		if err != nil {
			return fail.AtLine(s.Line(), err)
		}
	}
}

func (x *extractor) atStart(s *xml.Scanner, e *excerpt, limit int, visit visitor) error {
	if x.kind == tag {
		if err := e.read(s, limit); err != nil {
			return err
		}
		return x.visitElement(e, 0, visit)
	}
	for _, a := range s.Attributes {
		if xml.Prefixed(a.Name) == x.attribute {
			return visit.takeText([]byte(a.Value))
		}
	}
	return nil
}
