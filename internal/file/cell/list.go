package cell

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/simd"
)

// After these errors no other dialect is tried, as the cell is plainly in this one.
var (
	errElided = errors.New(`it has "..." where NumPy or pandas left elements out; ` +
		`convert the arrays with .tolist() before saving`)
	errMap  = fail.Errorf("it is a map; {Maps=keys} takes its keys, and {Maps=pairs} each key=value")
	errRule = errors.New("it is a rule, with => between two lists; " +
		"give its sides columns of their own, as arules' DATAFRAME(rules, separate = TRUE) does")
	errValue = fail.Errorf("a value of the map is nested, so it has no pairs; {Maps=keys} takes its keys")
)

func isFinal(err error) bool {
	return slices.Contains([]error{errElided, errMap, errRule, errValue}, err)
}

var (
	errNotList = errors.New("it is not a list in brackets")
	errDialect = fail.Errorf("it is not in the dialect that {ListDialect} names")
	errNested  = fail.Errorf("it is a list of lists, of tuples or of objects; of those, {SetCol} can only reach " +
		"into objects, with a dot and a key after the column's name")
	errEmpty = errors.New("it has an empty item")
	errAfter = errors.New("text follows a closing quote")
	errRange = errors.New("it has a range of more than a million numbers")
)

// A listParser reads printed lists into a vector, in whose Data they lie.
type listParser struct {
	maps      string
	path      []string
	separator byte

	*Dialect
	wrapper wrapper
	items   *column.Vector
	text    []byte // the Data, up to the end of the items
	at      int
	elided  bool
	scratch []byte
}

// parseAny reads a cell by the first dialect that can.
func (p *listParser) parseAny(dialects []*Dialect, items *column.Vector, cell column.Span) error {
	before, best := items.Len, errNotList
	for _, d := range dialects {
		err := p.parse(d, items, cell)
		if err == nil || isFinal(err) {
			return err
		}
		items.Truncate(before)
		if best == errNotList || best == errDialect && err != errNotList {
			best = err
		}
	}
	return best
}

func (p *listParser) parse(d *Dialect, items *column.Vector, cell column.Span) error {
	w, inner := unwrap(cell.Of(items.Data))
	if d == rLanguage && w != rVector {
		w = none
	}
	switch {
	case w&d.wrappers != 0:
	case w == none:
		return errNotList
	default:
		return errDialect
	}
	p.Dialect, p.wrapper = d, w
	p.items, p.elided = items, false
	p.text, p.at = items.Data[:cell.From+inner.To], int(cell.From+inner.From)
	switch w {
	case none:
		p.text, p.at = items.Data[:cell.To], int(cell.From)
		return p.loneElement()
	case angles:
		return p.tags()
	}
	for p.at < len(p.text) {
		if err := p.item(); err != nil {
			return err
		}
	}
	if p.elided {
		return errElided
	}
	return nil
}

func (p *listParser) span(from, to int) column.Span {
	return column.Span{From: uint32(from), To: uint32(to)}
}

func (p *listParser) peek() byte {
	if p.at < len(p.text) {
		return p.text[p.at]
	}
	return 0
}

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func (p *listParser) skipSpace() {
	for p.at < len(p.text) && isSpace(p.text[p.at]) {
		p.at++
	}
}

func (p *listParser) isQuote(c byte) bool {
	return c == '"' && p.quotes != "" || c == '\'' && len(p.quotes) > 1
}

// item reads an item, and the separator after it.
func (p *listParser) item() error {
	if err := p.valueAt(p.path); err != nil {
		return err
	}
	end := p.at
	p.skipSpace()
	if p.peek() == ':' && p.wrapper == braces && p.constants != nil {
		if err := p.mapValue(); err != nil {
			return err
		}
	}
	switch c := p.peek(); {
	case p.at == len(p.text):
	case p.spaced && p.at > end && c != ',':
	case p.spaced:
		return errDialect
	case c == p.separator || c == ';' && p.constants != nil:
		p.at++
		p.skipSpace()
	default:
		return errAfter
	}
	return nil
}

// value adds the next item.
func (p *listParser) value() error {
	switch c := p.text[p.at]; {
	case p.isQuote(c):
		return p.quoted()
	case p.constants != nil:
		return p.constant()
	case p.Dialect == rLanguage:
		return p.rValue()
	}
	return p.word()
}

// constant reads what a programming language prints without quotes.
func (p *listParser) constant() error {
	from := p.at
	for p.at < len(p.text) && !endsConstant[p.text[p.at]] && p.text[p.at] != p.separator {
		p.at++
	}
	word, next := p.text[from:p.at], p.peek()
	switch {
	case IsNumber(word):
		p.addNumber(from)
	case slices.Contains(p.nulls, string(word)):
		p.items.AddNull()
	case slices.Contains(p.constants, string(word)):
		p.items.AddSpan(p.span(from, p.at))
	case p.Dialect == json && len(word) > 0:
		return errDialect
	case string(word) == "...":
		p.elided = true
	case (string(word) == "u" || string(word) == "b") && p.isQuote(next):
		return p.quoted()
	case bytes.HasPrefix(word, []byte("np.")) && next == '(':
		return p.numPyScalar()
	case bytes.HasPrefix(word, []byte("np.")):
		return p.numPyConstant(string(word))
	case next == '[' || next == '{' || next == '(':
		return errNested
	default:
		return errDialect
	}
	return nil
}

