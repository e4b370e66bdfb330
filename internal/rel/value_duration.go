package rel

import (
	"strings"
	"time"
	"unicode"
)

const day, week = 24 * time.Hour, 7 * 24 * time.Hour

var durationUnits = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "ms": time.Millisecond,
	"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": day, "day": day, "days": day, "w": week, "week": week, "weeks": week,
}

// Those of ISO 8601, before and after its T. Months and years have no one length.
var (
	isoDateUnits = map[string]time.Duration{"W": week, "D": day}
	isoTimeUnits = map[string]time.Duration{"H": time.Hour, "M": time.Minute, "S": time.Second}
)

// A length of time may be more than a time.Duration holds.
type length struct {
	seconds, nanoseconds int64
	terms                int
}

// parseDuration reads PT90S, 1h30m, 2 hours, 25:00:00, and what Python and pandas print: -1 days +23:00:00.
func parseDuration(cell string) (t time.Time, fits bool) {
	var l length
	c := &cursor{cell}
	isNegative := c.minus()
	if c.skip("P") {
		date, clock, _ := strings.Cut(c.rest, "T")
		ofDate, ofClock := &cursor{date}, &cursor{clock}
		l.addTerms(ofDate, isoDateUnits)
		l.addTerms(ofClock, isoTimeUnits)
		return l.end(isNegative), l.terms > 0 && ofDate.rest == "" && ofClock.rest == ""
	}
	l.addTerms(c, durationUnits)
	if c.rest == "" {
		return l.end(isNegative), l.terms > 0
	}

	// After days, the clock has a sign of its own.
	const mostHourDigits = 6
	isClockNegative := isNegative
	if l.terms > 0 {
		isClockNegative = c.minus()
	}
	clock, parts := c.clock(mostHourDigits)
	fits = c.rest == "" && (parts == 3 || parts == 2 && clock < day) // 59:30 is likely to be minutes and seconds
	if isClockNegative {
		clock = -clock
	}
	return l.end(isNegative).Add(clock), fits
}

// addTerms takes numbers with their units, as long as there are any.
func (l *length) addTerms(c *cursor, units map[string]time.Duration) {
	const mostDigits, second = 12, int64(time.Second)
	for next := *c; ; *c = next {
		whole, ok := next.number(1, mostDigits)
		billionths := int64(next.billionths())
		next.spaces()
		unit := int64(units[next.takeWhile(unicode.IsLetter)])
		if !ok || unit == 0 {
			return
		}
		l.seconds += int64(whole) * (unit / second)
		l.nanoseconds += int64(whole)*(unit%second) + billionths*(unit/second) + billionths*(unit%second)/second
		l.terms++
		next.skip(",")
		next.spaces()
	}
}

func (l *length) end(isNegative bool) time.Time {
	if isNegative {
		return time.Unix(-l.seconds, -l.nanoseconds)
	}
	return time.Unix(l.seconds, l.nanoseconds)
}

// ParseDuration returns a duration in some unit, given its spelling.
func ParseDuration(text string, unit time.Duration) (n int64, ok bool) {
	t, ok := parseDuration(text)
	return t.Unix()*int64(time.Second/unit) + int64(t.Nanosecond())/int64(unit), ok
}
