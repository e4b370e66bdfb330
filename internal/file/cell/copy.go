package cell

import "bytes"

// PostgreSQL's COPY, in its text format, puts a backslash before each backslash, and writes
// tabs and line ends with one. So an array's own escapes come doubled.

const copyLetters, copyMeanings = `\bfnrtv`, "\\\b\f\n\r\t\v"

// Uncopy appends a field of COPY's text without its escapes. It reports whether the field
// had some, and only such as COPY writes.
func Uncopy(dst, field []byte) (_ []byte, ok bool) {
	if len(field) > 1 && field[0] == '\\' && bytes.IndexByte([]byte("=+-@"), field[1]) >= 0 { // a formula's guard
		field, ok = field[1:], true
	}
	for {
		before, after, found := bytes.Cut(field, []byte(`\`))
		dst = append(dst, before...)
		if !found {
			return dst, ok
		}
		if len(after) == 0 {
			return dst, false
		}
		letter := bytes.IndexByte([]byte(copyLetters), after[0])
		if letter < 0 {
			return dst, false
		}
		dst = append(dst, copyMeanings[letter])
		field, ok = after[1:], true
	}
}

// UncopyArray is Uncopy for an array, which must then have only the escapes that arrays
// have. So one that never went through COPY is mostly left alone.
func UncopyArray(dst, cell []byte) (_ []byte, ok bool) {
	if bytes.IndexByte(cell, '\\') < 0 || cell[len(cell)-1] != '}' || bytes.HasPrefix(cell, []byte("{'")) {
		return dst, false
	}
	start := len(dst)
	dst, ok = Uncopy(dst, cell)
	for i := start; ok && i < len(dst)-1; i++ {
		if dst[i] == '\\' {
			i++
			ok = dst[i] == '"' || dst[i] == '\\'
		}
	}
	return dst, ok
}
