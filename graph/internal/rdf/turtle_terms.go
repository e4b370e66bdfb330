package rdf

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"
)

// reference reads what follows a "<", and resolves it against the base.
func (t *Turtle) reference() place {
	from := len(t.terms)
	t.terms = t.anyIRI(t.terms)
	if t.err != nil {
		return t.constant("<>")
	}
	switch iri := t.terms[from+1 : len(t.terms)-1]; {
	case bytes.IndexByte(iri, '\\') >= 0: // which only such an escape leaves
		t.fail("an IRI without escapes for what it may not have")
	case !isAbsolute(iri):
		t.terms = append(append(t.terms[:from+1], resolve(t.base, string(iri))...), '>')
	}
	return t.since(from)
}

// named reads an IRI, in full or after a prefix.
func (t *Turtle) named(what string) place {
	if t.take("<") {
		return t.reference()
	}
	start := t.rest
	name := t.prefix()
	namespace, isDeclared := t.prefixes[string(name)]
	if t.err != nil || !isDeclared {
		if t.err == nil {
			what = "a prefix that has been declared"
		}
		if t.err == nil || t.unread == len(start) {
			t.err, t.rest = nil, start
			t.fail(what)
		}
		return place{}
	}
	from := len(t.terms)
	t.terms = append(t.localName(append(append(t.terms, '<'), namespace...)), '>')
	return t.since(from)
}

// prefix reads a name, which may be empty, and its colon.
func (t *Turtle) prefix() (name []byte) {
	n := 0
	if len(t.rest) > 0 && t.rest[0] != '_' && !isDigit(t.rest[0]) {
		n = nameLength(t.rest, false)
	}
	if !bytes.HasPrefix(t.rest[n:], []byte(":")) {
		t.fail("a prefix and a colon")
		return nil
	}
	name, t.rest = t.rest[:n], t.rest[n+1:]
	return name
}

func isHex(c byte) bool { return isDigit(c) || c|0x20-'a' < 6 }

// localName appends what follows a prefix. It may not end with a full stop.
func (t *Turtle) localName(dst []byte) []byte {
	text, start := t.rest, len(dst)
	length := start // without any full stops at the end
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == '\\' && len(text) > 1 && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, text[1]) >= 0:
			dst, size = append(dst, text[1]), 2
		case r == '%' && len(text) > 2 && isHex(text[1]) && isHex(text[2]):
			dst, size = append(dst, text[:3]...), 3
		case r == ':' || inRanges(labelStart, r) || len(dst) > start && inRanges(labelRest, r):
			dst = append(dst, text[:size]...)
		default:
			return dst[:length]
		}
		text = text[size:]
		if r != '.' {
			t.rest, length = text, len(dst)
		}
	}
	return dst[:length]
}

func (t *Turtle) stringLiteral() place {
	from, quote := len(t.terms), string(t.rest[:1])
	if long := strings.Repeat(quote, 3); bytes.HasPrefix(t.rest, []byte(long)) {
		quote = long
	}
	t.take(quote)
	t.terms = t.quoted(t.terms, quote)
	t.skipSpace()
	switch {
	case t.mark("^^"):
		t.terms = append(t.terms, "^^"...)
		t.named("a datatype")
		if t.err == nil {
			t.terms = bytes.TrimSuffix(t.terms, []byte(xsdString))
		}
	case t.take("@"):
		t.terms = t.language(append(t.terms, '@'))
	}
	return t.since(from)
}

var numeral = regexp.MustCompile(`^[-+]?(?:((?:\d+\.\d*|\.?\d+)[eE][-+]?\d+)|(\d*\.\d+)|\d+)`)

func (t *Turtle) number() place {
	const longest = 1 << 12
	match := numeral.FindSubmatch(t.rest[:min(len(t.rest), longest)])
	if match == nil || len(match[0]) == longest {
		t.fail("an object")
		return place{}
	}
	datatype := "integer>"
	if match[1] != nil {
		datatype = "double>"
	} else if match[2] != nil {
		datatype = "decimal>"
	}
	t.rest = t.rest[len(match[0]):]
	t.skipSpace()
	return t.constant(`"` + string(match[0]) + `"` + xsdPrefix + datatype)
}
