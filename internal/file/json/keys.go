package json

import "bytes"

// A recordKey is a key of a record. Most records spell the same keys in the same order as the one
// before, so the parser remembers what each meant.
type recordKey struct {
	spelling []byte // up to the colon, with any white space; empty if the key was not valid
	name     []byte
	fields   []int // that start with this key
}

// knownKeys is how many keys of a record are remembered. All later ones share the last place.
const knownKeys = 32

// keyAt reads the key and the colon at some place of a record.
func (p *Parser) keyAt(place int) *recordKey {
	key, from := &p.keys[min(place, knownKeys-1)], p.at
	if len(key.spelling) > 0 && bytes.HasPrefix(p.text[from:], key.spelling) {
		p.at += len(key.spelling)
		return key
	}
	key.name = append(key.name[:0], p.key()...)
	key.fields = p.appendFields(key.fields[:0], key.name)
	key.spelling = key.spelling[:0]
	if p.err == nil {
		key.spelling = append(key.spelling, p.text[from:p.at]...)
	}
	return key
}

// appendFields appends the fields whose first key is name.
func (p *Parser) appendFields(fields []int, name []byte) []int {
	if p.fieldsOf != nil {
		return append(fields, p.fieldsOf[string(name)]...)
	}
	for i := range p.Fields {
		if keys := p.Fields[i].Keys; keys != nil && keys[0] == string(name) {
			fields = append(fields, i)
		}
	}
	return fields
}
