package rel

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/scjoin/scjoin/internal/simd"
)

// A Folding says which spellings are one text. Each takes in those of the one before.
type Folding uint8

// The foldings.
const (
	AsWritten Folding = iota // but for the white space at the ends, and for how accents are encoded
	AnyCase
	Loose // all variants: any width, invisible characters, spacing and form of a number too
)

// Normalize returns the form in which text is compared. Text that has it already is returned without allocating.
func Normalize(text string, folding Folding) string {
	text = strings.TrimSpace(text)
	isASCII := simd.IsASCII(asBytes(text))
	switch {
	case folding == Loose && isASCII:
		return plainNumber(singleSpaced(strings.ToLower(text)))
	case folding == Loose:
		visible := strings.Map(dropInvisible, norm.NFKD.String(text))
		return plainNumber(singleSpaced(strings.TrimSpace(norm.NFKC.String(cases.Fold().String(visible)))))
	case folding == AnyCase && isASCII:
		return strings.ToLower(text)
	case folding == AnyCase:
		return norm.NFC.String(cases.Fold().String(norm.NFD.String(text)))
	case isASCII || norm.NFC.QuickSpanString(text) == len(text):
		return text
	}
	return norm.NFC.String(text)
}

func dropInvisible(r rune) rune {
	if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
		return -1
	}
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// singleSpaced makes one space of each run of white space in a trimmed text.
func singleSpaced(text string) string {
	for i := 1; i < len(text); i++ {
		if text[i] < ' ' || text[i] == ' ' && text[i-1] == ' ' {
			return strings.Join(strings.Fields(text), " ")
		}
	}
	return text
}

// plainNumber takes the zeros that say nothing off a decimal number, so 01.50 becomes 1.5. Other text stays.
func plainNumber(text string) string {
	unsigned := strings.TrimPrefix(text, "-")
	if unsigned == "" || unsigned[0]-'0' > 9 {
		return text
	}
	whole, fraction, _ := strings.Cut(unsigned, ".")
	if !areDigits(whole) || !areDigits(fraction) {
		return text
	}
	plain := strings.TrimLeft(whole[:len(whole)-1], "0") + whole[len(whole)-1:]
	if fraction = strings.TrimRight(fraction, "0"); fraction != "" {
		plain += "." + fraction
	}
	if len(plain) == len(unsigned) {
		return text
	}
	return text[:len(text)-len(unsigned)] + plain
}

func areDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// FindVariants returns two of some texts that are variants of each other. Which two does not depend on their order.
func FindVariants(texts []string) (a, b string, found bool) {
	byForm := map[string]string{}
	for _, text := range slices.Sorted(slices.Values(texts)) {
		form := Normalize(text, Loose)
		if other, isKnown := byForm[form]; isKnown && other != text {
			return other, text, true
		}
		byForm[form] = text
	}
	return "", "", false
}
