package setio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin/internal/file/textio"
)

// jsonRows finds the rows in JSON text, one at a time. They are the items of one
// array, the members of one object, or a sequence of values as in JSON Lines.
type jsonRows struct {
	decoder  *jsontext.Decoder
	source   *boundedReader
	enclosed bool // in an array or an object
	keyed    bool // in an object

	line   int64 // at which the decoder stands
	begun  bool
	blanks int // to yield before the next value
	peeked bool
	key    []byte
}

// A jsonRow is valid until the next. Its value is nil for a blank line.
type jsonRow struct {
	key   []byte
	value jsontext.Value
	line  int64
}

// boundedReader keeps one endless value from taking all memory.
type boundedReader struct {
	io.Reader
	left, limit int
}

func (b *boundedReader) Read(p []byte) (int, error) {
	if b.left < 0 {
		return 0, textio.TooLong("record", b.limit)
	}
	n, err := b.Reader.Read(p[:min(len(p), b.left+1)])
	b.left -= n
	return n, err
}

func headDecoder(head []byte) *jsontext.Decoder {
	return jsontext.NewDecoder(bytes.NewBuffer(head), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// looksLikeJSON reports whether text starts with an array or an object, and the
// first tokens are all JSON's.
func looksLikeJSON(head []byte) bool {
	d := headDecoder(head)
	if kind := d.PeekKind(); kind != '[' && kind != '{' {
		return false
	}
	for range 200 {
		if _, err := d.ReadToken(); err != nil {
			return err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
	return true
}

// holdsRows reports whether the text is one array or object of rows, rather than a
// row itself.
func holdsRows(head []byte) bool {
	d := headDecoder(head)
	outer, err := d.ReadToken()
	if err != nil || outer.Kind() != '[' && outer.Kind() != '{' {
		return false
	}
	isObject := outer.Kind() == '{'
	for d.PeekKind() != ']' && d.PeekKind() != '}' && err == nil {
		if isObject {
			_ = d.SkipValue() // the name; an error shows again below
		}
		if kind := d.PeekKind(); kind == '"' || kind == '0' || kind == 't' || kind == 'f' {
			return false
		}
		err = d.SkipValue()
	}
	_, _ = d.ReadToken()
	return err != nil || d.PeekKind() == 0 // the head ends within it, or nothing follows it
}

func (l *loader) openJSON() (*jsonRows, error) {
	head, _, err := l.in.Head()
	if err != nil {
		return nil, err
	}
	r := &jsonRows{source: &boundedReader{l.in, l.line, l.line}, line: l.skipped + 1}
	r.keyed = headDecoder(head).PeekKind() == '{'
	// One object with the column that a flag names is a record.
	start := bytes.Join(bytes.Fields(head[:min(len(head), 256)]), nil)
	named := r.keyed && l.SetCol != "" && !bytes.Contains(start, []byte(`":{`))
	if r.enclosed = (l.Format == JSON || bytes.HasPrefix(start, []byte("[{"))) && !named && holdsRows(head); !r.enclosed {
		r.keyed, l.Format = false, JSONLines
	}
	// The check for repeated names would remember every key of an object of rows.
	r.decoder = jsontext.NewDecoder(r.source, jsontext.AllowDuplicateNames(r.keyed))
	if r.enclosed {
		r.peek()
		_, err = r.decoder.ReadToken()
	}
	return r, r.explain(err)
}

var newline = []byte("\n")

// peek returns the kind of the next token, and moves line to it. It also returns
// how many lines ended on the way.
func (r *jsonRows) peek() (kind jsontext.Kind, ended int) {
	r.source.left = r.source.limit
	kind = r.decoder.PeekKind()
	gap := r.decoder.UnreadBuffer()
	gap = gap[:len(gap)-len(bytes.TrimLeft(gap, " \t\r\n,:"))]
	ended = bytes.Count(gap, newline)
	r.line += int64(ended)
	return kind, ended
}

func (r *jsonRows) next() (row jsonRow, err error) {
	if !r.peeked {
		kind, ended := r.peek()
		if r.enclosed && (kind == ']' || kind == '}') {
			return row, r.finish()
		}
		if !r.enclosed {
			if r.blanks = ended; r.begun {
				r.blanks-- // one only ends the last row's line
			}
		}
		r.begun, r.peeked = true, true
	}
	if row.line = r.line; r.blanks > 0 {
		r.blanks--
		return row, nil
	}
	if r.peeked = false; r.keyed {
		name, err := r.decoder.ReadValue()
		if err != nil {
			return row, r.explain(err)
		}
		r.key = append(r.key[:0], unquote(nil, name)...)
		row.key = r.key
		r.peek()
	}
	if row.value, err = r.decoder.ReadValue(); err != nil {
		return row, r.explain(err)
	}
	r.line += int64(bytes.Count(row.value, newline))
	return row, nil
}

// finish reads the bracket that closes the rows, after which the text must end.
func (r *jsonRows) finish() error {
	if _, err := r.decoder.ReadToken(); err != nil {
		return r.explain(err)
	}
	r.peek()
	_, err := r.decoder.ReadToken()
	if err == nil {
		return textio.AtLine(r.line, errors.New("more follows the end of the JSON value; if each line is a row, use --format jsonl"))
	}
	return r.explain(err)
}

// explain gives a syntax error its line, and a plain cause where there is one.
func (r *jsonRows) explain(err error) error {
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	if !ok {
		if err != nil && err != io.EOF {
			err = textio.AtLine(r.line, cmp.Or(errors.Unwrap(err), err))
		}
		return err
	}
	unread := r.decoder.UnreadBuffer()
	at := min(max(int(syntax.ByteOffset-r.decoder.InputOffset()), 0), len(unread))
	line := r.line + int64(bytes.Count(bytes.TrimLeft(unread[:at], " \t\r\n,:"), newline))
	if i, err := textio.Check(unread[at:min(len(unread), at+4)]); err != nil && i == 0 {
		return textio.AtLine(line, err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return textio.AtLine(line, errors.New("the JSON is truncated: it ends part-way"))
	}
	return textio.AtLine(line, fmt.Errorf("invalid JSON: %w", syntax.Err))
}
