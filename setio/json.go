package setio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// A jsonReader adds rows that are arrays of elements, null, or records.
type jsonReader struct {
	*loader
	rows    *jsonRows
	decoder jsontext.Decoder
	buffer  bytes.Buffer
	text    []byte

	idKey, setKey string // of records
	cells         *splitter
}

const jsonSample = 200

// readJSON reads JSON and JSON Lines. It looks at the first rows to choose the fields.
func (l *loader) readJSON() error {
	rows, err := l.openJSON()
	if err != nil {
		return err
	}
	j := &jsonReader{loader: l, rows: rows, text: make([]byte, 0, 256)}
	var first []jsonRow
	for size := 0; len(first) < jsonSample && size < textio.HeadSize && err == nil; {
		var row jsonRow
		if row, err = rows.next(); err == nil {
			row.key, row.value = slices.Clone(row.key), slices.Clone(row.value)
			first, size = append(first, row), size+len(row.value)
		}
	}
	if err != nil && err != io.EOF {
		return err
	}
	if err := j.chooseFields(first); err != nil {
		return err
	}
	for {
		var row jsonRow
		switch {
		case len(first) > 0:
			row, first = first[0], first[1:]
		case err == nil:
			if row, err = rows.next(); err != nil {
				continue
			}
		case err == io.EOF:
			return nil
		default:
			return err
		}
		if err := j.addRow(row); err != nil {
			return textio.AtLine(row.line, err)
		}
	}
}

// each calls f for each item of an array, or each member of an object. The value has
// been checked, so no read can fail.
func (j *jsonReader) each(value jsontext.Value, f func(key []byte, value jsontext.Value) error) error {
	j.buffer = *bytes.NewBuffer(value)
	d := &j.decoder
	d.Reset(&j.buffer, jsontext.AllowDuplicateNames(true))
	_, _ = d.ReadToken()
	for d.PeekKind() != ']' && d.PeekKind() != '}' {
		var key []byte
		if value.Kind() == '{' {
			name, _ := d.ReadValue()
			key = unquote(nil, name)
		}
		item, err := d.ReadValue()
		if err == nil {
			err = f(key, item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unquote returns the text of a string, and any other value as it is written: a
// number is never rounded.
func unquote(buf []byte, value jsontext.Value) []byte {
	if value.Kind() != '"' {
		return value
	}
	if !bytes.Contains(value, []byte(`\`)) {
		return value[1 : len(value)-1]
	}
	buf, _ = jsontext.AppendUnquote(buf[:0], value)
	return buf
}

func (j *jsonReader) chooseFields(rows []jsonRow) error {
	var (
		columns []column
		texts   = map[string][]string{}
	)
	for _, row := range rows {
		if row.value.Kind() != '{' {
			continue
		}
		_ = j.each(row.value, func(key []byte, value jsontext.Value) error {
			name := string(key)
			i := slices.IndexFunc(columns, func(c column) bool { return c.name == name })
			if i < 0 {
				if i, columns = len(columns), append(columns, column{name: name}); i > 10_000 {
					return io.EOF // enough
				}
			}
			if columns[i].isList = columns[i].isList || value.Kind() == '[' || value.Kind() == 'n' && onlyNullSets(name, nil); value.Kind() == '"' {
				texts[name] = append(texts[name], string(csvio.Trim(unquote(nil, value))))
			}
			return nil
		})
	}
	if len(columns) == 0 {
		if j.namedRows = j.rows.keyed; (j.wantsTable() || j.IDCol != "") && slices.ContainsFunc(rows, func(r jsonRow) bool { return r.value.Kind() == '[' }) {
			return errors.New("its rows are arrays, which have no columns; drop --id-col, --set-col and --element-col, or give them for one side with r- or s-")
		}
		return nil
	}
	r, err := j.chooseColumns(columns, "")
	if err != nil {
		return err
	}
	if j.setKey = columns[r.set].name; r.id >= 0 {
		j.idKey = columns[r.id].name
	}
	j.namedRows = j.namedRows || j.rows.keyed
	j.cells, err = j.newSplitter(texts[j.setKey])
	return err
}

func (j *jsonReader) addRow(row jsonRow) error {
	kind, set := row.value.Kind(), row.value
	var id jsontext.Value
	switch {
	case row.value == nil:
		return j.addBlank()
	case kind == '{' && j.cells != nil:
		set = nil
		_ = j.each(row.value, func(key []byte, value jsontext.Value) error {
			if string(key) == j.setKey {
				set = value
			}
			if string(key) == j.idKey {
				id = value
			}
			return nil
		})
	case kind != 'n' && (kind != '[' || j.cells != nil):
		return fmt.Errorf("%s is not a row: all rows must be arrays, or all records", textio.Excerpt([]byte(row.value)))
	}
	var err error
	switch k := id.Kind(); {
	case j.IDCol == "" && j.rows.keyed: // a key is a string even if it stands for a number
		err = j.beginRow(csvio.Trim(row.key), untyped)
	case j.IDCol == "":
		err = j.beginRow(nil, unnamed)
	case k == '"':
		err = j.beginRow(csvio.Trim(unquote(nil, id)), textual)
	case k == '0':
		err = j.beginRow(id, untyped)
	default:
		err = fmt.Errorf("the record has no ID: %q is missing, or is neither text nor a number", j.idKey)
	}
	if err != nil {
		return err
	}
	return j.addSet(set)
}

// addSet adds a row's array, or whatever else a record has in its place.
func (j *jsonReader) addSet(set jsontext.Value) error {
	switch kind := set.Kind(); {
	case kind == '[':
		return j.each(set, func(_ []byte, item jsontext.Value) error { return j.addValue(item) })
	case (set == nil || kind == 'n') && !j.long:
		return j.addNullSet()
	case set == nil:
		return nil
	case kind == '"':
		return j.cells.addCell(csvio.Trim(unquote(j.text, set)))
	}
	return j.addValue(set)
}

func (j *jsonReader) addValue(value jsontext.Value) error {
	switch value.Kind() {
	case '[':
		return errors.New("not supported: a list of lists")
	case '{':
		return errors.New("not supported: objects as elements; if they are the records, the file must be just their list")
	case 'n':
		return j.addNullElement()
	}
	return j.addElement(unquote(j.text, value))
}
