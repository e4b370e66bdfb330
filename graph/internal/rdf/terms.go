// Package rdf parses RDF's terms, and the line formats that are made of them.
package rdf

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// N-Triples is read by the grammar of RDF 1.1. Each term becomes a name in one spelling,
// so that equal terms are one node: escapes are undone where they may be, a language
// tag is in lower case, and the datatype xsd:string is left out.

const xsdString = "^^<http://www.w3.org/2001/XMLSchema#string>"

// The kinds of term, by how each starts, that may stand in each place.
const (
	Subjects   = "<_"
	Predicates = "<"
	Objects    = `<_"`
)

// A Triple is three terms. It keeps its memory from one statement to the next.
type Triple struct{ Subject, Predicate, Object []byte }

// ParseLine reads a line of N-Triples, and reports whether it has a statement. If graph is
// set, the line is of N-Quads, and that gets the name of the statement's graph, or nothing.
func (t *Triple) ParseLine(line []byte, graph *[]byte) (found bool, err error) {
	p := termParser{rest: line}
	p.skipSpace()
	if p.atEnd() {
		return false, nil
	}
	t.Subject = p.term(t.Subject[:0], Subjects, "a subject")
	t.Predicate = p.term(t.Predicate[:0], Predicates, "a predicate")
	t.Object = p.term(t.Object[:0], Objects, "an object")
	if graph != nil {
		*graph = (*graph)[:0]
		if len(p.rest) > 0 && p.rest[0] != '.' {
			*graph = p.term(*graph, Subjects, "a graph's name or a full stop")
		}
	}
	if !p.take(".") {
		p.fail("a full stop")
	}
	p.skipSpace()
	if !p.atEnd() {
		p.fail("the end of the line")
	}
	return p.err == nil, p.err
}

// IsTerm reports whether a name is one term of the given kinds, as the reader spells it.
func IsTerm(name, kinds string) bool {
	p := termParser{rest: []byte(name)}
	return string(p.term(nil, kinds, "")) == name && p.err == nil && utf8.ValidString(name)
}

// A termParser keeps its first error, after which it has no more input.
type termParser struct {
	rest     []byte
	isTurtle bool // line ends and comments are white space
	err      error
	unread   int // bytes, at the error
}

func (p *termParser) fail(expected string) {
	if p.err == nil {
		p.unread = len(p.rest)
		p.err, p.rest = fail.Errorf("expected %s at %s", expected, message.Excerpt(p.rest)), nil
	}
}

func (p *termParser) skipSpace() {
	for len(p.rest) > 0 {
		switch c := p.rest[0]; {
		case c == ' ' || c == '\t' || c == '\r' || c == '\n' && p.isTurtle:
			p.rest = p.rest[1:]
		case c == '#' && p.isTurtle:
			p.rest = p.rest[len(p.rest)-len(bytes.TrimLeftFunc(p.rest, func(r rune) bool { return r != '\n' && r != '\r' })):]
		default:
			return
		}
	}
}

// copyUntil appends the bytes before the first of some that need a closer look.
func (p *termParser) copyUntil(dst []byte, stops *[256]bool) []byte {
	n := 0
	for n < len(p.rest) && !stops[p.rest[n]] {
		n++
	}
	dst, p.rest = append(dst, p.rest[:n]...), p.rest[n:]
	return dst
}

func byteSet(members string) (set [256]bool) {
	for _, c := range []byte(members) {
		set[c] = true
	}
	return set
}

var (
	notInIRI = byteSet("<>\"{}|^`\\ \x00\x01\x02\x03\x04\x05\x06\a\b\t\n" +
		"\v\f\r\x0e\x0f\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f")
	notPlainInString = byteSet("\t\n\r\"'\\")
)

func (p *termParser) atEnd() bool { return len(p.rest) == 0 || p.rest[0] == '#' }

func (p *termParser) take(prefix string) (found bool) {
	p.rest, found = bytes.CutPrefix(p.rest, []byte(prefix))
	return found
}

// term appends a term that starts with one of kinds, and skips the space after it.
func (p *termParser) term(dst []byte, kinds, what string) []byte {
	defer p.skipSpace()
	switch {
	case len(p.rest) == 0 || strings.IndexByte(kinds, p.rest[0]) < 0:
	case p.take("<"):
		return p.iri(dst)
	case p.take(`"`):
		return p.literal(dst)
	case p.take("_:"):
		return p.blankNode(dst)
	}
	p.fail(what)
	return dst
}

func (p *termParser) next() rune {
	r, size := utf8.DecodeRune(p.rest)
	p.rest = p.rest[size:]
	return r
}

// unicodeEscape reads what follows a backslash, if that is \uXXXX or \UXXXXXXXX.
func (p *termParser) unicodeEscape() rune {
	digits := 0
	if p.take("u") {
		digits = 4
	} else if p.take("U") {
		digits = 8
	}
	n, err := strconv.ParseUint(string(p.rest[:min(digits, len(p.rest))]), 16, 31)
	if err != nil || len(p.rest) < digits || !utf8.ValidRune(rune(n)) {
		p.fail("a valid escape")
		return 'x'
	}
	p.rest = p.rest[digits:]
	return rune(n)
}

