package rel

import (
	"bytes"
	"strings"
	"unicode"
)

// A condition compares values, and not spellings. That takes three steps:
//
//  1. A Survey of all of a column's cells finds the readings that fit them.
//  2. Keyers chooses a reading for each of two operands, or says why it cannot.
//  3. A Keyer turns each cell into bytes that sort as the values do, and Places numbers those.

// A class is values that can be compared with each other. Its text names them in messages.
type class string

const (
	numbers   class = "numbers"
	booleans  class = "booleans"
	times     class = "times of day"
	durations class = "durations"
	moments   class = "dates or time stamps without a zone"
	instants  class = "time stamps with a zone"
)

var classOfKind = map[Kind]class{
	IntegerKind: numbers, UnsignedKind: numbers, FloatKind: numbers, DecimalKind: numbers, CountKind: numbers,
	BooleanKind: booleans, TimeKind: times, DurationKind: durations, DateKind: moments, TimestampKind: moments,
}

// class returns that of a type's values. It is empty for text, whose cells must tell.
func (t Type) class() class {
	if t.Zone != "" {
		return instants
	}
	return classOfKind[t.Kind]
}

// A reading is one way to take a cell for a value. Its notation is the word for it in Notation.
type reading struct {
	class    class
	notation string
}

// The first reading of each class takes the spellings of typed values.
var readings = [...]reading{
	{numbers, "point"}, {numbers, "comma"},
	{booleans, ""}, {times, ""}, {durations, ""},
	{moments, "dmy"}, {moments, "mdy"}, {moments, "ymd"},
	{instants, "dmy"}, {instants, "mdy"}, {instants, "ymd"},
}

// A readingSet has a bit for each reading.
type readingSet uint16

const allReadings readingSet = 1<<len(readings) - 1

func readingsWhere(holds func(reading) bool) (set readingSet) {
	for i, r := range readings {
		if holds(r) {
			set |= 1 << i
		}
	}
	return set
}

func (c class) readings() readingSet {
	return readingsWhere(func(r reading) bool { return r.class == c })
}

// appendKey appends bytes that sort as the values of the reading do, if a trimmed cell is one. No key is
// the start of another, and none starts with the byte 0xFF.
func (r reading) appendKey(dst []byte, cell string) (key []byte, fits bool) {
	switch r.class {
	case numbers:
		n, fits := parseNumber(cell, r.notation == "comma")
		return n.appendKey(dst), fits
	case booleans:
		if cell == "1" || strings.EqualFold(cell, "true") {
			return append(dst, 1), true
		}
		return append(dst, 0), cell == "0" || strings.EqualFold(cell, "false")
	case times:
		t, fits := parseTime(cell)
		return appendTimeKey(dst, t), fits
	case durations:
		t, fits := parseDuration(cell)
		return appendTimeKey(dst, t), fits
	}
	t, hasZone, fits := parseMoment(cell, r.notation)
	return appendTimeKey(dst, t), fits && hasZone == (r.class == instants)
}

// appendTextKey appends the key of a text, which sorts byte by byte and after any value.
func appendTextKey(dst []byte, text string) []byte {
	return append(append(append(dst, 0xFF), strings.ReplaceAll(text, "\x00", "\x00\xff")...), 0, 0)
}

// invert makes a key sort the other way round.
func invert(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}

// isNotAValue reports whether a cell is what floating-point numbers and time stamps have for NULL.
func isNotAValue(cell string) bool { return strings.EqualFold(cell, "NaN") || cell == "NaT" }

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

// AppendKeySpelling appends the one spelling of a key of On, and reports whether that differs from the cell.
//
// Keys in text are often codes, so 1.10 and 01234 stay as they are. It respells only what programs
// make of one typed value: 7.0, True, and a time stamp that starts with its year. Midnight is its date.
func AppendKeySpelling(dst, cell []byte) (key []byte, differs bool) {
	const dateSize = len("2024-01-01")
	if whole, isFloat := bytes.CutSuffix(cell, []byte(".0")); isFloat {
		if _, isInteger := ParseInt(whole); isInteger {
			return append(dst, whole...), true
		}
	}
	switch text := asString(cell); {
	case text == "True" || text == "TRUE" || text == "False" || text == "FALSE":
		return append(dst, strings.ToLower(text)...), true
	case len(text) > dateSize && text[len("2024")] == '-':
		if t, hasZone, isMoment := parseMoment(text, ""); isMoment {
			key = appendMomentSpelling(dst, t, hasZone)
			return key, string(key[len(dst):]) != text
		}
	}
	return dst, false
}
