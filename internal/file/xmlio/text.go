package xmlio

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"html"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
)

// IsControl reports whether a byte is one that XML cannot hold, even as a reference.
func IsControl(c byte) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' }

// checkText returns how much of a text is good. If more follows, its last character may be cut short.
func checkText(text []byte, goesOn bool) (size int, err error) {
	size, err = input.Check(text)
	if err == nil {
		size = len(text)
	} else if goesOn && !utf8.FullRune(text[size:]) {
		err = nil
	}
	const ones, wordSize = 0x0101010101010101, 8
	for at := 0; at < size; at += wordSize {
		if at+wordSize <= size {
			word := binary.LittleEndian.Uint64(text[at:])
			hasLowByte := (word-' '*ones)&^word&(0x80*ones) != 0
			if !hasLowByte {
				continue
			}
		}
		for i, c := range text[at:min(at+wordSize, size)] {
			if IsControl(c) {
				return at + i, invalid("it has the control character U+%04X", c)
			}
		}
	}
	return size, err
}

// A place is where some text stands. It marks the bytes that are not themselves there.
type place [256]bool

var (
	inSection   = &place{'\r': true}
	inText      = &place{'\r': true, '&': true}
	inAttribute = &place{'\r': true, '&': true, '\n': true, '\t': true, '<': true}
)

func (p *place) firstSpecial(text []byte) int {
	for i, c := range text {
		if p[c] {
			return i
		}
	}
	return len(text)
}

// decode undoes references and line ends.
func (s *Scanner) decode(text []byte, where *place) (decoded []byte, err error) {
	plain := where.firstSpecial(text)
	if plain == len(text) {
		return text, nil
	}
	from, lineEnd := len(s.decoded), byte('\n')
	if where == inAttribute {
		lineEnd = ' '
	}
	for ; plain < len(text) && err == nil; plain = where.firstSpecial(text) {
		s.decoded = append(s.decoded, text[:plain]...)
		special := text[plain]
		text = text[plain+1:]
		switch {
		case special == '&':
			text, err = s.reference(text)
		case special == '<':
			err = invalid("an attribute has a <, or its quote is not closed")
		case special != '\r' || !bytes.HasPrefix(text, []byte("\n")):
			s.decoded = append(s.decoded, lineEnd)
		}
	}
	s.decoded = append(s.decoded, text...)
	return s.decoded[from:], err
}

var predefined = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

// reference decodes what follows an ampersand, and returns the rest.
func (s *Scanner) reference(text []byte) (rest []byte, err error) {
	name, rest, isClosed := bytes.Cut(text, []byte(";"))
	if !isClosed || bytes.ContainsAny(name, " \n") {
		return nil, invalid("an & starts no entity; it is written &amp;")
	}
	if digits, isNumber := bytes.CutPrefix(name, []byte("#")); isNumber {
		base := 10
		if bytes.HasPrefix(digits, []byte("x")) {
			digits, base = digits[1:], 16
		}
		code, err := strconv.ParseUint(string(digits), base, 32)
		if err != nil || code > utf8.MaxRune || code < ' ' && IsControl(byte(code)) {
			return nil, invalid("the entity %s is no character", message.Excerpt(name))
		}
		s.decoded = utf8.AppendRune(s.decoded, rune(code))
		return rest, nil
	}
	for _, entities := range [...]map[string]string{predefined, s.entities, xml.HTMLEntity} {
		if value, isKnown := entities[string(name)]; isKnown {
			s.decoded = append(s.decoded, value...)
			return rest, nil
		}
	}
	return nil, invalid("the entity %s is unknown; entities that are external, or that hold markup or other entities, are not supported", message.Excerpt(name))
}

// mostEntity is the length of an entity's text. As none may use another, a document grows
// by a bounded factor.
const mostEntity = 256

var plainEntity = regexp.MustCompile(`^<!ENTITY\s+([^\s%]+)\s+(?:"((?:[^"<&]|&#\w+;)*)"|'((?:[^'<&]|&#\w+;)*)')\s*>`)

func (s *Scanner) declareEntity(declaration []byte) {
	match := plainEntity.FindSubmatch(declaration)
	if match == nil || len(match[2])+len(match[3]) > mostEntity {
		return
	}
	if s.entities == nil {
		s.entities = map[string]string{}
	}
	s.entities[string(match[1])] = html.UnescapeString(string(match[2]) + string(match[3]))
}
