// Package csvio reads delimited text as people save it.
//
// Unlike encoding/csv, it takes any line end, allows spaces around a quoted field,
// reports blank lines, and bounds the length of a record.
package csvio

import (
	"bytes"
	"errors"
	"io"
	"unicode"

	"github.com/scjoin/scjoin/internal/file/textio"
)

// A Reader reads records.
type Reader struct {
	Line int64 // at which the last record started

	blocks    textio.Blocks
	delimiter byte
	stops     [256]bool // the bytes that end an unquoted field
	block     []byte
	text      []byte // what is left of block
	lines     int64  // ended so far

	record []byte
	ends   []int
	fields [][]byte
}

// NewReader returns a Reader of UTF-8 text. A record may be maxRecord bytes long.
func NewReader(source io.Reader, delimiter byte, blockSize, maxRecord int) *Reader {
	r := &Reader{blocks: textio.Blocks{Source: source, Size: blockSize, MaxLine: maxRecord}, delimiter: delimiter}
	r.stops[delimiter], r.stops['\r'], r.stops['\n'] = true, true, true
	return r
}

// Next returns the next record's fields, trimmed of white space. They are valid
// until the next call. A blank line is one empty field. After the last comes io.EOF.
func (r *Reader) Next() ([][]byte, error) {
	r.Line, r.record, r.ends = r.lines+1, r.record[:0], r.ends[:0]
	err := r.refill()
	for more := true; more && err == nil; {
		more, err = r.field()
		r.ends = append(r.ends, len(r.record))
	}
	if err == io.EOF {
		return nil, err
	}
	if err == nil {
		_, err = textio.Check(r.record)
	}
	if err != nil {
		return nil, textio.AtLine(r.Line, err)
	}
	r.fields = r.fields[:0]
	from := 0
	for _, to := range r.ends {
		r.fields, from = append(r.fields, Trim(r.record[from:to:to])), to
	}
	return r.fields, nil
}

// Trim removes white space, and the byte-order mark of a file that was appended.
func Trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0]-'!' < 94 && text[n-1]-'!' < 94 {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

func (r *Reader) refill() (err error) {
	if len(r.text) == 0 {
		r.block, err = r.blocks.Next(r.block)
		r.text = r.block
	}
	return err
}

// skipSpaces relies, as all that follows does, on the line end that ends each block.
func (r *Reader) skipSpaces() {
	for (r.text[0] == ' ' || r.text[0] == '\t') && r.text[0] != r.delimiter {
		r.text = r.text[1:]
	}
}

// field reads a field and what ends it, and reports whether another follows.
func (r *Reader) field() (more bool, err error) {
	if r.skipSpaces(); r.text[0] == '"' {
		if err := r.quoted(); err != nil {
			return false, err
		}
		if r.skipSpaces(); !r.stops[r.text[0]] {
			return false, errors.New(`text follows a closing quote; a quote inside a quoted field is written "", and another separator needs --delimiter`)
		}
	} else {
		n := 0
		for !r.stops[r.text[n]] {
			n++
		}
		r.record, r.text = append(r.record, r.text[:n]...), r.text[n:]
	}
	if r.text[0] == r.delimiter {
		r.text = r.text[1:]
		return true, nil
	}
	// One line end: a line feed after any carriage returns, or one of those alone.
	if rest := bytes.TrimLeft(r.text[:min(len(r.text), 8)], "\r"); len(rest) > 0 && rest[0] == '\n' {
		r.text = r.text[min(len(r.text), 8)-len(rest):]
	}
	r.text, r.lines = r.text[1:], r.lines+1
	return false, nil
}

func (r *Reader) quoted() error {
	start := len(r.record)
	for r.text = r.text[1:]; ; {
		n := bytes.IndexByte(r.text, '"')
		if n >= 0 && r.text[n+1] != '"' {
			r.record, r.text = append(r.record, r.text[:n]...), r.text[n+1:]
			r.lines += int64(bytes.Count(r.record[start:], []byte("\n")))
			return nil
		}
		if n >= 0 {
			r.record, r.text = append(r.record, r.text[:n+1]...), r.text[n+2:]
			continue
		}
		r.record, r.text = append(r.record, r.text...), nil
		if len(r.record) > r.blocks.MaxLine {
			return textio.TooLong("record", r.blocks.MaxLine)
		}
		if err := r.refill(); err == io.EOF {
			return errors.New("a quote is never closed; the file may be truncated")
		} else if err != nil {
			return err
		}
	}
}
