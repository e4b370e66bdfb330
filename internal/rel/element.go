package rel

import (
	"cmp"
	"math"
	"strings"
)

// FirstText is the lowest code of an element that a dictionary stores. A plain
// decimal number below it is its own code, and is stored nowhere.
const FirstText = 1 << 31

// Two codes stand for SQL's NULL. They sort last, and equal nothing, not even themselves.
const (
	NullElement = math.MaxUint32 - 1 // an element that no set has
	NullSet     = math.MaxUint32     // the only element of a row that matches nothing
)

// IsText reports whether a code stands for an element that a dictionary stores.
func IsText(code uint32) bool { return code >= FirstText && code < NullElement }

// WithoutNulls returns a set's real elements.
func WithoutNulls(set []uint32) []uint32 {
	for len(set) > 0 && set[len(set)-1] >= NullElement {
		set = set[:len(set)-1]
	}
	return set
}

// IsNull reports whether a row is the NULL set.
func IsNull(set []uint32) bool { return len(set) > 0 && set[len(set)-1] == NullSet }

// Number returns the code of text if it is a number that needs no dictionary.
func Number[T string | []byte](text T) (uint32, bool) {
	const mostDigits = 10
	if len(text) == 0 || len(text) > mostDigits || (text[0] == '0' && len(text) > 1) {
		return 0, false
	}
	var n uint64
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + uint64(digit)
	}
	return uint32(n), n < FirstText
}

// CompareTexts orders elements as Texts.Compare orders their codes.
func CompareTexts(a, b string) int {
	if order := cmp.Compare(numberOrLast(a), numberOrLast(b)); order != 0 {
		return order
	}
	return strings.Compare(a, b)
}

func numberOrLast(text string) uint32 {
	if n, isNumber := Number(text); isNumber {
		return n
	}
	return FirstText
}
