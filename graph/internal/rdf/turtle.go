package rdf

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
)

// Turtle is read by the grammar of RDF 1.1, into the same spellings as N-Triples.

const (
	// Namespace starts the terms of RDF itself.
	Namespace = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	xsdPrefix = "^^<http://www.w3.org/2001/XMLSchema#"
	// Type is the predicate that Turtle writes as "a".
	Type = Namespace + "type>"
)

// Anonymous starts the label that a blank node without one gets. The document's number, a hyphen and the
// node's number follow. A file's own labels that start so are set apart by an underscore.
const Anonymous = "_:anon"

// mostNesting bounds the brackets and the collections within each other.
const mostNesting = 1000

// A Turtle parses one document, a piece at a time.
type Turtle struct {
	termParser
	base     string
	prefixes map[string]string
	document int // its number among the parts of one graph
	blanks   int
	depth    int

	terms   []byte     // of the current statement
	triples [][3]place // which it has given so far
}

// A place is where a term lies in a Turtle's terms.
type place struct{ from, to int }

// NewTurtle starts a document, whose relative IRIs have a base until it declares one.
func NewTurtle(base string, document int) *Turtle {
	return &Turtle{base: base, prefixes: map[string]string{}, document: document}
}

// Parse yields the triples of the whole statements in a text of whole lines. It returns
// the length of those, or the offset of an error.
func (t *Turtle) Parse(text []byte, isLast bool, yield func(*Triple)) (done int, err error) {
	t.termParser = termParser{rest: text, isTurtle: true}
	var triple Triple
	for t.skipSpace(); len(t.rest) > 0; t.skipSpace() {
		done = len(text) - len(t.rest)
		blanks := t.blanks
		t.terms, t.triples, t.depth = t.terms[:0], t.triples[:0], 0
		t.statement()
		switch {
		case t.err != nil && t.unread == 0 && !isLast: // a later piece may end it
			t.blanks = blanks
			return done, nil
		case t.err != nil:
			return min(len(text)-t.unread, len(bytes.TrimSpace(text))), t.err
		}
		for _, places := range t.triples {
			triple = Triple{t.at(places[0]), t.at(places[1]), t.at(places[2])}
			yield(&triple)
		}
	}
	return len(text), nil
}

func (t *Turtle) at(p place) []byte { return t.terms[p.from:p.to] }

// since returns the place of what has been added to the terms, and skips the space after it.
func (t *Turtle) since(from int) place {
	t.skipSpace()
	return place{from, len(t.terms)}
}

func (t *Turtle) constant(term string) place {
	t.terms = append(t.terms, term...)
	return place{len(t.terms) - len(term), len(t.terms)}
}

func (t *Turtle) newBlank() place {
	t.blanks++
	return t.constant(Anonymous + strconv.Itoa(t.document) + "-" + strconv.Itoa(t.blanks))
}

// mark passes over a punctuation mark, if it is next.
func (t *Turtle) mark(text string) bool {
	found := t.take(text)
	t.skipSpace()
	return found
}

func (t *Turtle) need(mark, what string) {
	if !t.mark(mark) {
		t.fail(what)
	}
}

// keyword passes over a word, if it is next and no part of a longer name.
func (t *Turtle) keyword(word string, anyCase bool) bool {
	start := t.rest[:min(len(t.rest), len(word))]
	if string(start) != word && (!anyCase || !bytes.EqualFold(start, []byte(word))) {
		return false
	}
	after := t.rest[len(word):]
	if name := nameLength(after, true); name > 0 || bytes.HasPrefix(after, []byte(":")) {
		return false
	}
	t.rest = after
	t.skipSpace()
	return true
}

func (t *Turtle) statement() {
	switch {
	case t.mark("@prefix"):
		t.declarePrefix(true)
	case t.mark("@base"):
		t.declareBase(true)
	case t.keyword("prefix", true):
		t.declarePrefix(false)
	case t.keyword("base", true):
		t.declareBase(false)
	default:
		t.subjectAndMore()
		t.need(".", "a full stop")
	}
}

