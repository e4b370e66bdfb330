package json

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
)

// A Plan says where the rows are, and what is wanted of each.
type Plan struct {
	Opener  byte     // of the rows, if they are enclosed; the first block starts after it
	Records []string // the path to the rows in each value of a sequence

	// Fields go to a batch's Columns. If there are none, each row is an array for its Sets.
	Fields    []Field
	ByPlace   bool // the rows are arrays, and the first key of a field is a place in those, from 1
	KeysAsIDs bool // the rows are an object's members, whose names go to a batch's IDs
	Cells     cell.Style
	Long      bool // a row adds to a set, so it is never NULL
	KeepBlank bool
	AnyCase   bool // a key in another letter case serves for one that an object lacks
}

// A Field is a path into a record. One without keys is left alone.
type Field struct {
	Keys    []string
	Grouped int // as in a column.Field
	IsSet   bool
	IsID    bool
}

// A Parser is one thread's means to scan blocks by a Plan.
type Parser struct {
	Plan
	lexer
	batch      *column.Batch
	splitter   *cell.Splitter
	fieldsOf   map[string][]int     // by first key, if there are many
	keys       [knownKeys]recordKey // by place in the record
	pair       []byte
	depth      int
	belowGroup int // the keys from the Grouped objects to the field that is being read, or 0
	nearMisses []nearMiss

	line, counted int // the line that the offset counted is on
}

// fewFields is the most for which trying each is faster than a map.
const fewFields = 8

// NewParser returns a Parser.
func (plan Plan) NewParser() *Parser {
	p := &Parser{Plan: plan, splitter: plan.Cells.NewSplitter()}
	if len(plan.Fields) > fewFields {
		p.fieldsOf = map[string][]int{}
		for i, f := range plan.Fields {
			if f.Keys != nil {
				p.fieldsOf[f.Keys[0]] = append(p.fieldsOf[f.Keys[0]], i)
			}
		}
	}
	return p
}

// Parse adds the rows of a block, which b has borrowed.
func (p *Parser) Parse(block []byte, isFirst, isLast bool, b *column.Batch) {
	p.text, p.at, p.isLast = block, 0, isLast
	p.stops.forget()
	p.err = nil
	p.batch = b
	p.line, p.counted = 1, 0
	for i, f := range p.Fields {
		if f.IsSet {
			b.Columns[i].ResetLists(column.Texts)
			b.Columns[i].Items.Borrow(block)
			b.Columns[i].Items.Valid = true
		}
	}
	if p.Opener != 0 {
		p.enclosedRows(isFirst)
	} else {
		p.sequence()
	}
	if p.err != nil {
		b.FailAt(p.lineAt(p.errAt), p.err)
	}
	b.Extent = int64(p.lineAt(len(block)) - 1)
}

// lineAt returns the line of an offset, or of the last one asked for if that was later.
func (p *Parser) lineAt(at int) int {
	if at > p.counted {
		p.line += bytes.Count(p.text[p.counted:at], []byte("\n"))
		p.counted = at
	}
	return p.line
}

func closerOf(opener byte) byte { return opener + ']' - '[' }

func (p *Parser) enclosedRows(isFirst bool) {
	closer := closerOf(p.Opener)
	if isFirst && p.peek() != closer {
		p.member(p.Opener)
	}
	for p.take(',') {
		p.member(p.Opener)
	}
	switch {
	case p.peek() == 0 && !p.isLast:
	case !p.take(closer):
		p.expected("a comma or " + string(closer))
	case p.peek() != 0 || !p.isLast:
		p.fail(p.at, fail.Errorf("more follows the end of the JSON value; if each line is a row, use {Format=jsonl}"))
	}
}

// member reads a row of an array, or one of an object with its name.
func (p *Parser) member(opener byte) {
	if opener == '{' {
		if name := p.key(); p.KeysAsIDs {
			p.batch.IDs.AddText(name)
		}
	} else if p.KeysAsIDs {
		p.fail(p.at, errors.New("these rows are an array, but the first ones were an object"))
	}
	p.row()
}

func (p *Parser) sequence() {
	for taken := 0; p.err == nil; taken = 1 { // a line end goes with the row before it
		from := p.at
		end := p.peek() == 0
		if p.at-from > taken {
			p.addBlanks(bytes.Count(p.text[from:p.at], []byte("\n")) - taken)
		}
		switch {
		case end:
			return
		case p.Records != nil:
			p.rowsAt(p.Records)
		default:
			p.row()
		}
	}
}

func (p *Parser) addBlanks(n int) {
	b := p.batch
	if !p.KeepBlank || p.Long || p.Records != nil {
		b.Blanks += int64(max(n, 0))
		return
	}
	for range n {
		for i, f := range p.Fields {
			if f.IsSet {
				b.Columns[i].EndList()
			} else {
				b.Columns[i].AddSpan(column.Span{})
			}
		}
		if p.Fields == nil {
			b.Sets.EndList()
		}
		b.Kept = append(b.Kept, b.Len)
		b.EndRow(p.lineAt(p.at))
	}
}

// rowsAt reads the rows at the end of a path.
func (p *Parser) rowsAt(path []string) {
	opener := p.peek()
	if opener != '[' && opener != '{' {
		p.skip()
		return
	}
	for more := p.enter(closerOf(opener)); more; more = p.next(closerOf(opener)) {
		switch {
		case len(path) == 0:
			p.member(opener)
		case opener == '[':
			p.descend(func() { p.rowsAt(path) })
		case string(p.key()) == path[0]:
			p.rowsAt(path[1:])
		default:
			p.skip()
		}
	}
}

