package json

import (
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
)

// A lexer reads the tokens of a block. It does plain strings and numbers itself, and leaves
// escapes and the values that nobody wants to the library. After its first error it is at
// the end of the text.
type lexer struct {
	text   []byte
	at     int
	isLast bool // no block follows
	stops  stops

	err   error
	errAt int

	decoder jsontext.Decoder
	buffer  bytes.Buffer
	scratch []byte
}

func (l *lexer) fail(at int, err error) {
	if l.err == nil {
		l.err, l.errAt = err, at
	}
	l.at = len(l.text)
}

var errTruncated = fail.Damage("the JSON is truncated: it ends part-way")

func (l *lexer) expected(what string) {
	rest := bytes.TrimRight(l.text[l.at:], space)
	switch {
	case len(rest) > 0:
		l.fail(l.at, fail.Errorf("invalid JSON: expected %s at %q", what, bytes.Runes(rest[:min(len(rest), 4)])[0]))
	case l.isLast:
		l.fail(len(bytes.TrimRight(l.text, space)), errTruncated)
	default:
		l.fail(l.at, fail.Errorf("invalid JSON: expected %s", what))
	}
}

// peek passes over white space, and returns the next byte, or 0 at the end.
func (l *lexer) peek() byte {
	for ; l.at < len(l.text); l.at++ {
		if c := l.text[l.at]; c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

// take passes over c, if it is next.
func (l *lexer) take(c byte) bool {
	if l.peek() != c {
		return false
	}
	l.at++
	return true
}

// enter passes over an opening bracket, and reports whether an item follows.
func (l *lexer) enter(closer byte) bool {
	l.at++
	return !l.take(closer)
}

// next reports whether another item follows the last. If not, it passes over the bracket.
func (l *lexer) next(closer byte) bool {
	if l.take(',') {
		return true
	}
	if !l.take(closer) {
		l.expected("a comma or " + string(closer))
	}
	return false
}

// quoted reads the string whose quote is next. If it has escapes, its text is in the
// scratch, and not at the span.
func (l *lexer) quoted() (span column.Span, inScratch bool) {
	from := l.at + 1
	if to := l.stops.first(l.text, from); to < len(l.text) && l.text[to] == '"' {
		l.at = to + 1
		return column.Span{From: uint32(from), To: uint32(to)}, false
	}
	l.scratch, _ = jsontext.AppendUnquote(l.scratch[:0], l.anyValue()) // which has checked it
	return span, true
}

// key reads a member's name and its colon. The name is valid until the next string is read.
func (l *lexer) key() (name []byte) {
	if l.peek() != '"' {
		l.expected("a name in quotes")
		return nil
	}
	span, inScratch := l.quoted()
	if !l.take(':') {
		l.expected("a colon")
	}
	if inScratch {
		return l.scratch
	}
	return span.Of(l.text)
}

// word reads a number, true, false or null.
func (l *lexer) word() column.Span {
	from, text := l.at, l.text
	to := from
	for to < len(text) && text[to]-'0' <= 9 {
		to++
	}
	isWhole := to > from && (text[from] != '0' || to == from+1)
	for to < len(text) && (text[to]|0x20-'a' < 26 || text[to]-'0' <= 9 || text[to] == '-' || text[to] == '+' || text[to] == '.') {
		to, isWhole = to+1, false
	}
	if !isWhole && !isOtherWord(text[from:to]) {
		l.anyValue() // for its error
		l.expected("a value")
		return column.Span{}
	}
	l.at = to
	return column.Span{From: uint32(from), To: uint32(to)}
}

// isOtherWord reports whether text is a valid number, true, false or null.
func isOtherWord(text []byte) bool {
	switch string(text) {
	case "true", "false", "null":
		return true
	}
	digits := func() (n int) {
		for n < len(text) && text[n]-'0' <= 9 {
			n++
		}
		text = text[n:]
		return n
	}
	text = bytes.TrimPrefix(text, []byte("-"))
	leadingZero := len(text) > 0 && text[0] == '0'
	if n := digits(); n == 0 || n > 1 && leadingZero {
		return false
	}
	if len(text) > 0 && text[0] == '.' {
		text = text[1:]
		if digits() == 0 {
			return false
		}
	}
	if len(text) > 1 && text[0]|0x20 == 'e' {
		text = text[1:]
		if text[0] == '+' || text[0] == '-' {
			text = text[1:]
		}
		return digits() > 0 && len(text) == 0
	}
	return len(text) == 0
}

// anyValue reads a value of any kind, and returns it as it is written.
func (l *lexer) anyValue() []byte {
	l.buffer = *bytes.NewBuffer(l.text[l.at:])
	l.decoder.Reset(&l.buffer, jsontext.AllowDuplicateNames(true))
	value, err := l.decoder.ReadValue()
	syntax, isSyntax := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case err == nil:
		l.at += int(l.decoder.InputOffset())
	case isSyntax && !errors.Is(err, io.ErrUnexpectedEOF) && !l.endsInString(l.at+int(syntax.ByteOffset)):
		l.fail(min(l.at+int(syntax.ByteOffset), len(l.text)), fail.Errorf("invalid JSON: %w", syntax.Err))
	default:
		l.at = len(l.text)
		l.expected("the rest of a value")
	}
	return value
}

// endsInString reports whether the fault at an offset is only the line feed with which a
// last block ends.
func (l *lexer) endsInString(at int) bool { return l.isLast && at == len(l.text)-1 }

// skip passes over a value.
func (l *lexer) skip() {
	switch l.peek() {
	case '"':
		l.quoted()
	case '[', '{':
		l.anyValue()
	default:
		l.word()
	}
}

// addScalar adds a string, a number or a boolean as text. A number is never rounded.
func (l *lexer) addScalar(v *column.Vector) {
	if l.peek() != '"' {
		v.AddSpan(l.word())
	} else if span, inScratch := l.quoted(); inScratch {
		v.AddText(l.scratch)
	} else {
		v.AddSpan(span)
	}
}

// addStrings adds the string that is next, and those that follow it in its array for as long as they
// are plain. That is the usual content of a large file, so it has a loop of its own.
func (l *lexer) addStrings(v *column.Vector) {
	text, spans, end := l.text, v.Spans, l.at
	from := l.at + 1
	to := l.stops.first(text, from)
	for to+len(`", "`) < len(text) && text[to] == '"' {
		spans, end = append(spans, column.Span{From: uint32(from), To: uint32(to)}), to+1
		next := end + 1
		if text[next] == ' ' {
			next++
		}
		if text[end] != ',' || text[next] != '"' {
			break
		}
		from = next + 1
		var isKnown bool
		if to, isKnown = l.stops.afterQuote(from); !isKnown {
			to = l.stops.first(text, from)
		}
	}
	if end == l.at {
		l.addScalar(v)
		return
	}
	v.Len += len(spans) - len(v.Spans)
	v.Spans, l.at = spans, end
}
