package cell

import (
	"bytes"
	"errors"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/simd"
)

var (
	errOpenQuote = errors.New("a quote is never closed")
	errEscape    = errors.New("it has an invalid escape")
)

// quoted adds the item whose quote is next. Only one with escapes is copied.
func (p *listParser) quoted() error {
	quote, from := p.text[p.at], p.at+1
	p.scratch = p.scratch[:0]
	for at := from; ; {
		stop := simd.IndexEither(p.text, at, len(p.text), quote, '\\')
		switch {
		case stop == len(p.text) || p.text[stop] == '\\' && stop+1 == len(p.text):
			return errOpenQuote
		case p.text[stop] == quote && at == from:
			p.items.AddSpan(p.span(from, stop))
			p.at = stop + 1
			return nil
		}
		p.scratch = append(p.scratch, p.text[at:stop]...)
		if p.text[stop] == quote {
			p.items.AddText(p.scratch)
			p.at = stop + 1
			return nil
		}
		size, err := p.unescape(p.text[stop+1:])
		if err != nil {
			return err
		}
		at = stop + 1 + size
	}
}

// hexDigits is the number of digits after each letter that gives a character by its code.
var hexDigits = map[byte]int{'x': 2, 'u': 4, 'U': 8}

// unescape adds to the scratch what follows a backslash, and returns its length.
func (p *listParser) unescape(text []byte) (size int, err error) {
	named, digits := bytes.IndexByte([]byte("abfnrtv"), text[0]), hexDigits[text[0]]
	switch {
	case p.verbatim || named < 0 && digits == 0:
		p.scratch = append(p.scratch, text[0])
		return 1, nil
	case named >= 0:
		p.scratch = append(p.scratch, "\a\b\f\n\r\t\v"[named])
		return 1, nil
	}
	size = 1 + digits
	r := hex(text, 1, size)
	if utf16.IsSurrogate(r) && bytes.HasPrefix(text[size:], []byte(`\u`)) {
		const second = len(`\uDC00`)
		r = utf16.DecodeRune(r, hex(text, size+2, size+second))
		if r == utf8.RuneError {
			return 0, errEscape
		}
		size += second
	}
	if !utf8.ValidRune(r) {
		return 0, errEscape
	}
	p.scratch = utf8.AppendRune(p.scratch, r)
	return size, nil
}

// hex returns the number in text[from:to], or -1.
func hex(text []byte, from, to int) rune {
	if to <= len(text) {
		if n, err := strconv.ParseUint(string(text[from:to]), 16, 31); err == nil {
			return rune(n)
		}
	}
	return -1
}
