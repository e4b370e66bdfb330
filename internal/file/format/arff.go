package format

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// Weka's ARFF declares its attributes, and then has a row a line: all values in order, or
// in braces "index value" for those that are not 0 or the first of their list. ? is missing.
//
// An attribute that says yes or no gives its name as an element, and so does a number that
// is not zero. Any other gives name=value.

func isARFF(head sniff.Head) bool {
	return bytes.HasPrefix(bytes.ToLower(head.FirstData()), []byte("@relation"))
}

type attribute struct {
	name      string
	isNumeric bool
	isYesOrNo bool
	values    map[string]bool // nil unless it is nominal
	omitted   []byte          // its value where a sparse row has none, if that gives an element
}

type arff struct {
	attributes []attribute
	defaulted  []int // the attributes with a value for omitted
	id         int   // or -1
}

func openARFF(f *File) error {
	a := new(arff)
	err := f.readPreamble(func(line []byte) (more bool, err error) { return a.declare(bytes.TrimSpace(line)) })
	if err != nil {
		return err
	}
	if err := a.chooseID(f); err != nil {
		return err
	}
	head, err := f.Head()
	if err != nil {
		return err
	}
	a.settleOmitted(f, head.Lines())
	a.weighFirst(f, head.Lines())
	f.Describe("an element for each attribute that says yes or is not zero, and name=value for the others")
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) {
		parseLines := EachLine((&arffParser{arff: a}).addRow)
		return func(block Block, b *column.Batch) {
			b.Reset() // it borrows nothing
			b.IDs.Untyped = true
			parseLines(block, b)
		}
	}})
	return nil
}

var declaration = regexp.MustCompile(`^@(?i:(relation|attribute|data|inputs?|outputs?))\b\s*(.*)$`)

// declare takes a line of the header, and reports whether more follow.
func (a *arff) declare(line []byte) (more bool, err error) {
	if len(line) == 0 || line[0] == '%' {
		return true, nil
	}
	parts := declaration.FindSubmatch(line)
	if parts == nil {
		return false, fail.Errorf("%s is none of @relation, @attribute and @data", message.Excerpt(line))
	}
	if keyword := strings.ToLower(string(parts[1])); keyword != "attribute" {
		return keyword != "data", nil
	}
	lexer := arffLexer{rest: parts[2]}
	name, _ := lexer.value(" \t{")
	attr := attribute{name: string(name)}
	switch kind := strings.ToLower(string(lexer.rest)); {
	case lexer.take('{'):
		attr.values, attr.isYesOrNo = map[string]bool{}, true
		for lexer.err == nil && !lexer.take('}') {
			value, _ := lexer.value(",}")
			if len(attr.values) == 0 {
				attr.omitted = bytes.Clone(value)
			}
			mark := cell.MarkOf(value)
			attr.values[string(value)], attr.isYesOrNo = true, attr.isYesOrNo && (mark == cell.Absent || mark == cell.Present)
			lexer.take(',')
		}
		attr.isYesOrNo = attr.isYesOrNo && attr.marksDiffer()
	case strings.HasPrefix(kind, "numeric"), strings.HasPrefix(kind, "real"), strings.HasPrefix(kind, "integer"):
		attr.isNumeric = true
	case !strings.HasPrefix(kind, "string") && !strings.HasPrefix(kind, "date"):
		return false, fail.Errorf("not supported: an attribute of the type %s", message.Excerpt(kind))
	}
	a.attributes = append(a.attributes, attr)
	return true, lexer.err
}

// marksDiffer tells {y,n} from letters such as {x,y} and {f,n}, which stand for other things.
func (attr *attribute) marksDiffer() bool {
	var present, absent int
	for value := range attr.values {
		if cell.MarkOf([]byte(value)) == cell.Present {
			present++
		} else if value != "?" {
			absent++
		}
	}
	return present == 1 && absent <= 1
}

func (a *arff) chooseID(f *File) (err error) {
	if f.WantsTable() {
		return fail.Errorf("the arff format has no column of sets; drop {SetCol} and {ElementCol}")
	}
	names := make([]string, len(a.attributes))
	for i, attr := range a.attributes {
		names[i] = attr.name
	}
	a.id, err = f.ChooseID(names)
	return err
}

// weighFirst looks whether the first attribute names the rows. As an element, it would
// keep nearly every row from containing another.
func (a *arff) weighFirst(f *File, sample [][]byte) {
	const leastRows, leastDistinct = 20, 0.9
	if a.id >= 0 || len(a.attributes) < 2 || a.attributes[0].isNumeric {
		return
	}
	rows, values := 0, map[string]bool{}
	parser := arffParser{arff: a}
	for _, line := range sample {
		_ = parser.eachValue(line, func(i int, value []byte) error { // the scan reports any error
			if i == 0 {
				rows++
				values[string(value)] = true
			}
			return nil
		})
	}
	if rows >= leastRows && float64(len(values)) >= leastDistinct*float64(rows) {
		f.Doubt(message.Of("the first attribute would give nearly every row an element of its own"),
			sniff.Way("it names the rows", "{IDCol=1}"))
	}
}

// settleOmitted finds the attributes that give an element even if a sparse row omits them.
// Some writers list an attribute whose only value is yes, and mean no by omitting it.
func (a *arff) settleOmitted(f *File, sample [][]byte) {
	listsOnlyValue, hasAmounts := false, false
	parser := arffParser{arff: a}
	for _, line := range sample {
		_ = parser.eachValue(line, func(i int, value []byte) error { // the scan reports any error
			attr := &a.attributes[i]
			listsOnlyValue = listsOnlyValue || line[0] == '{' && len(attr.values) == 1 && attr.values[string(value)]
			hasAmounts = hasAmounts || attr.isNumeric && i != a.id && bytes.Contains(bytes.TrimRight(value, "0."), []byte("."))
			return nil
		})
	}
	for i, attr := range a.attributes {
		meansNo := attr.isYesOrNo && (cell.MarkOf(attr.omitted) == cell.Absent || listsOnlyValue && len(attr.values) == 1)
		if attr.omitted != nil && !meansNo {
			a.defaulted = append(a.defaulted, i)
		}
	}
	if hasAmounts {
		f.Doubt(message.Of("some attributes are measurements, and each would be an element wherever it is not zero"))
	}
}