var endsConstant = func() (ends [256]bool) {
	for _, c := range []byte(" \t\r\n,;:'\"()[{}") {
		ends[c] = true
	}
	return ends
}()

// addNumber adds the number that ends here. NumPy prints 1 as 1. or as 1.0000e+00,
// depending on its neighbours.
func (p *listParser) addNumber(from int) {
	number := p.text[from:p.at]
	isNumPy := p.spaced || p.wrapper == numPyArray
	if number[len(number)-1] == '.' || isNumPy && bytes.IndexByte(number, 'e') >= 0 {
		if x, err := strconv.ParseFloat(string(number), 64); err == nil {
			p.items.AddFloat(x, 64)
			return
		}
	}
	p.items.AddSpan(p.span(from, p.at))
}

// numPyScalar reads what follows the name in np.str_('a').
func (p *listParser) numPyScalar() error {
	p.at++
	if p.at == len(p.text) || bytes.HasPrefix(p.text[p.at:], []byte("np.")) {
		return errDialect
	}
	if err := p.value(); err != nil {
		return err
	}
	if p.peek() != ')' {
		return errDialect
	}
	p.at++
	return nil
}

func (p *listParser) numPyConstant(name string) error {
	switch name {
	case "np.True_":
		p.items.AddString("True")
	case "np.False_":
		p.items.AddString("False")
	case "np.nan":
		p.items.AddNull()
	default:
		return errDialect
	}
	return nil
}

// mapValue reads from the colon after a key, which is the last item.
func (p *listParser) mapValue() error {
	key := p.items.Len - 1
	p.at++
	isSpaced := isSpace(p.peek())
	p.skipSpace()
	if p.at == len(p.text) || p.elided || !isSpaced && !p.isQuote(p.text[p.at-2]) {
		return errDialect // such as {10:30}, where that is a word
	}
	switch from := p.at; {
	case p.maps == "":
		return errMap
	case p.maps == Keys:
		p.skipValue()
		return nil
	case p.value() != nil || p.elided:
		p.at = from
		return errValue
	}
	p.skipSpace()
	isNull := p.items.IsNull(key) || p.items.IsNull(key+1)
	p.scratch = AppendPair(p.scratch[:0], p.items.Text(nil, key), p.items.Text(nil, key+1))
	p.items.Truncate(key)
	if isNull {
		p.items.AddNull()
	} else {
		p.items.AddText(p.scratch)
	}
	return nil
}

// AppendPair appends the element that stands for an entry of a map.
func AppendPair(dst, key, value []byte) []byte {
	return append(append(append(dst, input.Trim(key)...), '='), input.Trim(value)...)
}

// skipValue passes over anything, up to a comma outside quotes and brackets, or the end of those around it.
func (p *listParser) skipValue() {
	depth, quote := 0, byte(0)
	for ; p.at < len(p.text); p.at++ {
		switch c := p.text[p.at]; {
		case quote != 0 && c == '\\' && p.at+1 < len(p.text):
			p.at++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case p.isQuote(c):
			quote = c
		case c == '[' || c == '{' || c == '(':
			depth++
		case depth == 0 && (c == ',' || c == '}'):
			return
		case c == ']' || c == '}' || c == ')':
			depth = max(depth-1, 0)
		}
	}
}

// interval matches the start of an item such as age=[20,60), which R's arules does not quote.
var interval = regexp.MustCompile(`^[^,]*= ?[\[(] *-?(Inf|[0-9.e+-]+), *-?(Inf|[0-9.e+-]+)[\])]`)

// word reads an item that a database prints without quotes.
func (p *listParser) word() error {
	from := p.at
	p.at = simd.IndexEither(p.text, from, len(p.text), p.separator, '=')
	keyEnd := p.at
	if p.peek() == '=' {
		if match := interval.Find(p.text[from:]); match != nil {
			p.at = from + len(match)
		}
		p.at = simd.IndexEither(p.text, p.at, len(p.text), p.separator, p.separator)
	}
	span := input.TrimSpan(p.text, p.span(from, p.at))
	word := span.Of(p.text)
	switch {
	case len(word) == 0:
		return errEmpty
	case word[0] == '{' || word[0] == '[' && p.wrapper == brackets:
		return errNested
	case word[0] == '(' && bytes.IndexByte(word, ')') < 0 && bytes.IndexByte(p.text[p.at:], ')') >= 0:
		return errNested
	case string(word) == "..." && p.wrapper != braces:
		p.elided = true
	case keyEnd < p.at && bytes.Contains(word, []byte("} => {")):
		return errRule
	case word[0]|0x20 == 'n' && slices.Contains(p.nulls, string(word)):
		p.items.AddNull()
	case p.maps == Keys && p.wrapper == braces: // {a=1, b=2}
		p.items.AddSpan(p.span(from, keyEnd))
	default:
		p.items.AddSpan(span)
	}
	return nil
}

func (p *listParser) tags() error {
	if !areTags(p.text[p.at:]) {
		return errNotList
	}
	for p.at < len(p.text) {
		end := simd.IndexEither(p.text, p.at, len(p.text), '>', '>')
		if end > p.at {
			p.items.AddSpan(p.span(p.at, end))
		}
		p.at = end + len("><")
	}
	return nil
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
