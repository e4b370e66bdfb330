package cell

import "github.com/scjoin/scjoin/internal/fail"

var errNoObject = fail.Errorf("an item is not an object with quoted keys, as the path of {SetCol} needs")

// valueAt adds the value that a path leads to within the next item, or a NULL if it leads nowhere.
func (p *listParser) valueAt(path []string) error {
	if len(path) == 0 {
		return p.value()
	}
	if !p.take('{') {
		return errNoObject
	}
	before := p.items.Len
	for !p.take('}') {
		isOnPath, err := p.key(path[0])
		switch {
		case err != nil:
		case isOnPath && p.items.Len == before:
			err = p.valueAt(path[1:])
		default:
			p.skipValue()
		}
		if err != nil {
			return err
		}
		p.take(',')
	}
	if p.items.Len == before {
		p.items.AddNull()
	}
	return nil
}

// key reads an object's key and its colon, and reports whether it is the one that is wanted.
func (p *listParser) key(wanted string) (isWanted bool, err error) {
	p.skipSpace()
	if !p.isQuote(p.peek()) {
		return false, errNoObject
	}
	if err := p.quoted(); err != nil {
		return false, err
	}
	last := p.items.Len - 1
	isWanted = string(p.items.Text(nil, last)) == wanted
	p.items.Truncate(last)
	hasColon := p.take(':')
	if p.skipSpace(); !hasColon || p.at == len(p.text) {
		return false, errNoObject
	}
	return isWanted, nil
}

// take passes over a character and the white space before it, if that is what comes next.
func (p *listParser) take(c byte) bool {
	if p.skipSpace(); p.peek() != c {
		return false
	}
	p.at++
	return true
}
