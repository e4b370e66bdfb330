package input

import (
	"unicode"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/rel"
)

// Trim removes white space, and the byte-order mark of a file that was appended.
func Trim(text []byte) []byte {
	return TrimSpan(text, rel.Span{To: uint32(len(text))}).Of(text)
}

// TrimSpan is Trim for a part of a text.
func TrimSpan(text []byte, s rel.Span) rel.Span {
	if IsTight(text, s) {
		return s
	}
	return trimSpan(text, s)
}

// IsTight reports whether a part of a text starts and ends with printable ASCII, and so needs no trimming.
func IsTight(text []byte, s rel.Span) bool {
	const printable = '~' - '!'
	return s.From < s.To && text[s.From]-'!' <= printable && text[s.To-1]-'!' <= printable
}

func trimSpan(text []byte, s rel.Span) rel.Span {
	for s.From < s.To {
		r, size := utf8.DecodeRune(s.Of(text))
		if !IsSpace(r) {
			break
		}
		s.From += uint32(size)
	}
	for s.From < s.To {
		r, size := utf8.DecodeLastRune(s.Of(text))
		if !IsSpace(r) {
			break
		}
		s.To -= uint32(size)
	}
	return s
}

// IsSpace reports whether r is white space, or a byte-order mark where two files were joined.
func IsSpace(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }
