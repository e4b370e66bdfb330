// Package literal parses a list that was written into a table's cell:
//
//	{a,"b c",NULL}        PostgreSQL
//	[a, b c, 'd,e', NULL] DuckDB
//	['a', "b'c", None]    Python, and so pandas; also {'a'}, ('a',) and set()
//	['a' 'b'], [1 2]      NumPy
//	["a", 1, null]        JSON
package literal

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Is reports whether a trimmed cell looks like a list.
func Is(cell []byte) bool {
	_, _, ok := unwrap(cell)
	return ok
}

// unwrap returns what is between a list's brackets, and the opening one.
func unwrap(cell []byte) (inner []byte, open byte, ok bool) {
	if string(cell) == "set()" || string(cell) == "frozenset()" {
		return nil, '{', true
	}
	if rest, found := bytes.CutPrefix(cell, []byte("frozenset(")); found {
		cell = bytes.TrimSuffix(rest, []byte(")"))
	}
	if len(cell) < 2 {
		return nil, 0, false
	}
	open, inner = cell[0], bytes.TrimSpace(cell[1:len(cell)-1])
	switch string([]byte{open, cell[len(cell)-1]}) {
	case "[]", "{}":
		return inner, open, true
	case "()": // a tuple, unlike a remark in parentheses, has quotes or numbers and a comma
		return inner, open, len(inner) == 0 || bytes.IndexByte(inner, ',') > 0 && bytes.IndexByte([]byte(`'"-0123456789`), inner[0]) >= 0
	}
	return nil, 0, false
}

// A Parser keeps its buffers from cell to cell. The zero value is ready.
type Parser struct {
	text  []byte // the items, unescaped
	items []item
	list  [][]byte
}

type item struct {
	end    int
	quoted bool
}

var (
	errNested   = errors.New("it is a list of lists or of objects, which is not supported")
	errElided   = errors.New(`it has "..." where NumPy or pandas left elements out; convert the arrays with .tolist() before saving`)
	numPyScalar = regexp.MustCompile(`\bnp\.\w+\(('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^()]*)\)`)
)

// Parse returns a list's items, with nil for a null one. They are valid until the next call.
func (p *Parser) Parse(cell []byte) ([][]byte, error) {
	inner, open, ok := unwrap(cell)
	if !ok {
		return nil, errors.New("it is not a list in brackets")
	}
	if bytes.HasPrefix(inner, []byte("np.")) {
		inner = numPyScalar.ReplaceAll(inner, []byte("$1"))
	}
	// In braces, an apostrophe is a quote for Python and a letter for PostgreSQL.
	err := p.split(inner, open, true)
	if open == '{' && (err != nil || p.hasWords()) {
		err = p.split(inner, open, false)
	}
	if err != nil {
		return nil, err
	}
	p.list = p.list[:0]
	words, from := p.hasWords(), 0
	for _, it := range p.items {
		text := p.text[from:it.end:it.end]
		switch from = it.end; {
		case it.quoted:
		case string(text) == "..." && !words:
			return nil, errElided
		case string(text) == "NULL", isNull(text) && !words, open == '{' && bytes.EqualFold(text, []byte("null")):
			text = nil
		}
		p.list = append(p.list, text)
	}
	return p.list, nil
}

func isNull(text []byte) bool {
	return string(text) == "null" || string(text) == "None" || string(text) == "nan" || string(text) == "<NA>"
}

// IsNumber reports whether text looks like a number: it has a digit, and nothing but
// digits, signs, points and the e of an exponent.
func IsNumber[T string | []byte](text T) (hasDigit bool) {
	for i := range len(text) {
		if c := text[i]; '0' <= c && c <= '9' {
			hasDigit = true
		} else if strings.IndexByte("+-.e", c) < 0 {
			return false
		}
	}
	return hasDigit
}

// hasWords reports whether some text is not quoted, as only the databases write it.
func (p *Parser) hasWords() bool {
	from := 0
	for _, it := range p.items {
		text := p.text[from:it.end]
		if from = it.end; !it.quoted && !IsNumber(text) && !isNull(text) && string(text) != "..." {
			return true
		}
	}
	return false
}

func (p *Parser) split(rest []byte, open byte, apostrophes bool) (err error) {
	p.text, p.items = append(p.text[:0], 0)[:0], p.items[:0] // not nil, so that "" is not null
	isQuote := func(c byte) bool { return c == '"' || c == '\'' && apostrophes }
	ends := ","
	if open == '[' && isNumPy(rest) {
		ends = " \t\r\n"
	}
	for len(rest) > 0 {
		quoted := isQuote(rest[0])
		if quoted {
			if rest, err = p.unquote(rest, open == '{' && rest[0] == '"'); err != nil {
				return err
			}
		} else {
			n := bytes.IndexAny(rest, ends)
			if n < 0 {
				n = len(rest)
			}
			switch word := bytes.TrimSpace(rest[:n]); {
			case len(word) == 0:
				return errors.New("it has an empty item")
			case word[0] == '{' || word[0] == '[' && open != '{':
				return errNested
			default:
				p.text, rest = append(p.text, word...), rest[n:]
			}
		}
		p.items = append(p.items, item{len(p.text), quoted})
		next := bytes.TrimSpace(rest)
		switch {
		case len(next) > 0 && next[0] == ',':
			next = bytes.TrimSpace(next[1:])
		case len(next) > 0 && (ends == "," || len(next) == len(rest)):
			return errors.New("text follows a closing quote")
		}
		rest = next
	}
	return nil
}

var numPyItems = regexp.MustCompile(`^(?:(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[-+]?[0-9][-+.0-9e]*|\.\.\.|None|nan)(?:\s+|$))+$`)

// isNumPy reports whether the items are separated by white space alone.
func isNumPy(inner []byte) bool {
	// The first two checks spare the usual lists the regular expression.
	comma := bytes.IndexByte(inner, ',')
	return bytes.ContainsAny(inner, " \n") && (comma < 0 || inner[0] == '\'' || inner[0] == '"') && numPyItems.Match(inner)
}

// unquote appends the quoted text that rest starts with, and returns what follows.
// In PostgreSQL's quotes, a backslash only protects the next character.
func (p *Parser) unquote(rest []byte, postgres bool) ([]byte, error) {
	for i := 1; i < len(rest); i++ {
		switch c := rest[i]; {
		case c == rest[0]:
			return rest[i+1:], nil
		case c != '\\' || i+1 == len(rest):
			p.text = append(p.text, c)
		case postgres:
			i++
			p.text = append(p.text, rest[i])
		default:
			n, err := p.unescape(rest[i+1:])
			if err != nil {
				return nil, err
			}
			i += n
		}
	}
	return nil, errors.New("a quote is never closed")
}

var errEscape = errors.New("it has an invalid escape")

// unescape appends what follows a backslash, and returns its length.
func (p *Parser) unescape(text []byte) (int, error) {
	if i := bytes.IndexByte([]byte("bfnrt"), text[0]); i >= 0 {
		p.text = append(p.text, "\b\f\n\r\t"[i])
		return 1, nil
	}
	i := bytes.IndexByte([]byte("xuU"), text[0])
	if i < 0 {
		p.text = append(p.text, text[0])
		return 1, nil
	}
	size := 1 + 2<<i
	r := hex(text, 1, size)
	if utf16.IsSurrogate(r) && bytes.HasPrefix(text[size:], []byte(`\u`)) {
		if r = utf16.DecodeRune(r, hex(text, size+2, size+6)); r == utf8.RuneError {
			return 0, errEscape
		}
		size += 6
	}
	if !utf8.ValidRune(r) {
		return 0, errEscape
	}
	p.text = utf8.AppendRune(p.text, r)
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
