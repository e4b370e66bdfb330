package json

import (
	"errors"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// scalar adds the value at the end of a path, if that is a string, a number or a boolean.
func (p *Parser) scalar(v *column.Vector, path []string) {
	switch first := p.peek(); {
	case first == '{' && len(path) > 0:
		p.under(path[0], func() { p.scalar(v, path[1:]) })
	case first == '{' || first == '[' || first == 'n' || len(path) > 0:
		p.skip()
	default:
		v.Untyped = v.Untyped && first != '"'
		p.addScalar(v)
	}
}

// set adds the list of all elements at the end of a path.
func (p *Parser) set(v *column.Vector, path []string) {
	isNull := false
	switch first := p.peek(); {
	case first == '{' && len(path) > 0:
		p.markGroup(v.Items, path)
		if !p.under(path[0], func() { p.set(v, path[1:]) }) {
			p.endNull(v)
		}
		return
	case first == 'n':
		p.word()
		isNull = true
	case first == '"' && len(path) == 0:
		isNull = p.cell(v.Items)
	default:
		p.elements(v.Items, path, false)
	}
	if isNull {
		p.endNull(v)
	} else {
		v.EndList()
	}
}

// markGroup notes the start of an object, if what is left of a path says that it is a Grouped one.
func (p *Parser) markGroup(items *column.Vector, path []string) {
	if len(path) == p.belowGroup {
		items.Starts = append(items.Starts, items.Len)
	}
}

func (p *Parser) endNull(v *column.Vector) {
	if p.Long {
		v.Items.AddNull()
		v.EndList()
	} else {
		v.AddNull()
	}
}

// cell splits a string that stands in place of an array.
func (p *Parser) cell(items *column.Vector) (isNull bool) {
	start := p.at
	p.addScalar(items)
	span := input.TrimSpan(items.Data, items.Spans[items.Len-1])
	items.Truncate(items.Len - 1)
	isNull, err := p.splitter.Split(items, span)
	if err != nil {
		p.fail(start, err)
	}
	return isNull
}

var (
	errLists   = errors.New("not supported: a list of lists")
	errObjects = fail.Errorf(
		"objects as elements need {SetCol} with the path to one of their fields, or {Records} if they are the rows")
	errMap = fail.Errorf("the set is a map; {Maps=keys} takes its keys, and {Maps=pairs} each key=value")
)

// elements adds what a path leads to, through any arrays on the way.
func (p *Parser) elements(items *column.Vector, path []string, inArray bool) {
	switch first := p.peek(); {
	case first == 'n':
		p.word()
		items.AddNull()
	case first == '[' && len(path) == 0 && inArray:
		start := p.at
		p.anyValue() // an error of its own comes first
		p.fail(start, errLists)
	case first == '[':
		for more := p.enter(']'); more; more = p.next(']') {
			if len(path) == 0 && p.peek() == '"' {
				p.addStrings(items)
			} else {
				p.descend(func() { p.elements(items, path, true) })
			}
		}
	case first == '{' && len(path) > 0:
		p.markGroup(items, path)
		if !p.under(path[0], func() { p.elements(items, path[1:], false) }) {
			items.AddNull()
		}
	case len(path) > 0:
		p.fail(p.at, fail.Errorf("a value on the path to %q is not an object", path[0]))
	case first == '{' && inArray:
		p.fail(p.at, errObjects)
	case first == '{':
		p.entries(items)
	default:
		p.addScalar(items)
	}
}

// entries adds the keys or the pairs of a map.
func (p *Parser) entries(items *column.Vector) {
	if p.Cells.Maps == "" {
		p.fail(p.at, errMap)
		return
	}
	for more := p.enter('}'); more; more = p.next('}') {
		key := items.Len
		items.AddText(p.key())
		switch first := p.peek(); {
		case p.Cells.Maps == cell.Keys:
			p.skip()
		case first == '[' || first == '{':
			p.fail(p.at, fail.Errorf("a value of the map is nested, so it has no pairs; {Maps=keys} takes its keys"))
		case first == 'n':
			p.word()
			items.SetNull(key)
		default:
			p.addScalar(items)
			p.pair = cell.AppendPair(p.pair[:0], items.Text(nil, key), items.Text(nil, key+1))
			items.Truncate(key)
			items.AddText(p.pair)
		}
	}
}
