package rel

import (
	"strconv"
	"strings"
	"unicode"
)

// A cursor is the rest of a cell that is being read.
type cursor struct{ rest string }

// skip takes a text if that is next.
func (c *cursor) skip(text string) (isNext bool) {
	c.rest, isNext = strings.CutPrefix(c.rest, text)
	return isNext
}

func (c *cursor) takeWhile(belongs func(rune) bool) string {
	all := c.rest
	c.rest = strings.TrimLeftFunc(all, belongs)
	return all[:len(all)-len(c.rest)]
}

// spaces takes any, and reports whether there were some.
func (c *cursor) spaces() bool {
	return c.takeWhile(func(r rune) bool { return unicode.Is(unicode.Zs, r) }) != ""
}

// word takes letters, and returns them in lower case.
func (c *cursor) word() string { return strings.ToLower(c.takeWhile(unicode.IsLetter)) }

func (c *cursor) isAtDigit() bool { return c.rest != "" && c.rest[0]-'0' <= 9 }

func (c *cursor) digits() string {
	all := c.rest
	for c.isAtDigit() {
		c.rest = c.rest[1:]
	}
	return all[:len(all)-len(c.rest)]
}

// number takes digits, and reports whether there were as many as there should be.
func (c *cursor) number(least, most int) (n int, ok bool) {
	digits := c.digits()
	if len(digits) < least || len(digits) > most {
		return 0, false
	}
	n, _ = strconv.Atoi(digits)
	return n, true
}

// billionths takes a point and the digits after it, if they are next.
func (c *cursor) billionths() (n int) {
	next := *c
	if !next.skip(".") || !next.isAtDigit() {
		return 0
	}
	const places = 9
	digits := next.digits()
	*c = next
	for i := range places {
		if n *= 10; i < len(digits) {
			n += int(digits[i] - '0')
		}
	}
	return n
}
