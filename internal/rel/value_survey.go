package rel

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Survey is what the cells of a column say about its type. Its texts are some of those cells.
type Survey struct {
	Field Field

	Unfit   uint16 // the readings that the type, the notation or some value rules out
	Value   string // fits a reading
	Odd     string // a value that fits none of the readings which the others fit
	Unclear string // a value on which two readings disagree
	Unit    string // of the numbers
	Loose   string // a key that is a number or a date, but not in the spelling of a typed one

	Word           string // fits no reading
	Words, Figures int64  // the rows with such a cell, and those of them in which it looks like a quantity
}

// NewSurvey returns that of a column before any cell has been seen.
func NewSurvey(f Field) Survey {
	isUnfit := func(r reading) bool {
		chosen := f.Notation.DateOrder
		if r.class == numbers {
			chosen = f.Notation.Decimal
		}
		return r.notation != "" && chosen != "" && r.notation != chosen
	}
	if c := f.Type.class(); c != "" {
		isUnfit = func(r reading) bool { return r.class != c }
	}
	return Survey{Field: f, Unfit: uint16(readingsWhere(isUnfit))}
}

func (s *Survey) isTyped() bool { return s.Field.Type.class() != "" }

func (s *Survey) fitting() readingSet { return allReadings &^ readingSet(s.Unfit) }

// Survey returns that of all cells. A schema that says what they hold saves looking at them.
func (c Column) Survey(threads int) Survey {
	all := NewSurvey(c.Field)
	if all.isTyped() {
		for row := 0; row < c.Len() && all.Value == ""; row++ {
			all.Value = string(c.Cell(row))
		}
		return all
	}
	parts := c.parts()
	surveys := slices.Repeat([]Survey{all}, len(parts))
	sys.ParallelFor(threads, len(parts), func(_, i int) bool {
		surveys[i].addCells(parts[i])
		return true
	})
	for _, survey := range surveys {
		all.Merge(survey)
	}
	return all
}

func (s *Survey) addCells(c Column) {
	firsts, positions := c.distinct()
	rows := make([]int64, len(firsts))
	for _, position := range positions {
		rows[position]++
	}
	for i, first := range firsts {
		s.addCell(c.Cell(int(first)), rows[i])
	}
}

// A figure is digits with marks between them, and perhaps a short unit: 10 kg, 1.2.3 or 09/2024. Those
// that start with a year, as 2024-09 does, are in order as text.
var (
	figure    = regexp.MustCompile(`^[^\pL\pN]?\pN[\pN\pZ\pP]*\pL{0,6}[^\pL\pN]?$`)
	yearFirst = regexp.MustCompile(`^\d{4}-`)
)

// addCell takes in a cell that so many rows have.
func (s *Survey) addCell(text []byte, rows int64) {
	cell := strings.TrimSpace(asString(text))
	if cell == "" || isNotAValue(cell) || s.isTyped() {
		return
	}
	if fit, isUnclear := try(cell, s.fitting()); fit != 0 {
		s.addValue(cell, fit, isUnclear)
	} else if other, _ := try(cell, readingSet(s.Unfit)); other != 0 {
		s.addValue(cell, 0, false)
	} else {
		s.Word, s.Words = telling(s.Word, cell), s.Words+rows
		if hasDigit(cell) && figure.MatchString(cell) && !yearFirst.MatchString(cell) {
			s.Figures += rows
		}
	}
}

func (s *Survey) addValue(cell string, fit readingSet, isUnclear bool) {
	if fit&numberReadings != 0 {
		n, _ := parseNumber(cell, fit&1 == 0)
		if n.unit != s.Unit && s.Value != "" && !areCompatible(n.unit, s.Unit) {
			fit = 0
		}
		if s.Unit == "" {
			s.Unit = strings.Clone(n.unit)
		}
	}
	if fit == 0 && s.Odd == "" {
		s.Odd = strings.Clone(cell)
	}
	if isUnclear && s.Unclear == "" {
		s.Unclear = strings.Clone(cell)
	}
	s.Unfit, s.Value = uint16(allReadings&^fit), telling(s.Value, cell)
}

// AddKey takes in a key of On.
func (s *Survey) AddKey(key []byte) {
	s.addCell(key, 1)
	text := string(key)
	isPadded := IsNumber(text) && strings.Contains(text, ".") && strings.HasSuffix(text, "0")
	if fit, _ := try(text, moments.readings()); isPadded || fit != 0 && !yearFirst.MatchString(text) {
		s.Loose = text
	}
}

// Merge takes in the survey of the column's other rows.
func (s *Survey) Merge(other Survey) {
	if s.Field.Type.class() != other.Field.Type.class() {
		s.Field.Type = Type{}
	}
	s.Field.Notation.HasSemicolons = s.Field.Notation.HasSemicolons || other.Field.Notation.HasSemicolons
	s.Unfit |= other.Unfit
	if s.Value != "" && other.Value != "" && !areCompatible(s.Unit, other.Unit) {
		s.Unfit = uint16(allReadings)
	}
	if s.Odd = cmp.Or(s.Odd, other.Odd); s.fitting() == 0 {
		s.Odd = cmp.Or(s.Odd, other.Value)
	}
	s.Value, s.Word = telling(s.Value, other.Value), telling(s.Word, other.Word)
	s.Unclear, s.Unit, s.Loose = cmp.Or(s.Unclear, other.Unclear), cmp.Or(s.Unit, other.Unit), cmp.Or(s.Loose, other.Loose)
	s.Words, s.Figures = s.Words+other.Words, s.Figures+other.Figures
}

// areCompatible reports whether numbers of two units can be compared. A bare number may be an amount of
// money, but beside 50% it could be 50 or 0.5.
func areCompatible(a, b string) bool { return a == b || (a == "" || b == "") && a+b != "%" }

// telling returns the example to keep: the first that has a digit, or else the first.
func telling(kept, cell string) string {
	if kept == "" || !hasDigit(kept) && hasDigit(cell) {
		return strings.Clone(cell)
	}
	return kept
}

var numberReadings = numbers.readings()

// try returns those of some readings that fit a cell, and whether two of one class disagree on it.
func try(cell string, among readingSet) (fit readingSet, isUnclear bool) {
	if _, isInteger := ParseInt(asBytes(cell)); isInteger && len(cell) > 1 { // the usual case
		return among & numberReadings, false
	}
	var (
		buffers [2][32]byte
		lastKey []byte
		last    class
	)
	for i, r := range readings {
		if among>>i&1 == 0 {
			continue
		}
		if key, fits := r.appendKey(buffers[0][:0], cell); fits {
			isUnclear = isUnclear || r.class == last && !bytes.Equal(key, lastKey)
			fit, last, lastKey = fit|1<<i, r.class, append(buffers[1][:0], key...)
		}
	}
	return fit, isUnclear
}
