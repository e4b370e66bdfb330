package records

import (
	"bytes"
	"io"

	"github.com/go-json-experiment/json/jsontext"
)

// CSV is RFC 4180 text with a header. A list is a JSON array in one field.
type CSV struct {
	Delimiter byte
	Guard     bool // put an apostrophe before text that a spreadsheet would run
	Terminal  bool // escape control characters
}

func (d CSV) header(columns []Column) (line []byte) {
	for i, c := range columns {
		line = append(d.appendText(line, []byte(c.Name)), separator(columns, i, string(d.Delimiter))...)
	}
	return line
}

func (CSV) null() string { return "" }

func (d CSV) around(columns []Column, i int) (before, after string) {
	return "", separator(columns, i, string(d.Delimiter))
}

func (d CSV) appendText(dst, text []byte) []byte {
	start := len(dst)
	if d.Guard && IsFormula(text) && (d.Delimiter != '\t' || CouldRun(text) || IsGuarded(text)) {
		text = append([]byte{'\''}, text...)
	}
	// Every likely delimiter is quoted, as a reader may have to guess which is meant.
	if len(text) > 0 && !bytes.ContainsAny(text, "\",;|\t\r\n") {
		dst = append(dst, text...)
	} else {
		dst = append(dst, '"')
		for _, c := range text {
			dst = append(dst, c)
			if c == '"' {
				dst = append(dst, c)
			}
		}
		dst = append(dst, '"')
	}
	if d.Terminal {
		return defuse(dst, start)
	}
	return dst
}

func (d CSV) appendList(dst []byte, kind Kind, n int, item func(int) []byte) []byte {
	return d.appendText(dst, JSONLines{}.appendList(nil, kind, n, item))
}

// JSONLines is one JSON object a line.
type JSONLines struct {
	Terminal bool // also escape the control characters that JSON allows
}

func (JSONLines) header([]Column) []byte { return nil }

func (JSONLines) null() string { return "null" }

func (d JSONLines) around(columns []Column, i int) (before, after string) {
	before = ","
	if i == 0 {
		before = "{"
	}
	before += string(d.appendText(nil, []byte(columns[i].Name))) + ":"
	if i == len(columns)-1 {
		after = "}\n"
	}
	return before, after
}

func (d JSONLines) appendText(dst, text []byte) []byte {
	start := len(dst)
	dst, _ = jsontext.AppendQuote(dst, text) // it fails on invalid UTF-8, which it has replaced
	if d.Terminal {
		return defuse(dst, start)
	}
	return dst
}

func (d JSONLines) appendList(dst []byte, kind Kind, n int, item func(int) []byte) []byte {
	dst = append(dst, '[')
	for i := range n {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch text := item(i); {
		case text == nil:
			dst = append(dst, "null"...)
		case kind == TextList:
			dst = d.appendText(dst, text)
		default:
			dst = append(dst, text...)
		}
	}
	return append(dst, ']')
}

// A JSONArray turns the JSON Lines written to it into one array.
type JSONArray struct {
	Out     io.Writer
	started bool
	buf     []byte
}

// Write takes whole lines.
func (a *JSONArray) Write(p []byte) (int, error) {
	a.buf = a.buf[:0]
	for line := range bytes.Lines(p) {
		lead := ",\n"
		if !a.started {
			lead, a.started = "[\n", true
		}
		a.buf = append(append(a.buf, lead...), line[:len(line)-1]...)
	}
	_, err := a.Out.Write(a.buf)
	return len(p), err
}

// Close ends the array.
func (a *JSONArray) Close() error {
	end := "\n]\n"
	if !a.started {
		end = "[]\n"
	}
	_, err := io.WriteString(a.Out, end)
	return err
}

// Flat writes a record's fields and its lists' items alike, with one separator and
// no header. With a comma, it quotes as CSV does; otherwise text must not have the separator.
type Flat struct {
	Separator byte
	AfterID   string
	Terminal  bool
}

func (Flat) header([]Column) []byte { return nil }

func (Flat) null() string { return "" }

func (d Flat) around(columns []Column, i int) (before, after string) {
	return "", separator(columns, i, d.AfterID)
}

func (d Flat) appendText(dst, text []byte) []byte {
	if d.Separator == ',' {
		return CSV{Terminal: d.Terminal}.appendText(dst, text)
	}
	if start := len(dst); d.Terminal {
		return defuse(append(dst, text...), start)
	}
	return append(dst, text...)
}

func (d Flat) appendList(dst []byte, _ Kind, n int, item func(int) []byte) []byte {
	for i := range n {
		if i > 0 || len(dst) > 0 && dst[len(dst)-1] != '\n' {
			dst = append(dst, d.Separator)
		}
		dst = d.appendText(dst, item(i))
	}
	return dst
}
