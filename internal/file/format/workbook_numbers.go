package format

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
)

// A workbook stores a date as a number of days. Only the format that the cell is shown in says so.

type numberFormat struct {
	ID   int    `xml:"numFmtId,attr"`
	Code string `xml:"formatCode,attr"`
}

func (b *workbook) readStyles(name string) error {
	if name == "" {
		return nil
	}
	styles, err := decode[struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
	}](b, name)
	custom := map[int]column.Meaning{}
	for _, format := range styles.Formats {
		custom[format.ID] = meaningOfCode(format.Code)
	}
	for _, style := range styles.Cells {
		meaning, isOwn := custom[style.ID]
		if !isOwn {
			meaning = builtInMeaning(style.ID)
		}
		b.meanings = append(b.meanings, meaning)
	}
	return err
}

// builtInMeaning goes by the numbers of ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 on
// are East Asian.
func builtInMeaning(id int) column.Meaning {
	switch {
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return column.Time
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return column.Date
	case id == 22:
		return column.Timestamp
	case id == 46:
		return column.Duration
	}
	return column.Plain
}

var (
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|general|am/pm`)
	elapsed  = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	brackets = regexp.MustCompile(`\[[^\]]*\]`) // a colour, a condition or a locale
)

func meaningOfCode(code string) column.Meaning {
	code = literals.ReplaceAllString(strings.ToLower(code), "")
	if elapsed.MatchString(code) {
		return column.Duration
	}
	code = brackets.ReplaceAllString(code, "")
	switch hasDay, hasTime := strings.ContainsAny(code, "yd"), strings.ContainsAny(code, "hs"); {
	case hasDay && hasTime:
		return column.Timestamp
	case hasTime:
		return column.Time
	case hasDay || strings.Contains(code, "m"):
		return column.Date
	}
	return column.Plain
}

// addNumber adds a number as a typed format's value of that meaning.
func (b *workbook) addNumber(to *column.Vector, stored string, meaning column.Meaning) error {
	if _, err := strconv.ParseInt(stored, 10, 64); err == nil && meaning == column.Plain {
		to.AddString(stored) // with all of its digits
		return nil
	}
	days, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return fail.Errorf("the cell %s is no number", message.Excerpt(stored))
	}
	const lastDay = 2958465 // of the year 9999
	if isDay := days >= 0 && days <= lastDay+1; meaning == column.Plain || !isDay && meaning != column.Duration {
		to.AddFloat(days, 64)
		return nil
	}
	const perSecond, perDay = 1000, 1000 * column.SecondsPerDay // a workbook is exact to a millisecond
	n := int64(math.Round(days * perDay))
	if meaning == column.Date && n%perDay != 0 || meaning == column.Time && n >= perDay {
		meaning = column.Timestamp // the format hides a part of it
	}
	if meaning == column.Date || meaning == column.Timestamp {
		n -= b.dayOf1970(days) * perDay
	}
	to.AddNumber(column.Type{Meaning: meaning, PerSecond: perSecond}, n)
	return nil
}

func (b *workbook) dayOf1970(days float64) int64 {
	const from1900, from1904 = 25569, 24107
	const falseLeapDay = 60 // 29 February 1900, which is counted
	switch {
	case b.startsLate:
		return from1904
	case days < falseLeapDay:
		return from1900 - 1
	}
	return from1900
}
