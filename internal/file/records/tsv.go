package records

import (
	"bytes"
)

// TSV is tab-separated text without a header. A tab, line end or backslash in a
// field is written as PostgreSQL's COPY writes it: \t, \n, \r, \\. So is a quote
// that starts a field, which CSV readers would take for quoting.
type TSV struct {
	Guard    bool // put a backslash before what a spreadsheet would run
	Terminal bool // also escape the other control characters
}

func (TSV) header([]Column) []byte { return nil }

func (TSV) null() string { return `\N` }

func (TSV) around(columns []Column, i int) (before, after string) {
	return "", separator(columns, i, "\t")
}

// separator returns what follows column i: a line feed after the last.
func separator(columns []Column, i int, between string) string {
	if i == len(columns)-1 {
		return "\n"
	}
	return between
}

func (d TSV) appendText(dst, text []byte) []byte {
	start := len(dst)
	if d.Guard && CouldRun(text) {
		dst = append(dst, '\\')
	}
	for i, c := range text {
		switch {
		case c == '\t':
			dst = append(dst, `\t`...)
		case c == '\n':
			dst = append(dst, `\n`...)
		case c == '\r':
			dst = append(dst, `\r`...)
		case c == '\\', c == '"' && i == 0:
			dst = append(dst, '\\', c)
		default:
			dst = append(dst, c)
		}
	}
	if d.Terminal {
		return defuse(dst, start)
	}
	return dst
}

func (d TSV) appendList(dst []byte, _ Kind, n int, item func(int) []byte) []byte {
	return d.appendText(dst, appendBraces(nil, n, item))
}

// appendBraces appends a list as PostgreSQL writes an array: {a,b,"c d"}.
func appendBraces(dst []byte, n int, item func(int) []byte) []byte {
	dst = append(dst, '{')
	for i := range n {
		if i > 0 {
			dst = append(dst, ',')
		}
		text := item(i)
		if text == nil {
			dst = append(dst, "NULL"...)
			continue
		}
		if len(text) > 0 && !bytes.ContainsAny(text, "{}[],\"'\\ \t\r\n") && !bytes.EqualFold(text, []byte("null")) {
			dst = append(dst, text...)
			continue
		}
		dst = append(dst, '"')
		for _, c := range text {
			if c == '"' || c == '\\' {
				dst = append(dst, '\\')
			}
			dst = append(dst, c)
		}
		dst = append(dst, '"')
	}
	return append(dst, '}')
}