// mostDepth is the library's limit too.
const mostDepth = 10_000

// descend reads an array's item, unless too many arrays lie within each other.
func (p *Parser) descend(read func()) {
	p.depth++
	if p.depth > mostDepth {
		p.fail(p.at, errors.New("invalid JSON: exceeded max depth"))
	} else {
		read()
	}
	p.depth--
}

func (p *Parser) row() {
	first := p.peek()
	b, start := p.batch, p.at
	line := p.lineAt(start)
	switch {
	case first == '[' && p.ByPlace:
		p.tuple()
	case first == '{' && p.Fields != nil && !p.ByPlace:
		p.record()
	case first == 'n' && p.Fields != nil:
		p.word()
		p.addMissing(start)
	case (first == '[' || first == 'n' || first == '{' && p.Cells.Maps != "") && p.Fields == nil:
		p.set(&b.Sets, nil)
	default:
		value := p.anyValue()
		p.fail(start, fail.Errorf("%s is not a row: all rows must be arrays, or all records", message.Excerpt(value)))
	}
	if p.err == nil {
		b.EndRow(line)
	}
}

func (p *Parser) record() {
	start := p.at
	p.nearMisses = p.nearMisses[:0]
	for place, more := 0, p.enter('}'); more; place, more = place+1, p.next('}') {
		key := p.keyAt(place)
		from := p.at
		if len(key.fields) == 0 {
			p.findNearMisses(key.name)
			p.skip()
		}
		for _, i := range key.fields {
			p.field(i, from)
		}
	}
	for _, miss := range p.nearMisses {
		if p.batch.Columns[miss.field].Len == p.batch.Len {
			p.readOtherCase(p.Fields[miss.field].Keys[0], miss.at, func() { p.field(miss.field, miss.at) })
		}
	}
	p.addMissing(start)
}

// tuple reads an array as a record.
func (p *Parser) tuple() {
	start, key := p.at, &p.keys[0]
	for place, more := int64(1), p.enter(']'); more; place, more = place+1, p.next(']') {
		key.name = strconv.AppendInt(key.name[:0], place, 10)
		key.fields = p.appendFields(key.fields[:0], key.name)
		from := p.at
		if len(key.fields) == 0 {
			p.skip()
		}
		for _, i := range key.fields {
			p.field(i, from)
		}
	}
	p.addMissing(start)
}

// A nearMiss is the value of a key that is a field's in another letter case.
type nearMiss struct{ field, at int }

func (p *Parser) isNearMiss(name []byte, key string) bool {
	return p.AnyCase && len(name) == len(key) && strings.EqualFold(string(name), key)
}

func (p *Parser) findNearMisses(name []byte) {
	for i := 0; p.AnyCase && i < len(p.Fields); i++ {
		if keys := p.Fields[i].Keys; keys != nil && p.isNearMiss(name, keys[0]) {
			p.nearMisses = append(p.nearMisses, nearMiss{i, p.at})
		}
	}
}

// readOtherCase goes back to read a value that has been skipped.
func (p *Parser) readOtherCase(key string, at int, read func()) {
	if end := p.at; p.err == nil {
		p.batch.Note("where the key %q is missing, read one in another letter case", key)
		p.at = at
		read()
		if p.err == nil {
			p.at = end
		}
	}
}

// field reads a field from the value of its first key.
func (p *Parser) field(i, from int) {
	f, v := &p.Fields[i], &p.batch.Columns[i]
	if v.Len > p.batch.Len {
		p.fail(from, fail.Errorf("invalid JSON: duplicate name %q", f.Keys[0]))
	}
	if p.err != nil {
		return
	}
	p.at, p.belowGroup = from, 0
	if f.Grouped > 0 {
		p.belowGroup = len(f.Keys) - f.Grouped
	}
	if f.IsSet {
		p.set(v, f.Keys[1:])
	} else {
		p.scalar(v, f.Keys[1:])
	}
}

// addMissing ends the record that starts at an offset.
func (p *Parser) addMissing(start int) {
	for i := range p.Fields {
		switch f, v := &p.Fields[i], &p.batch.Columns[i]; {
		case v.Len > p.batch.Len || f.Keys == nil:
		case f.IsID:
			name := f.Keys[len(f.Keys)-1]
			p.fail(start, fail.Errorf("the record has no ID: %q is missing, or is neither text nor a number", name))
		case f.IsSet && p.Long:
			v.EndList()
		default:
			v.AddNull()
		}
	}
}

// under calls read for the value of one key of the object that is next, if it has that.
func (p *Parser) under(key string, read func()) (found bool) {
	nearMiss := 0
	for more := p.enter('}'); more; more = p.next('}') {
		switch name := p.key(); {
		case string(name) != key:
			if p.isNearMiss(name, key) {
				nearMiss = p.at
			}
			p.skip()
		case found:
			p.fail(p.at, fail.Errorf("invalid JSON: duplicate name %q", key))
		default:
			found = true
			read()
		}
	}
	if !found && nearMiss > 0 {
		p.readOtherCase(key, nearMiss, read)
	}
	return found || nearMiss > 0
}
