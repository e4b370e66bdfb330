// Package csv splits delimited text, as people save it, into records and fields.
//
// Unlike encoding/csv, it takes any line end, allows spaces around a quoted field,
// reports blank lines, and works on blocks, so that threads can share a file.
package csv

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
)

// A Dialect says how records are written.
type Dialect struct {
	Delimiter string
	Spaces    bool // any run of spaces and tabs is the delimiter
	NoQuotes  bool // a quote is a character like any other
	Comments  bool // a line that starts with # or % is no record
}

// IsComment reports whether a line is a comment in a dialect that has those.
func IsComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

// A Tokenizer goes through the records of one block after another. A kernel finds the
// bytes that may end a field, so that no other byte is looked at.
type Tokenizer struct {
	// Fields are those of the current record, trimmed of white space. A blank line has one.
	Fields []rel.Span
	Line   int // of the block, from 1, at which the record starts
	Lines  int // that have ended so far
	Err    error

	dialect Dialect
	marks   *simd.ByteSet
	text    []byte
	stops   []uint32 // the offsets of the marks in text
	next    int      // in stops
	at      uint32   // in text: where the next record starts
}

// NewTokenizer returns a Tokenizer for one thread.
func (d Dialect) NewTokenizer() *Tokenizer {
	marks := "\n\r \t"
	if !d.Spaces {
		marks = "\n\r" + d.Delimiter[:1]
	}
	if !d.NoQuotes {
		marks += `"`
	}
	return &Tokenizer{dialect: d, marks: simd.NewByteSet(marks)}
}

// Start begins a block that ends with a line end. Undoing quotes changes the block.
func (t *Tokenizer) Start(block []byte) {
	t.text, t.stops = block, t.marks.Find(t.stops[:0], block, 0, len(block))
	t.next, t.at, t.Lines, t.Err = 0, 0, 0, nil
}

// Next moves to the next record. It returns false at the end of the block, and on an error.
func (t *Tokenizer) Next() bool {
	for t.dialect.Comments && IsComment(t.text[t.at:]) {
		for !isLineEnd(t.text[t.stops[t.next]]) {
			t.next++
		}
		t.endLine(t.next)
	}
	if int(t.at) == len(t.text) {
		return false
	}
	t.Line = t.Lines + 1
	text, stops, fields := t.text, t.stops, t.Fields[:0]
	for from, k := t.at, t.next; ; k++ {
		field := rel.Span{From: from, To: stops[k]}
		if text[field.To] == '"' {
			if !isBlank(field.Of(text)) {
				continue
			}
			field, k = t.quoted(k)
			if t.Err != nil {
				return false
			}
		}
		stop := stops[k]
		if isLineEnd(text[stop]) {
			fields = append(fields, input.TrimSpan(text, field))
			t.Fields = fields
			t.endLine(k)
			return true
		}
		if len(t.dialect.Delimiter) > 1 {
			if !t.isDelimiter(stop) {
				continue
			}
			stop += uint32(len(t.dialect.Delimiter) - 1)
			for stops[k+1] <= stop {
				k++
			}
		}
		if field.From < field.To || !t.dialect.Spaces {
			fields = append(fields, input.TrimSpan(text, field))
		}
		from = stop + 1
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func isBlank(text []byte) bool {
	for _, c := range text {
		if c != ' ' && c != '\t' {
			return false
		}
	}
	return true
}

func (t *Tokenizer) isDelimiter(at uint32) bool {
	return bytes.HasPrefix(t.text[at:], []byte(t.dialect.Delimiter))
}

// mostReturns is how many carriage returns a line feed takes with it. Text that has been
// converted twice has two.
const mostReturns = 7

// endLine passes the line end at stop k: a line feed after any carriage returns, or one
// of those alone.
func (t *Tokenizer) endLine(k int) {
	at, returns := int(t.stops[k]), 0
	for returns < mostReturns && at+returns+1 < len(t.text) && t.text[at+returns] == '\r' {
		returns++
	}
	if t.text[at+returns] != '\n' {
		returns = 0
	}
	t.next, t.at = k+returns+1, uint32(at+returns+1)
	t.Lines++
}

var (
	errOpenQuote  = fail.Damage("a quote is never closed; the file may be truncated")
	errAfterQuote = fail.Errorf("text follows a closing quote; " +
		"a quote inside a quoted field is written \"\", and another separator needs {Delimiter}")
)

// quoted reads the field whose quote is at stop k, and returns it with the stop that ends it.
func (t *Tokenizer) quoted(k int) (field rel.Span, end int) {
	text, stops := t.text, t.stops
	field.From, field.To = stops[k]+1, stops[k]+1
	kept := field.From // the start of what has yet to be moved to field.To
	for k++; k < len(stops); k++ {
		stop := stops[k]
		if text[stop] == '\n' {
			t.Lines++
		}
		if text[stop] != '"' {
			continue
		}
		if kept == field.To {
			field.To = stop
		} else {
			field.To += uint32(copy(text[field.To:], text[kept:stop]))
		}
		if text[stop+1] == '"' { // the second of the two is kept
			kept = stop + 1
			k++
			continue
		}
		after := stops[k+1]
		if !isBlank(text[stop+1:after]) || !isLineEnd(text[after]) && !t.isDelimiter(after) {
			t.Err = errAfterQuote
		}
		return field, k + 1
	}
	t.Err = errOpenQuote
	return field, k
}
