package rel

import (
	"encoding/binary"
	"strings"
	"time"
)

// This file reads dates, time stamps and times of day. A time of day, like a duration, is held as the
// moment that is so long after 1970 began.

func appendTimeKey(dst []byte, t time.Time) []byte {
	const bias = 1 << 62 // more seconds than any year's
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(dst, uint64(t.Unix()+bias)), uint32(t.Nanosecond()))
}

func appendMomentSpelling(dst []byte, t time.Time, hasZone bool) []byte {
	switch t = t.UTC(); {
	case hasZone:
		return t.AppendFormat(dst, time.RFC3339Nano)
	case t.Equal(t.Truncate(24 * time.Hour)):
		return t.AppendFormat(dst, time.DateOnly)
	}
	return t.AppendFormat(dst, "2006-01-02T15:04:05.999999999")
}

// parseTime reads 9:30, 09:30:00.5 and 9:30 PM.
func parseTime(cell string) (t time.Time, fits bool) {
	c := &cursor{cell}
	sinceMidnight, fits := c.timeOfDay()
	return time.Unix(0, int64(sinceMidnight)), fits && c.rest == ""
}

// parseMoment reads a date, perhaps with a time and a zone. The order is that of a date in numbers
// that does not start with a year of four digits.
func parseMoment(cell, order string) (t time.Time, hasZone, fits bool) {
	c := &cursor{cell}
	if t, fits = c.date(order); !fits || c.rest == "" {
		return t, false, fits
	}
	c.skip(",")
	if !c.skip("T") && !c.spaces() {
		return t, false, false
	}
	sinceMidnight, fits := c.timeOfDay()
	if !fits || c.rest == "" {
		return t.Add(sinceMidnight), false, fits
	}
	offset, fits := c.zone()
	return t.Add(sinceMidnight - offset), true, fits && c.rest == ""
}

// ParseMoment returns a date or a time stamp, given its spelling.
func ParseMoment(text string) (t time.Time, ok bool) {
	t, _, ok = parseMoment(text, "")
	return t, ok
}

// A datePart is digits, or else the name of a month.
type datePart struct {
	value, digits int
	isName        bool
}

// date reads 2024-09-15, 15.09.2024, 9/15/24, 15-Sep-2024 and Sunday, September 15, 2024.
func (c *cursor) date(order string) (t time.Time, fits bool) {
	c.skipWeekday()
	isBeforeYearZero := c.skip("-")
	first := c.datePart()
	mark := c.dateMark()
	second := c.datePart()
	secondMark := c.dateMark()
	third := c.datePart()
	hasName := first.isName || second.isName
	if mark == "" || secondMark == "" || !hasName && (mark != secondMark || mark == " ") {
		return t, false
	}

	var year, month, day datePart
	switch {
	case first.digits >= 4 || !hasName && order == "ymd":
		year, month, day = first, second, third
	case first.isName || !hasName && order == "mdy":
		month, day, year = first, second, third
	default:
		day, month, year = first, second, third
	}
	const firstOfLastCentury = 69 // as in POSIX
	switch {
	case day.isName || day.digits > 2 || month.digits > 2, isBeforeYearZero && first.digits < 4:
		return t, false
	case isBeforeYearZero:
		year.value = -year.value
	case year.digits == 2 && year.value >= firstOfLastCentury:
		year.value += 1900
	case year.digits == 2:
		year.value += 2000
	case year.digits != 4 && (first.digits < 4 || mark != "-"):
		return t, false
	}
	t = time.Date(year.value, time.Month(month.value), day.value, 0, 0, 0, 0, time.UTC)
	return t, int(t.Month()) == month.value && t.Day() == day.value
}

// isNameOf reports whether a word in lower case is an English name, or its first three letters or more.
func isNameOf(word, name string) bool {
	return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name), word)
}

func (c *cursor) skipWeekday() {
	next := *c
	word := next.word()
	for day := time.Sunday; day <= time.Saturday; day++ {
		if isNameOf(word, day.String()) {
			next.skip(",")
			next.spaces()
			*c = next
		}
	}
}

// datePart returns the zero part, which is no day and no month, for anything else.
func (c *cursor) datePart() datePart {
	const mostDigits = 7
	if c.isAtDigit() {
		before := len(c.rest)
		value, _ := c.number(1, mostDigits)
		return datePart{value: value, digits: before - len(c.rest)}
	}
	word := c.word()
	for month := time.January; month <= time.December; month++ {
		if isNameOf(word, month.String()) {
			return datePart{value: int(month), isName: true}
		}
	}
	return datePart{}
}

func (c *cursor) dateMark() string {
	for _, mark := range [...]string{"-", "/", ". ", ".", ", ", " "} {
		if c.skip(mark) {
			return mark
		}
	}
	return ""
}

// clock reads hours, and after them any minutes and seconds. It returns how many of the three there were.
func (c *cursor) clock(mostHourDigits int) (d time.Duration, parts int) {
	hours, ok := c.number(1, mostHourDigits)
	if !ok {
		return 0, 0
	}
	d, parts = time.Duration(hours)*time.Hour, 1
	for _, unit := range [...]time.Duration{time.Minute, time.Second} {
		if !c.skip(":") {
			return d, parts
		}
		n, ok := c.number(2, 2)
		if !ok || n >= 60 {
			return 0, 0
		}
		d, parts = d+time.Duration(n)*unit, parts+1
	}
	return d + time.Duration(c.billionths()), parts
}

func (c *cursor) timeOfDay() (sinceMidnight time.Duration, fits bool) {
	const halfDay = 12 * time.Hour
	d, parts := c.clock(2)
	next := *c
	next.spaces()
	half := next.word()
	if half != "am" && half != "pm" {
		return d, parts > 1 && d < 2*halfDay
	}
	*c = next
	fits = parts > 0 && time.Hour <= d && d < halfDay+time.Hour
	if d %= halfDay; half == "pm" {
		d += halfDay
	}
	return d, fits
}

// zone reads Z, UTC, +02, +0200 and GMT+2:00.
func (c *cursor) zone() (offset time.Duration, fits bool) {
	c.spaces()
	if isNamed := c.skip("Z") || c.skip("UTC") || c.skip("GMT"); isNamed && c.rest == "" {
		return 0, true
	}
	isBehind := c.skip("-")
	if !isBehind && !c.skip("+") {
		return 0, false
	}
	if compact := (cursor{c.rest}); len(compact.digits()) == len("0200") {
		c.rest = c.rest[:2] + ":" + c.rest[2:]
	}
	offset, parts := c.clock(2)
	fits = parts > 0 && offset < 24*time.Hour
	if isBehind {
		return -offset, fits
	}
	return offset, fits
}