// declared reads the IRI with which a directive ends.
func (t *Turtle) declared(hasStop bool) string {
	if !t.take("<") {
		t.fail("an IRI")
		return ""
	}
	iri := t.at(t.reference())
	if hasStop {
		t.need(".", "a full stop")
	}
	return string(iri[1 : len(iri)-1])
}

func (t *Turtle) declarePrefix(hasStop bool) {
	name := t.prefix()
	t.skipSpace()
	if iri := t.declared(hasStop); t.err == nil {
		t.prefixes[string(name)] = iri
	}
}

func (t *Turtle) declareBase(hasStop bool) {
	if iri := t.declared(hasStop); t.err == nil {
		t.base = iri
	}
}

func (t *Turtle) subjectAndMore() {
	if !t.mark("[") {
		t.predicates(t.resource("a subject"))
		return
	}
	isEmpty := bytes.HasPrefix(t.rest, []byte("]"))
	if subject := t.bracket(); isEmpty || !bytes.HasPrefix(t.rest, []byte(".")) {
		t.predicates(subject)
	}
}

func (t *Turtle) predicates(subject place) {
	for more := true; more && t.err == nil; {
		var predicate place
		if t.keyword("a", false) {
			predicate = t.constant(Type)
		} else {
			predicate = t.named("a predicate")
		}
		for more = true; more && t.err == nil; more = t.mark(",") {
			object := t.object()
			t.triples = append(t.triples, [3]place{subject, predicate, object})
		}
		for t.mark(";") {
			more = len(t.rest) == 0 || t.rest[0] != '.' && t.rest[0] != ']'
		}
	}
}

// within runs a step inside a bracket or a collection.
func (t *Turtle) within(step func()) {
	t.depth++
	if t.depth > mostNesting {
		t.fail(fmt.Sprintf("at most %d brackets within each other", mostNesting))
	} else {
		step()
	}
	t.depth--
}

// bracket reads what follows a "[".
func (t *Turtle) bracket() place {
	node := t.newBlank()
	if !t.mark("]") {
		t.within(func() { t.predicates(node) })
		t.need("]", "a closing bracket")
	}
	return node
}

// collection reads what follows a "(".
func (t *Turtle) collection() place {
	end := t.constant(Namespace + "nil>")
	first := t.constant(Namespace + "first>")
	rest := t.constant(Namespace + "rest>")
	head, last := end, end
	for t.err == nil && !t.mark(")") {
		node := t.newBlank()
		if head == end {
			head = node
		} else {
			t.triples = append(t.triples, [3]place{last, rest, node})
		}
		t.within(func() {
			item := t.object()
			t.triples = append(t.triples, [3]place{node, first, item})
		})
		last = node
	}
	if head != end {
		t.triples = append(t.triples, [3]place{last, rest, end})
	}
	return head
}

// resource reads an IRI, a labelled blank node or a collection.
func (t *Turtle) resource(what string) place {
	from := len(t.terms)
	switch {
	case t.mark("("):
		return t.collection()
	case t.take("_:"):
		t.terms = t.blankNode(t.terms)
		if bytes.HasPrefix(t.terms[from:], []byte(Anonymous)) {
			t.terms = slices.Insert(t.terms, from+len(Anonymous), '_')
		}
		return t.since(from)
	}
	return t.named(what)
}

func (t *Turtle) object() place {
	switch {
	case len(t.rest) == 0:
	case t.mark("["):
		return t.bracket()
	case t.rest[0] == '"' || t.rest[0] == '\'':
		return t.stringLiteral()
	case isDigit(t.rest[0]) || t.rest[0] == '+' || t.rest[0] == '-' || t.rest[0] == '.':
		return t.number()
	case t.keyword("true", false):
		return t.constant(`"true"` + xsdPrefix + "boolean>")
	case t.keyword("false", false):
		return t.constant(`"false"` + xsdPrefix + "boolean>")
	}
	return t.resource("an object")
}
