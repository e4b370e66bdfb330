package records

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// actsOnTerminal reports whether a terminal would obey a character instead of showing it:
// a control character, or one that changes the direction of text.
func actsOnTerminal(r rune) bool {
	return unicode.IsControl(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Bidi_Control, r)
}

// defuse escapes such characters in buf[start:]. The escapes are valid in a JSON string.
func defuse(buf []byte, start int) []byte {
	if !bytes.ContainsFunc(buf[start:], actsOnTerminal) && utf8.Valid(buf[start:]) {
		return buf
	}
	return appendDefused(buf[:start], string(buf[start:]), actsOnTerminal)
}

func appendDefused(dst []byte, text string, escapes func(rune) bool) []byte {
	for _, r := range text {
		if escapes(r) {
			dst = fmt.Appendf(dst, `\u%04x`, r)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// Defuse returns text with what a terminal would obey escaped.
func Defuse(text string) string { return string(defuse([]byte(text), 0)) }

// A Defuser is Defuse for a stream of lines. It leaves tabs and line feeds.
type Defuser struct {
	Out  io.Writer
	rest []byte // the start of a character that the last write did not finish
}

func (d *Defuser) Write(p []byte) (int, error) {
	text := slices.Concat(d.rest, p)
	whole := len(text)
	for at := max(0, len(text)-utf8.UTFMax); at < len(text); at++ {
		if utf8.RuneStart(text[at]) && !utf8.FullRune(text[at:]) {
			whole = at
		}
	}
	d.rest = bytes.Clone(text[whole:])
	safe := appendDefused(nil, string(text[:whole]), func(r rune) bool { return r != '\t' && r != '\n' && actsOnTerminal(r) })
	if _, err := d.Out.Write(safe); err != nil {
		return 0, err
	}
	return len(p), nil
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// ForDOT returns what Graphviz shows as a text, when it stands between quotes. Control characters
// other than line feeds are shown as their escapes.
func ForDOT(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = dotEscapes.Replace(Defuse(line))
	}
	return strings.Join(lines, `\n`)
}
