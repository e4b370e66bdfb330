// Package xmlio scans well-formed XML as a stream, without allocating for each token as encoding/xml
// does. It opens no other file, and expands only entities of plain text.
package xmlio

import (
	"bytes"
	"errors"
	"io"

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

// usualBlockSize is how much is read at a time.
const usualBlockSize = 256 << 10

// A Scanner is at one token. Its fields are valid until the next.
type Scanner struct {
	Kind       Kind
	Raw        []byte      // the token as it is written
	Name       []byte      // of an element, with its prefix
	Attributes []Attribute // of a Start
	Text       []byte      // decoded

	source           io.Reader
	sourceErr        error // what follows the buffer
	limit, blockSize int
	buf              []byte
	at               int // in buf: the next token
	checked          int // in buf: the end of what is known to be text
	counted          int // in buf: the end of the lines that have been counted
	lines            int64

	names      []byte // of the open elements
	nameStarts []int
	isEmpty    bool // the Start is its own End
	hasRoot    bool
	isFragment bool
	entities   map[string]string
	decoded    []byte
}

// An Attribute has its value decoded.
type Attribute struct{ Name, Value []byte }

// NewScanner starts on a document in UTF-8, whose tokens have at most limit bytes.
func NewScanner(source io.Reader, limit int) *Scanner {
	return &Scanner{blockSize: usualBlockSize, source: source, limit: limit}
}

// StartFragment starts again, on a text that may have any number of elements at its top.
func (s *Scanner) StartFragment(text []byte) {
	*s = Scanner{buf: text, checked: len(text), sourceErr: io.EOF, isFragment: true, names: s.names[:0], nameStarts: s.nameStarts[:0]}
}

// Depth returns the number of open elements.
func (s *Scanner) Depth() int { return len(s.nameStarts) }

// Line returns the line on which the token ends, or on which a faulty one starts.
func (s *Scanner) Line() int64 {
	s.lines += int64(bytes.Count(s.buf[s.counted:s.at], []byte("\n")))
	s.counted = s.at
	return s.lines + 1
}

// Attribute returns the value of the first attribute with a name, whatever its prefix.
func (s *Scanner) Attribute(name string) string {
	for _, a := range s.Attributes {
		if string(Local(a.Name)) == name {
			return string(a.Value)
		}
	}
	return ""
}

// Local returns a name without its prefix.
func Local(name []byte) []byte { return name[bytes.IndexByte(name, ':')+1:] }

var (
	errCutShort  = errors.New("the token goes on after the buffer")
	errTruncated = fail.Damage("the XML is truncated: it ends part-way")
	errNoRoot    = fail.Damage("it has no element: it is truncated, or is not XML")
)

// Next moves to the next token. After the last it returns io.EOF.
func (s *Scanner) Next() error {
	if s.isEmpty {
		s.Kind, s.Raw, s.isEmpty = End, nil, false
		return s.closeElement()
	}
	for {
		rest := s.buf[s.at:s.checked]
		size, err := s.token(rest)
		if err == nil {
			s.Raw = rest[:size]
			s.at += size
			return nil
		}
		if err != errCutShort {
			return err
		}
		if s.sourceErr != nil {
			return s.lastError()
		}
		s.fill()
	}
}

func (s *Scanner) lastError() error {
	isWhole := s.at == s.checked && s.Depth() == 0
	s.at = s.checked
	switch {
	case s.sourceErr != io.EOF:
		return s.sourceErr
	case !isWhole:
		return errTruncated
	case !s.hasRoot && !s.isFragment:
		return errNoRoot
	}
	return io.EOF
}

// fill reads on. It at least doubles what there is of a token, which is then scanned again.
func (s *Scanner) fill() {
	s.Line()
	kept := copy(s.buf, s.buf[s.at:])
	s.checked -= s.at
	s.buf, s.at, s.counted = s.buf[:kept], 0, 0
	if kept > s.limit {
		s.sourceErr = input.TooLong("record", s.limit)
		return
	}
	if size := kept + max(kept, s.blockSize); cap(s.buf) < size {
		s.buf = append(make([]byte, 0, size+s.blockSize), s.buf...)
	}
	for len(s.buf) < cap(s.buf) && s.sourceErr == nil {
		var n int
		n, s.sourceErr = s.source.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf = s.buf[:len(s.buf)+n]
	}
	size, err := checkText(s.buf[s.checked:], s.sourceErr == nil)
	s.checked += size
	if err != nil {
		s.sourceErr = err
	}
}

func (s *Scanner) openElement() error {
	switch {
	case s.Depth() == 0 && s.hasRoot && !s.isFragment:
		return errors.New("a second element follows the document's root")
	case s.Depth() == MostDepth:
		return fail.Errorf("the elements nest more than %d deep", MostDepth)
	}
	s.hasRoot = true
	s.nameStarts = append(s.nameStarts, len(s.names))
	s.names = append(s.names, s.Name...)
	return nil
}

func (s *Scanner) closeElement() error {
	last := s.Depth() - 1
	if last < 0 || !bytes.Equal(s.names[s.nameStarts[last]:], s.Name) {
		return fail.Errorf("the end of %s has no start", message.Excerpt(s.Name))
	}
	s.names = s.names[:s.nameStarts[last]]
	s.nameStarts = s.nameStarts[:last]
	return nil
}
