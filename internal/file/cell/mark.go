package cell

import (
	"bytes"
	"math"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// IsZero reports whether text is the number zero, and whether it is a number at all.
func IsZero(text []byte) (isZero, isNumber bool) {
	if len(text) == 1 {
		return text[0] == '0', text[0]-'0' <= 9
	}
	if len(text) == 0 || text[len(text)-1]-'0' > 9 && text[len(text)-1] != '.' {
		return false, false
	}
	x, err := strconv.ParseFloat(string(bytes.Replace(text, []byte(","), []byte("."), 1)), 64)
	return x == 0, err == nil || math.IsInf(x, 0)
}

// A Mark is what a cell of a one-hot matrix says.
type Mark uint8

// The marks.
const (
	NoMark Mark = iota // it is some other text
	Absent
	Present
	Amount // a number other than 0 and 1, which also means present
)

// MarkOf reads a trimmed cell of a matrix.
func MarkOf(text []byte) Mark {
	switch string(text) {
	case "", "0", "0.0":
		return Absent
	case "1", "1.0":
		return Present
	}
	var lower [len("unchecked")]byte
	if len(text) <= len(lower) {
		for i, c := range text {
			lower[i] = c
			if 'A' <= c && c <= 'Z' {
				lower[i] += 'a' - 'A'
			}
		}
		switch string(lower[:len(text)]) {
		case "true", "t", "yes", "y", "x", "checked", "✓", "✔", "✔️", "✅", "☑",
			"ja", "wahr", "oui", "vrai", "sí", "si", "sim", "verdadero", "vero":
			return Present
		case "false", "f", "no", "n", "?", ".", "-", "na", "nan", "null", "none", `\n`, "unchecked", "✗", "✘", "❌", "☐",
			"nein", "falsch", "non", "faux", "não", "nee", "falso":
			return Absent
		}
	}
	switch isZero, isNumber := IsZero(text); {
	case !isNumber:
		return NoMark
	case isZero:
		return Absent
	}
	return Amount
}

// MostCount is the most times that a set may have an element, by one number.
const MostCount = 1 << 20

// Count reads how many of an element there are.
func Count(text []byte) (int, error) {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || x != math.Trunc(x) || x < 0 || x > MostCount {
		return 0, fail.Errorf("%s is no count; that is a whole number from 0 to %d", message.Excerpt(text), MostCount)
	}
	return int(x), nil
}
