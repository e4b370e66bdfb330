package extract

import (
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin/internal/fail"
)

// inJSON visits the values at a path in each document of a stream. An array stands for its items.
func (x *extractor) inJSON(in io.Reader, visit visitor) error {
	d := jsontext.NewDecoder(in)
	for {
		if d.PeekKind() == 0 { // the end, or a fault
			if _, err := d.ReadToken(); err != io.EOF {
				return invalidJSON(err)
			}
			return nil
		}
		if err := follow(d, x.path, visit); err != nil {
			return err
		}
	}
}

func invalidJSON(err error) error {
	syntax, isSyntax := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fail.Damage("the JSON is truncated: it ends part-way")
	case isSyntax:
		return fail.Errorf("invalid JSON at byte %d: %w", syntax.ByteOffset+1, syntax.Err)
	}
	return err
}

func follow(d *jsontext.Decoder, path []string, visit visitor) error {
	switch kind := d.PeekKind(); {
	case kind == '[':
		return eachMember(d, ']', func() error { return follow(d, path, visit) })
	case len(path) == 0:
		return visitValue(d, visit)
	case kind != '{':
		return invalidJSON(d.SkipValue())
	}
	return eachMember(d, '}', func() error {
		name, err := d.ReadToken()
		if err != nil {
			return invalidJSON(err)
		}
		if name.String() != path[0] {
			return invalidJSON(d.SkipValue())
		}
		return follow(d, path[1:], visit)
	})
}

func eachMember(d *jsontext.Decoder, end jsontext.Kind, read func() error) error {
	_, _ = d.ReadToken() // it has been seen
	for d.PeekKind() != end {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := d.ReadToken()
	return invalidJSON(err)
}

func visitValue(d *jsontext.Decoder, visit visitor) error {
	raw, err := d.ReadValue()
	if err != nil {
		return invalidJSON(err)
	}
	switch raw.Kind() {
	case 'n':
		return nil
	case '"':
		text, _ := jsontext.AppendUnquote(nil, raw) // it has been checked
		return visit.takeText(text)
	case '{':
		object := jsontext.Value(bytes.Clone(raw))
		_ = object.Compact() // it has been checked
		return visit(value{text: object, isRecord: true})
	}
	return visit.takeText(raw)
}
