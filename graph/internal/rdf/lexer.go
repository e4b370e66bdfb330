package rdf

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
)

// A Lexer reads the words of a query whose terms are those of Turtle, as SPARQL's are. It keeps
// its first error, after which it has no more input.
type Lexer struct {
	t    Turtle
	text string
}

// NewLexer starts on a query.
func NewLexer(text string) *Lexer {
	l := &Lexer{t: *NewTurtle("", 0), text: text}
	l.t.termParser = termParser{rest: []byte(text), isTurtle: true}
	l.t.skipSpace()
	return l
}

// Err returns the first error, with its place.
func (l *Lexer) Err() error {
	if l.t.err == nil {
		return nil
	}
	return fail.InQuery(l.text, len(l.text)-l.t.unread, l.t.err)
}

// Rest returns what has not been read.
func (l *Lexer) Rest() []byte { return l.t.rest }

// Has reports whether the rest starts with one of some bytes.
func (l *Lexer) Has(starts string) bool {
	return len(l.t.rest) > 0 && strings.IndexByte(starts, l.t.rest[0]) >= 0
}

// Mark passes over a punctuation mark, if it is next.
func (l *Lexer) Mark(text string) bool { return l.t.mark(text) }

// Need is Mark for one that must come.
func (l *Lexer) Need(text string) { l.t.need(text, fmt.Sprintf("%q", text)) }

// Keyword passes over a word in any letter case, if it is next and no part of a longer name.
func (l *Lexer) Keyword(word string) bool { return l.t.keyword(word, word != "a") }

// Expected fails, and says what should have come.
func (l *Lexer) Expected(what string) { l.t.fail(what) }

// Refuse fails at what comes next, for a reason.
func (l *Lexer) Refuse(err error) {
	if l.t.err == nil {
		l.t.err = err
		l.t.unread = len(l.t.rest)
		l.t.rest = nil
	}
}

// RefuseKeywords fails if the first word of one of some features is next.
func (l *Lexer) RefuseKeywords(features ...string) {
	for _, feature := range features {
		rest := l.t.rest
		if word, _, _ := strings.Cut(feature, " "); l.Keyword(word) {
			l.t.rest = rest
			l.Refuse(fail.Errorf("not supported: %s", feature))
		}
	}
}

// Prologue reads any declarations of prefixes and of a base.
func (l *Lexer) Prologue() {
	for {
		switch {
		case l.Keyword("prefix"):
			name := l.t.prefix()
			l.t.skipSpace()
			if iri := l.reference(); l.t.err == nil {
				l.t.prefixes[string(name)] = iri[1 : len(iri)-1]
			}
		case l.Keyword("base"):
			l.t.declareBase(false)
		default:
			return
		}
	}
}

// reference reads a name in angle brackets. Without a base it is taken as it is, and may have any
// character but > and a line end, so that it can name a node of any graph.
func (l *Lexer) reference() string {
	t := &l.t
	if !t.take("<") {
		t.fail("an IRI")
		return ""
	}
	var name []byte
	for t.err == nil && !t.take(">") {
		switch {
		case len(t.rest) == 0 || t.rest[0] == '\n':
			t.fail("the end of an IRI")
		case bytes.HasPrefix(t.rest, []byte(`\u`)) || bytes.HasPrefix(t.rest, []byte(`\U`)):
			t.take(`\`)
			name = utf8.AppendRune(name, t.unicodeEscape())
		default:
			name, t.rest = append(name, t.rest[0]), t.rest[1:]
		}
	}
	t.skipSpace()
	if t.base != "" && !isAbsolute(name) {
		name = []byte(resolve(t.base, string(name)))
	}
	return string(AppendAsIRI(nil, name))
}

// IRI reads one, in full or after a prefix.
func (l *Lexer) IRI(what string) string {
	if l.Has("<") {
		return l.reference()
	}
	return string(l.t.at(l.t.named(what)))
}

// Term reads an IRI, a literal or a labelled blank node.
func (l *Lexer) Term(what string) string {
	switch {
	case l.Keyword("true"):
		return `"true"` + xsdPrefix + "boolean>"
	case l.Keyword("false"):
		return `"false"` + xsdPrefix + "boolean>"
	case l.Has(`"'0123456789+-._`):
		return string(l.t.at(l.t.object()))
	}
	return l.IRI(what)
}

// Variable reads one if it is next, and returns it with a question mark.
func (l *Lexer) Variable() string {
	if !l.HasVariable() {
		return ""
	}
	name := l.t.rest[1:]
	name = name[:nameLength(name, false)]
	if end := bytes.IndexAny(name, "-."); end >= 0 {
		name = name[:end]
	}
	l.t.rest = l.t.rest[1+len(name):]
	l.t.skipSpace()
	return "?" + string(name)
}

// HasVariable reports whether a variable is next.
func (l *Lexer) HasVariable() bool {
	if !l.Has("?$") {
		return false
	}
	first, _ := utf8.DecodeRune(l.t.rest[1:])
	return len(l.t.rest) > 1 && inRanges(labelStart, first)
}

// Digits reads those that are next.
func (l *Lexer) Digits() string {
	rest := bytes.TrimLeft(l.t.rest, "0123456789")
	digits := string(l.t.rest[:len(l.t.rest)-len(rest)])
	l.t.rest = rest
	l.t.skipSpace()
	return digits
}
