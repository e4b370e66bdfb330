// Package json scans JSON and JSON Lines into columns.
//
// Its rows are the items of one array, the members of one object, or a sequence of values.
// A row is an array of elements, null, or a record.
package json

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

func newDecoder(text []byte) *jsontext.Decoder {
	return jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

func isOpener(kind jsontext.Kind) bool { return kind == '[' || kind == '{' }

func atCloser(d *jsontext.Decoder) bool { return d.PeekKind() == ']' || d.PeekKind() == '}' }

// Looks reports whether text starts with an array or an object, and the first tokens are
// all JSON's.
func Looks(head []byte) bool {
	const tokens = 200
	d := newDecoder(head)
	if !isOpener(d.PeekKind()) {
		return false
	}
	for range tokens {
		if _, err := d.ReadToken(); err != nil {
			return err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
	return true
}

// Encloses returns the bracket with which a text starts if it is one array or object of
// rows, rather than a row itself. Otherwise it returns 0.
func Encloses(head []byte) byte {
	d := newDecoder(head)
	outer, err := d.ReadToken()
	if err != nil || !isOpener(outer.Kind()) {
		return 0
	}
	opener := byte(outer.Kind())
	for !atCloser(d) && err == nil {
		if opener == '{' {
			_ = d.SkipValue() // the name; an error shows again below
		}
		if kind := d.PeekKind(); kind == '"' || kind == '0' || kind == 't' || kind == 'f' {
			return 0
		}
		err = d.SkipValue()
	}
	_, _ = d.ReadToken()
	if err == nil && d.PeekKind() != 0 { // the head has all of it, and more follows
		return 0
	}
	return opener
}

// A Sample is what the first rows have.
type Sample struct {
	Keyed     bool // the rows are the members of an object
	HasArrays bool // some are arrays
	Short     bool // the head ended before there were enough of them
	Missed    bool // the path to the records leads to nothing

	FirstKey   string // of the rows, if they are keyed
	FirstWidth int    // of the first row that is an array

	root        seen
	places      seen // of the rows that are arrays, as if their keys were 1, 2 and so on
	markRows    int  // that are arrays of that width, whose items all say yes or no
	rows, bytes int
	tables      []string // the names of the rows that are arrays of objects
}

// A sample ends at so many rows. It looks at so many keys of an object, and so far down.
const sampleRows, sampleKeys, sampleDepth = 200, 10_000, 16

// seen is the values that some path has led to.
type seen struct {
	array, object, objectInArray bool

	keys    []string
	members map[string]*seen
	texts   []string
	words   []string // its numbers and booleans
}

// TakeSample looks at the rows in the head of a text. They are enclosed as Encloses says,
// or lie at the end of a path in each value of a sequence.
func TakeSample(head []byte, enclosed bool, records []string) *Sample {
	s, d := &Sample{Missed: records != nil}, newDecoder(head)
	var err error
	for err == nil && !s.isFull() {
		if enclosed || records != nil {
			err = s.addRowsAt(d, records)
		} else {
			err = s.addRow(d, "")
		}
	}
	s.Short = err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF)
	return s
}

func (s *Sample) isFull() bool { return s.rows >= sampleRows || s.bytes >= input.HeadSize }

func (s *Sample) addRowsAt(d *jsontext.Decoder, path []string) error {
	kind := d.PeekKind()
	if !isOpener(kind) {
		return d.SkipValue()
	}
	if len(path) == 0 {
		s.Keyed, s.Missed = kind == '{', false
	}
	_, err := d.ReadToken()
	for err == nil && !atCloser(d) && !s.isFull() {
		name := jsontext.String("")
		if kind == '{' {
			if name, err = d.ReadToken(); err != nil {
				return err
			}
		}
		switch {
		case len(path) == 0:
			err = s.addRow(d, name.String())
		case kind == '[':
			err = s.addRowsAt(d, path)
		case name.String() == path[0]:
			err = s.addRowsAt(d, path[1:])
		default:
			err = d.SkipValue()
		}
	}
	if err == nil && !s.isFull() {
		_, err = d.ReadToken()
	}
	return err
}

func (s *Sample) addRow(d *jsontext.Decoder, name string) error {
	row, err := d.ReadValue()
	if err != nil {
		return err
	}
	s.rows, s.bytes = s.rows+1, s.bytes+len(row)
	s.FirstKey = cmp.Or(s.FirstKey, name)
	if row.Kind() == '[' {
		s.addArray(row)
	}
	if name != "" && row.Kind() == '[' && bytes.TrimSpace(row[1:])[0] == '{' {
		s.tables = append(s.tables, name)
	}
	if row.Kind() == '{' {
		s.root.add(newDecoder(row), 0, false)
	}
	return nil
}

// Rows returns how many the sample has.
func (s *Sample) Rows() int { return s.rows }

// ByPlace returns the sample in which each row that is an array is a record, with the keys 1, 2 and so on.
func (s *Sample) ByPlace() *Sample {
	records := *s
	records.root = s.places
	return &records
}

func (s *Sample) addArray(row []byte) {
	const mostPlaces = 100
	d := newDecoder(row)
	_, _ = d.ReadToken() // the row has been checked
	for place := 1; place <= mostPlaces && !atCloser(d); place++ {
		s.places.member(strconv.Itoa(place)).add(d, 1, false)
	}
	items := bytes.FieldsFunc(row, func(r rune) bool { return strings.ContainsRune("[],"+space, r) })
	if !s.HasArrays {
		s.HasArrays, s.FirstWidth = true, len(items)
	}
	isOther := func(item []byte) bool { return !slices.Contains([]string{"true", "false", "0", "1"}, string(item)) }
	if len(items) == s.FirstWidth && !slices.ContainsFunc(items, isOther) {
		s.markRows++
	}
}

// AreMarks reports whether the rows are arrays of yes and no, too long to be sets of those.
func (s *Sample) AreMarks() bool { return s.markRows == s.rows && s.FirstWidth > 2 }

// add looks at the next value, which has been checked.
func (s *seen) add(d *jsontext.Decoder, depth int, inArray bool) {
	kind := d.PeekKind()
	if !isOpener(kind) || depth > sampleDepth {
		if isOpener(kind) || kind == 'n' || inArray {
			_ = d.SkipValue()
			return
		}
		token, _ := d.ReadToken()
		if kind == '"' {
			s.texts = append(s.texts, string(input.Trim([]byte(token.String()))))
		} else {
			s.words = append(s.words, token.String())
		}
		return
	}
	_, _ = d.ReadToken()
	if kind == '[' {
		s.array = true
		for !atCloser(d) {
			s.add(d, depth+1, true)
		}
	} else {
		s.object, s.objectInArray = true, s.objectInArray || inArray
		for !atCloser(d) {
			name, _ := d.ReadToken()
			s.member(name.String()).add(d, depth+1, false)
		}
	}
	_, _ = d.ReadToken()
}

func (s *seen) member(key string) *seen {
	if s.members == nil {
		s.members = map[string]*seen{}
	}
	if s.members[key] == nil {
		if len(s.keys) >= sampleKeys {
			return new(seen)
		}
		s.keys, s.members[key] = append(s.keys, key), new(seen)
	}
	return s.members[key]
}

func (s *seen) nodes() (nodes []*column.Node) {
	for _, key := range s.keys {
		member := s.members[key]
		n := &column.Node{Name: key}
		if member.objectInArray || member.object && !member.array {
			n.Shape, n.Children = column.Struct, member.nodes()
		}
		if member.array { // a parser refuses a list of lists, and can say where
			n = &column.Node{Name: key, Shape: column.List, Children: []*column.Node{n}}
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// Fields returns the fields of the rows that are records. Any object may be a map.
func (s *Sample) Fields() []column.Field {
	fields := column.Fields(s.root.nodes())
	for i, f := range fields {
		fields[i].IsMap = f.Node.Shape == column.Struct && !strings.HasPrefix(f.Unsupported, "a list")
	}
	return fields
}

// Texts returns the strings that a field has in place of arrays. One that a path reaches through an
// array is an element, and no list.
func (s *Sample) Texts(f column.Field) []string {
	if f.IsInList() {
		return nil
	}
	return slices.Clone(s.at(f).texts)
}

// Words returns the numbers and booleans that a field has in place of arrays.
func (s *Sample) Words(f column.Field) []string { return s.at(f).words }

func (s *Sample) at(f column.Field) *seen {
	at := &s.root
	for _, key := range f.Keys {
		at = at.member(key)
	}
	return at
}

// Tables returns the paths to the arrays of objects that may be the real rows: those
// that are rows themselves, or that lie in the only row.
func (s *Sample) Tables() []string {
	if s.rows != 1 || s.HasArrays {
		return s.tables
	}
	var paths []string
	for _, f := range s.Fields() {
		if f.Depth == 1 && f.Node.Shape == column.Struct && !f.IsMap {
			paths = append(paths, f.Name)
		}
	}
	return paths
}