// An arffLexer keeps its first error, after which it has no more input.
type arffLexer struct {
	rest, text []byte
	err        error
}

func (l *arffLexer) take(c byte) (found bool) {
	l.rest, found = bytes.CutPrefix(bytes.TrimLeft(l.rest, " \t\r"), []byte{c})
	return found
}

// value reads a word up to one of some bytes, or a text in quotes.
func (l *arffLexer) value(ends string) (value []byte, isQuoted bool) {
	l.rest = bytes.TrimLeft(l.rest, " \t\r")
	if len(l.rest) > 0 && (l.rest[0] == '\'' || l.rest[0] == '"') {
		return l.quoted(), true
	}
	end := bytes.IndexAny(l.rest, ends)
	if end < 0 {
		end = len(l.rest)
	}
	value, l.rest = bytes.TrimSpace(l.rest[:end]), bytes.TrimLeft(l.rest[end:], " \t\r")
	if len(value) == 0 {
		l.err, l.rest = errors.New("a value is missing; ARFF writes that as ?"), nil
	}
	return value, false
}

func (l *arffLexer) quoted() []byte {
	l.text = l.text[:0]
	for i := 1; i < len(l.rest); i++ {
		c := l.rest[i]
		if c == l.rest[0] {
			l.rest = bytes.TrimLeft(l.rest[i+1:], " \t\r")
			return l.text
		}
		if c == '\\' && i+1 < len(l.rest) {
			i++
			c = l.rest[i]
			if k := strings.IndexByte("nrt", c); k >= 0 {
				c = "\n\r\t"[k]
			}
		}
		l.text = append(l.text, c)
	}
	l.err, l.rest = errors.New("a quote is never closed"), nil
	return nil
}

type arffParser struct {
	*arff
	lexer   arffLexer
	listed  []int
	element []byte
}

// eachValue calls f for each attribute that a row lists, with nil for a missing value.
func (p *arffParser) eachValue(line []byte, f func(attribute int, value []byte) error) error {
	l := &p.lexer
	l.rest, l.err = line, nil
	isSparse, count := l.take('{'), 0
	// A row ends at a comment, and at its weight in braces.
	for ; len(l.rest) > 0 && !l.take('%') && !l.take('{') && (!isSparse || !l.take('}')); count++ {
		i := count
		if isSparse {
			index, _ := l.value(" \t")
			var err error
			if i, err = strconv.Atoi(string(index)); err != nil {
				return fail.Errorf("%s is not the number of an attribute", message.Excerpt(index))
			}
		}
		value, isQuoted := l.value(",}%\t")
		switch {
		case l.err != nil:
			return l.err
		case i < 0 || i >= len(p.attributes):
			return fail.Errorf("it has a value beyond the %s", message.Count(len(p.attributes), "attribute"))
		case !isQuoted && string(value) == "?":
			value = nil
		}
		if err := f(i, value); err != nil {
			return err
		}
		l.take(',')
	}
	if isSparse && bytes.IndexByte(line, '}') < 0 || !isSparse && count != len(p.attributes) {
		return fail.Errorf("the row is incomplete: it has %s for %s",
			message.Count(count, "value"), message.Count(len(p.attributes), "attribute"))
	}
	return nil
}

func (p *arffParser) addRow(b *column.Batch, text []byte, span column.Span, number int) error {
	line := bytes.TrimSpace(span.Of(text))
	if len(line) == 0 || line[0] == '%' {
		return nil
	}
	p.listed = p.listed[:0]
	err := p.eachValue(line, func(i int, value []byte) error {
		if len(p.listed) > 0 && i <= p.listed[len(p.listed)-1] {
			return errors.New("the attributes' numbers must rise")
		}
		p.listed = append(p.listed, i)
		return p.addValue(b, i, value)
	})
	for _, i := range p.defaulted {
		if _, isListed := slices.BinarySearch(p.listed, i); !isListed && err == nil {
			err = p.addValue(b, i, p.attributes[i].omitted)
		}
	}
	if err != nil {
		return err
	}
	if p.id >= 0 && b.IDs.Len == b.Len {
		if !p.attributes[p.id].isNumeric {
			return errors.New("the row has no ID")
		}
		b.IDs.AddString("0")
	}
	b.Sets.EndList()
	b.EndRow(number)
	return nil
}

func (p *arffParser) addValue(b *column.Batch, i int, value []byte) error {
	attr := &p.attributes[i]
	isZero, isNumber := cell.IsZero(value)
	switch {
	case value == nil && i == p.id:
		return errors.New("the row has no ID")
	case value == nil:
	case i == p.id:
		b.IDs.AddText(value)
	case attr.isNumeric && !isNumber || attr.values != nil && !attr.values[string(value)]:
		return fail.Errorf("%s is no value of the attribute %s", message.Excerpt(value), message.Excerpt(attr.name))
	case attr.isNumeric && isZero || attr.isYesOrNo && cell.MarkOf(value) == cell.Absent:
	case attr.isNumeric || attr.isYesOrNo:
		b.Sets.Items.AddString(attr.name)
	default:
		p.element = cell.AppendPair(p.element[:0], []byte(attr.name), value)
		b.Sets.Items.AddText(p.element)
	}
	return nil
}