func forbiddenInIRI(r rune) bool { return r < utf8.RuneSelf && notInIRI[r] }

// iri reads what follows a "<", which must be absolute.
func (p *termParser) iri(dst []byte) []byte {
	start, from := len(dst)+1, p.rest
	dst = p.anyIRI(dst)
	if p.err == nil && !isAbsolute(dst[start:]) {
		p.rest = from
		p.fail("an absolute IRI")
	}
	return dst
}

func isAbsolute(iri []byte) bool {
	for i, c := range iri {
		if !isLetter(c) && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.') {
			return c == ':' && i > 0
		}
	}
	return false
}

func (p *termParser) anyIRI(dst []byte) []byte {
	dst = append(dst, '<')
	for !p.take(">") {
		switch {
		case p.take(`\`):
			if r := p.unicodeEscape(); forbiddenInIRI(r) {
				dst = fmt.Appendf(dst, `\u%04X`, r)
			} else {
				dst = utf8.AppendRune(dst, r)
			}
		case len(p.rest) == 0 || forbiddenInIRI(rune(p.rest[0])):
			p.fail("the rest of an IRI")
			return dst
		default:
			dst = p.copyUntil(dst, &notInIRI)
		}
	}
	return append(dst, '>')
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func isDigit(c byte) bool { return c-'0' <= 9 }

// quoted reads a string up to its closing quote. Only three quotes may hold a line end.
func (p *termParser) quoted(dst []byte, quote string) []byte {
	dst = append(dst, '"')
	for !p.take(quote) {
		if len(p.rest) == 0 || len(quote) == 1 && p.isTurtle && (p.rest[0] == '\n' || p.rest[0] == '\r') {
			p.fail("a closing quote")
			return dst
		}
		if !notPlainInString[p.rest[0]] {
			dst = p.copyUntil(dst, &notPlainInString)
			continue
		}
		r := p.next()
		if r == '\\' {
			if i := bytes.IndexAny([]byte(`tbnrf"'\`), string(p.rest[:min(len(p.rest), 1)])); i >= 0 {
				r, p.rest = rune("\t\b\n\r\f\"'\\"[i]), p.rest[1:]
			} else {
				r = p.unicodeEscape()
			}
		}
		if i := bytes.IndexRune([]byte("\t\n\r\"\\"), r); i >= 0 {
			dst = append(dst, '\\', `tnr"\`[i])
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}

func (p *termParser) literal(dst []byte) []byte {
	dst = p.quoted(dst, `"`)
	p.skipSpace()
	switch {
	case p.take("^^"):
		p.skipSpace()
		return bytes.TrimSuffix(p.term(append(dst, "^^"...), "<", "a datatype"), []byte(xsdString))
	case p.take("@"):
		return p.language(append(dst, '@'))
	}
	return dst
}

func (p *termParser) language(dst []byte) []byte {
	for first := true; ; first, dst = false, append(dst, '-') {
		start := len(dst)
		for ; len(p.rest) > 0 && (isLetter(p.rest[0]) || !first && isDigit(p.rest[0])); p.rest = p.rest[1:] {
			dst = append(dst, p.rest[0]|0x20)
		}
		if len(dst) == start {
			p.fail("a language tag")
		}
		if !p.take("-") {
			return dst
		}
	}
}

// The ranges of the grammar's PN_CHARS_U with the digits, and of what else may follow
// them in a label.
var (
	labelStart = []rune{
		'0', '9', 'A', 'Z', '_', '_', 'a', 'z', 0xc0, 0xd6, 0xd8, 0xf6, 0xf8, 0x2ff, 0x370, 0x37d, 0x37f, 0x1fff,
		0x200c, 0x200d, 0x2070, 0x218f, 0x2c00, 0x2fef, 0x3001, 0xd7ff, 0xf900, 0xfdcf, 0xfdf0, 0xfffd, 0x10000, 0xeffff,
	}
	labelRest = []rune{'-', '.', 0xb7, 0xb7, 0x300, 0x36f, 0x203f, 0x2040}
)

func inRanges(ranges []rune, r rune) bool {
	i, isBound := slices.BinarySearch(ranges, r)
	return isBound || i%2 == 1
}

// nameLength returns the length of the name with which a text starts, or that it goes on with.
func nameLength(text []byte, goesOn bool) (n int) {
	for n < len(text) {
		r, size := utf8.DecodeRune(text[n:])
		if !inRanges(labelStart, r) && (n == 0 && !goesOn || !inRanges(labelRest, r)) {
			break
		}
		n += size
	}
	return len(bytes.TrimRight(text[:n], "."))
}

func (p *termParser) blankNode(dst []byte) []byte {
	label := p.rest[:nameLength(p.rest, false)]
	p.rest = p.rest[len(label):]
	if len(label) == 0 {
		p.fail("the label of a blank node")
	}
	return append(append(dst, "_:"...), label...)
}
