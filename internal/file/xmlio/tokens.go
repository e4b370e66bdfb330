package xmlio

import (
	"bytes"
	"io"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// Each function here reads the token with which a text starts, and returns its size.

func invalid(format string, args ...any) error { return fail.Errorf("invalid XML: "+format, args...) }

func (s *Scanner) token(text []byte) (int, error) {
	s.decoded = s.decoded[:0]
	switch {
	case len(text) == 0:
		return 0, errCutShort
	case text[0] != '<':
		return s.characters(text)
	case len(text) == 1:
		return 0, errCutShort
	case text[1] == '/':
		return s.endTag(text)
	case text[1] == '?':
		s.Kind = Other
		return through(text, len("<?"), "?>")
	case text[1] == '!':
		return s.declaration(text)
	}
	return s.startTag(text)
}

// through returns the offset after the first mark from some place on.
func through(text []byte, from int, mark string) (int, error) {
	i := bytes.Index(text[from:], []byte(mark))
	if i < 0 {
		return 0, errCutShort
	}
	return from + i + len(mark), nil
}

func (s *Scanner) characters(text []byte) (size int, err error) {
	size = bytes.IndexByte(text, '<')
	if size < 0 {
		if s.sourceErr != io.EOF {
			return 0, errCutShort
		}
		size = len(text)
	}
	s.Kind = Text
	s.Text, err = s.decode(text[:size], inText)
	return size, err
}

var isNameByte = func() (is [256]bool) {
	for c := range is {
		isLetter := c|0x20 >= 'a' && c|0x20 <= 'z'
		is[c] = isLetter || c >= '0' && c <= '9' || c == '_' || c == ':' || c == '-' || c == '.' || c >= utf8.RuneSelf
	}
	return is
}()

// name reads one at some place. It returns the place of what follows it and any white space, which is in the text.
func name(text []byte, from int) (name []byte, next int, err error) {
	end := from
	for end < len(text) && isNameByte[text[end]] {
		end++
	}
	next = afterSpace(text, end)
	if next == len(text) {
		return nil, 0, errCutShort
	}
	if end == from || text[from] <= '9' { // a digit, a dash or a dot
		return nil, 0, invalid("a name should come at %s", message.Excerpt(text[from:next+1]))
	}
	return text[from:end], next, nil
}

func afterSpace(text []byte, at int) int {
	for at < len(text) && text[at] <= ' ' {
		at++
	}
	return at
}

func (s *Scanner) endTag(text []byte) (at int, err error) {
	if s.Name, at, err = name(text, len("</")); err != nil {
		return 0, err
	}
	if text[at] != '>' {
		return 0, invalid("the end of %s has more than its name", message.Excerpt(s.Name))
	}
	s.Kind = End
	return at + 1, s.closeElement()
}

func (s *Scanner) startTag(text []byte) (at int, err error) {
	s.Kind, s.Attributes = Start, s.Attributes[:0]
	s.Name, at, err = name(text, len("<"))
	for err == nil {
		switch {
		case at < len(text) && text[at] == '>':
			return at + 1, s.openElement()
		case at+1 >= len(text):
			return 0, errCutShort
		case text[at] == '/' && text[at+1] == '>':
			s.isEmpty = true
			return at + len("/>"), s.openElement()
		}
		at, err = s.attribute(text, at)
	}
	return 0, err
}

func (s *Scanner) attribute(text []byte, from int) (next int, err error) {
	key, equals, err := name(text, from)
	if err != nil {
		return 0, err
	}
	quote := afterSpace(text, equals+1)
	if quote == len(text) {
		return 0, errCutShort
	}
	if text[equals] != '=' || text[quote] != '"' && text[quote] != '\'' {
		return 0, invalid("the attribute %s needs = and a value in quotes", message.Excerpt(key))
	}
	size := bytes.IndexByte(text[quote+1:], text[quote])
	if size < 0 {
		return 0, errCutShort
	}
	value, err := s.decode(text[quote+1:quote+1+size], inAttribute)
	s.Attributes = append(s.Attributes, Attribute{key, value})
	return afterSpace(text, quote+size+len(`""`)), err
}

const (
	commentStart, commentEnd = "<!--", "-->"
	sectionStart, sectionEnd = "<![CDATA[", "]]>"
)

func (s *Scanner) declaration(text []byte) (size int, err error) {
	s.Kind = Other
	switch {
	case bytes.HasPrefix(text, []byte(commentStart)):
		return through(text, len(commentStart), commentEnd)
	case bytes.HasPrefix(text, []byte(sectionStart)):
		if size, err = through(text, len(sectionStart), sectionEnd); err != nil {
			return 0, err
		}
		s.Kind = Text
		s.Text, err = s.decode(text[len(sectionStart):size-len(sectionEnd)], inSection)
		return size, err
	}
	return s.documentType(text)
}

// documentType reads a declaration with those inside it, and keeps its entities.
func (s *Scanner) documentType(text []byte) (at int, err error) {
	var starts []int
	for at < len(text) && err == nil {
		switch c := text[at]; {
		case c == '"' || c == '\'':
			at, err = through(text, at+1, string(c))
		case bytes.HasPrefix(text[at:], []byte(commentStart)):
			at, err = through(text, at+len(commentStart), commentEnd)
		case bytes.HasPrefix(text[at:], []byte("<?")):
			at, err = through(text, at+len("<?"), "?>")
		case c == '<':
			starts = append(starts, at)
			at++
		case c == '>':
			at++
			s.declareEntity(text[starts[len(starts)-1]:at])
			starts = starts[:len(starts)-1]
			if len(starts) == 0 {
				return at, nil
			}
		default:
			at++
		}
	}
	return 0, errCutShort
}
