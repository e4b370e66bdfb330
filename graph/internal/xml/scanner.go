// Package xml scans well-formed XML as a stream, on top of encoding/xml. It keeps each token as it is
// written and each name with its prefix. It opens no other file, and expands only entities of plain text.
package xml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// A Kind is a kind of token.
type Kind int

// The kinds. An empty element has a Start and an End.
const (
	Start Kind = iota
	End
	Text
	Other // a comment, an instruction or a declaration
)

// MostDepth is far beyond any real document.
const MostDepth = 10_000

// A Scanner is at one token. Its fields are valid until the next.
type Scanner struct {
	Kind       Kind
	Raw        []byte     // the token as it is written
	Name       string     // of an element, with its prefix
	Attributes []xml.Attr // of a Start
	Text       []byte     // decoded

	decoder    *xml.Decoder
	source     recorder
	open       []string
	hasRoot    bool
	isFragment bool
}

// A recorder keeps the bytes that have been read since a token began.
type recorder struct {
	input interface {
		io.Reader
		io.ByteReader
	}
	kept     []byte
	limit    int
	hasEnded bool
}

func (r *recorder) Read([]byte) (int, error) { return 0, errors.ErrUnsupported } // the decoder takes single bytes

func (r *recorder) ReadByte() (byte, error) {
	if len(r.kept) > r.limit {
		return 0, input.TooLong("record", r.limit)
	}
	c, err := r.input.ReadByte()
	if r.hasEnded = err == io.EOF; err == nil {
		r.kept = append(r.kept, c)
	}
	return c, err
}

// NewScanner starts on a document whose tokens have at most limit bytes. It follows the encoding that the
// document declares, unless the input's is settled.
func NewScanner(in *input.Input, limit int) *Scanner {
	return newScanner(recorder{input: in, limit: limit}, in.DecodeAsDeclared)
}

// NewFragment starts on a text in UTF-8 that may have any number of elements at its top.
func NewFragment(text []byte) *Scanner {
	s := newScanner(recorder{input: bytes.NewReader(text), limit: len(text)}, func(string) error { return nil })
	s.isFragment = true
	return s
}

func newScanner(source recorder, decode func(encoding string) error) *Scanner {
	s := &Scanner{source: source}
	s.decoder = xml.NewDecoder(&s.source)
	s.decoder.Entity = xml.HTMLEntity
	s.decoder.CharsetReader = func(name string, source io.Reader) (io.Reader, error) { return source, decode(name) }
	return s
}

// Depth returns the number of open elements.
func (s *Scanner) Depth() int { return len(s.open) }

// Line returns the line on which the token ends, or has its fault.
func (s *Scanner) Line() int64 {
	line, _ := s.decoder.InputPos()
	return int64(line)
}

// Attribute returns the value of the first attribute with a name, whatever its prefix.
func (s *Scanner) Attribute(name string) string {
	for _, a := range s.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// Local returns a name without its prefix.
func Local(name string) string { return name[strings.IndexByte(name, ':')+1:] }

// Prefixed returns a name as it is written.
func Prefixed(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// IsControl reports whether a byte is one that XML cannot hold, even as a reference.
func IsControl(c byte) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' }

// Next moves to the next token. After the last it returns io.EOF.
func (s *Scanner) Next() error {
	s.source.kept = append(s.source.kept[:0], s.source.kept[len(s.Raw):]...) // the decoder may be a byte ahead
	start := s.decoder.InputOffset()
	token, err := s.decoder.RawToken()
	s.Kind, s.Raw = Other, s.source.kept[:s.decoder.InputOffset()-start]
	switch token := token.(type) {
	case xml.StartElement:
		return s.openElement(token)
	case xml.EndElement:
		return s.closeElement(token)
	case xml.CharData:
		s.Kind, s.Text = Text, token
	case xml.Directive:
		s.declareEntities(token)
	}
	return s.explain(err)
}

var errTruncated = fail.Damage("the XML is truncated: it ends part-way")

func (s *Scanner) explain(err error) error {
	invalid, isInvalid := errors.AsType[*xml.SyntaxError](err)
	switch {
	case err == io.EOF && s.Depth() > 0, isInvalid && s.source.hasEnded:
		return errTruncated
	case err == io.EOF && !s.hasRoot && !s.isFragment:
		return fail.Damage("it has no element: it is truncated, or is not XML")
	case isInvalid:
		_, notText := input.Check(s.Raw)
		if notText == nil && bytes.HasSuffix(s.Raw, []byte(";")) {
			return fail.Errorf("%s; entities that are external, or that hold markup or other entities, are not supported",
				invalid.Msg)
		}
		return cmp.Or(notText, fail.Errorf("invalid XML: %s", invalid.Msg))
	}
	return err
}

// spaces are what XML makes of white space in an attribute. encoding/xml leaves it as it is.
var spaces = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")

func (s *Scanner) openElement(element xml.StartElement) error {
	switch {
	case s.Depth() == 0 && s.hasRoot && !s.isFragment:
		return errors.New("a second element follows the document's root")
	case s.Depth() == MostDepth:
		return fail.Errorf("the elements nest more than %d deep", MostDepth)
	}
	if slices.ContainsFunc(element.Attr, func(a xml.Attr) bool { return strings.ContainsAny(a.Value, "\n\t") }) {
		again := xml.NewDecoder(strings.NewReader(spaces.Replace(string(s.Raw))))
		again.Entity = s.decoder.Entity
		token, _ := again.RawToken() // it has been read once
		element, _ = token.(xml.StartElement)
	}
	s.Kind, s.Name, s.Attributes = Start, Prefixed(element.Name), element.Attr
	s.open, s.hasRoot = append(s.open, s.Name), true
	return nil
}

func (s *Scanner) closeElement(element xml.EndElement) error {
	s.Kind, s.Name = End, Prefixed(element.Name)
	if s.Depth() == 0 || s.open[s.Depth()-1] != s.Name {
		return fail.Errorf("the end of %s has no start", message.Excerpt(s.Name))
	}
	s.open = s.open[:s.Depth()-1]
	return nil
}

// mostEntity is the length of an entity's text. As none may use another, a document grows by a bounded factor.
const mostEntity = 256

var plainEntity = regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s+(?:"((?:[^"<&]|&#\w+;)*)"|'((?:[^'<&]|&#\w+;)*)')\s*>`)

func (s *Scanner) declareEntities(declaration xml.Directive) {
	for i, match := range plainEntity.FindAllStringSubmatch(string(declaration), -1) {
		if i == 0 {
			s.decoder.Entity = maps.Clone(s.decoder.Entity)
		}
		if text := match[2] + match[3]; len(text) <= mostEntity {
			s.decoder.Entity[match[1]] = html.UnescapeString(text)
		}
	}
}
