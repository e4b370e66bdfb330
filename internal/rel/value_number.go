package rel

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A number is a decimal with all of its digits: whole.fraction × 10^exponent.
type number struct {
	isNegative, isInfinite bool
	whole, fraction        string
	exponent               int64
	unit                   string // a currency, or "%"
}

// IsNumber reports whether a text is a number as programs write it: -1.5 or 2e9.
func IsNumber(text string) bool {
	_, fits := parseNumber(text, false)
	return fits && strings.Trim(text, "0123456789+-.eE") == ""
}

// parseNumber also takes numbers as people write them: 1,234.5, (12), $80 and 1.234,50 €.
func parseNumber(cell string, hasDecimalComma bool) (n number, fits bool) {
	c := &cursor{cell}
	if n.whole = c.digits(); c.rest == "" { // the usual case
		return n, cell != ""
	}
	n.whole, c.rest = "", cell
	inParentheses := c.skip("(")
	n.isNegative = c.minus()
	if n.isInfinite = strings.EqualFold(c.rest, "inf") || strings.EqualFold(c.rest, "infinity"); n.isInfinite {
		return n, !inParentheses
	}
	if n.unit = c.unit(); n.unit != "" && !n.isNegative {
		n.isNegative = c.minus()
	}

	point, thousands := ".", ","
	if hasDecimalComma {
		point, thousands = ",", "."
	}
	before := c.rest
	n.whole = c.groupedDigits(thousands)
	isGrouped := !strings.HasPrefix(before, n.whole)
	if c.skip(point) {
		n.fraction = c.digits()
	}
	if !isGrouped {
		n.exponent = c.exponent()
	}

	if n.unit == "" {
		n.unit = c.unit()
	}
	if inParentheses {
		if n.isNegative || !c.skip(")") {
			return n, false
		}
		n.isNegative = true
	}
	return n, c.rest == "" && len(n.whole)+len(n.fraction) > 0
}

// minus takes any sign, and reports whether that is a minus.
func (c *cursor) minus() bool { return !c.skip("+") && (c.skip("-") || c.skip("−")) }

// unit takes a percent sign, a currency's sign such as $ or R$, or its code with a space beside it.
func (c *cursor) unit() string {
	if c.rest == "" || c.isAtDigit() {
		return ""
	}
	const codeSize = len("USD")
	start := *c
	hasSpace := c.spaces()
	unit := c.takeWhile(func(r rune) bool { return 'A' <= r && r <= 'Z' })
	sign := c.takeWhile(func(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) })
	hasSpace = c.spaces() || hasSpace
	if utf8.RuneCountInString(sign) == 1 && len(unit) < codeSize || sign == "" && len(unit) == codeSize && hasSpace {
		return unit + sign
	}
	*c = start
	return ""
}

// groupedDigits takes digits that may be in groups of three, or in India's groups of two and a last of three.
func (c *cursor) groupedDigits(thousands string) string {
	first := c.digits()
	if first == "" || len(first) > 3 || first[0] == '0' || c.rest == "" {
		return first
	}
	for _, mark := range [...]string{thousands, " ", "\u00a0", "\u202f", "'", "’"} {
		all, sofar, next := first, first, *c
		for next.skip(mark) {
			group := next.digits()
			if len(group) != 3 && (len(group) != 2 || mark != ",") {
				break
			}
			if sofar += group; len(group) == 3 {
				all, *c = sofar, next
			}
		}
		if all != first {
			return all
		}
	}
	return first
}

func (c *cursor) exponent() int64 {
	const mostDigits = 9
	next := *c
	if !next.skip("e") && !next.skip("E") {
		return 0
	}
	isNegative := next.minus()
	exponent, ok := next.number(1, mostDigits)
	if !ok {
		return 0
	}
	*c = next
	if isNegative {
		return -int64(exponent)
	}
	return int64(exponent)
}

// appendKey appends the sign, the place of the first digit that is not zero, and the digits from there.
func (n number) appendKey(dst []byte) []byte {
	const negative, zero, positive = 0, 1, 2
	digits := strings.TrimLeft(n.whole+n.fraction, "0")
	if digits == "" && !n.isInfinite {
		return append(dst, zero)
	}
	place := uint32(n.exponent+int64(len(digits)-len(n.fraction))) ^ 1<<31
	if n.isInfinite {
		place = math.MaxUint32
	}
	start := len(dst)
	dst = binary.BigEndian.AppendUint32(append(dst, positive), place)
	dst = append(append(dst, strings.TrimRight(digits, "0")...), 0)
	if n.isNegative {
		invert(dst[start:])
		dst[start] = negative
	}
	return dst
}

// float returns the nearest floating-point number.
func (n number) float() float64 {
	x, _ := strconv.ParseFloat(fmt.Sprintf("0%s.%se%d", n.whole, n.fraction, n.exponent), 64) // if too large, it is infinite
	if n.isInfinite {
		x = math.Inf(1)
	}
	if n.isNegative {
		return -x
	}
	return x
}
