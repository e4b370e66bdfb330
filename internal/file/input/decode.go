package input

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/simd"
)

// BOM is the byte-order mark, U+FEFF.
const BOM = "\uFEFF"

// CheckEncoding reports whether name is empty or an encoding that Decode knows.
func CheckEncoding(name string) error {
	if _, err := htmlindex.Get(name); name != "" && err != nil {
		return fail.Option("Encoding", "unknown encoding %q; try utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return nil
}

// Decode makes the input UTF-8. A byte-order mark decides the encoding, and then the name if there is one.
// Nothing is guessed: with neither, the text must be UTF-8.
func (in *Input) Decode(name string) error {
	named, err := htmlindex.Get(cmp.Or(name, "utf-8"))
	if err != nil {
		return CheckEncoding(name)
	}
	head, _, err := in.Head()
	isMarked := slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
	in.Encoding, _ = htmlindex.Name(named)
	in.isSettled = isMarked || name != ""
	if isMarked && head[0] != BOM[0] || !isMarked && strings.HasPrefix(in.Encoding, "utf-16") {
		in.push(&inPairs{source: in.Reader})
	}
	switch {
	case isMarked:
		in.Encoding = "a byte-order mark"
		in.push(transform.NewReader(in.Reader, unicode.BOMOverride(transform.Nop)))
	case named == unicode.UTF8: // the parsers check it as they go
	case strings.HasPrefix(in.Encoding, "utf"):
		in.push(named.NewDecoder().Reader(in.Reader))
	default:
		in.push(&strict{named.NewDecoder().Reader(in.Reader), in.Encoding, 0})
	}
	return err
}

// inPairs fails at the end of an odd number of bytes, which a decoder of UTF-16 would take for a character.
type inPairs struct {
	source io.Reader
	read   int64
}

func (r *inPairs) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if r.read += int64(n); err == io.EOF && r.read%2 == 1 {
		return n, fail.Damage("the text is truncated: it ends within a character of UTF-16")
	}
	return n, err
}

// marks are the byte-order mark in UTF-8 and in both kinds of UTF-16.
var marks = []string{BOM, "\xff\xfe", "\xfe\xff"}

// DecodeAsDeclared is Decode for the rest of a text that has named its own encoding. It does nothing if a
// mark or a name has settled that, or if the text claims a form of Unicode, in which it has been read so far.
func (in *Input) DecodeAsDeclared(name string) error {
	if in.isSettled || strings.HasPrefix(strings.ToLower(name), "utf") {
		return nil
	}
	return in.Decode(name)
}

// strict fails where the decoder of a code page has put U+FFFD for bytes that it could not decode.
// Such elements would all become equal.
type strict struct {
	source  io.Reader
	name    string
	matched int // bytes of U+FFFD that the last read ended with
}

func (s *strict) Read(p []byte) (int, error) {
	const replacement = string(utf8.RuneError)
	n, err := s.source.Read(p)
	for i, b := range p[:n] {
		if b != replacement[s.matched] {
			s.matched = 0
			continue
		}
		s.matched++
		if s.matched == len(replacement) {
			return i, fail.Errorf("the text is not valid %s: it is damaged, or needs another {Encoding}", s.name)
		}
	}
	return n, err
}

// ErrBinary is the error for a NUL byte.
var ErrBinary = fail.Errorf("a NUL byte: the file is binary or damaged, or is text that needs {Encoding}")

// Check returns the offset of the first byte that has no place in UTF-8 text, with
// the reason.
func Check(text []byte) (int, error) {
	nul := bytes.IndexByte(text, 0)
	if nul < 0 {
		return CheckUTF8(text)
	}
	if at, err := CheckUTF8(text[:nul]); err != nil && bytes.ContainsAny(text[at:nul], "\r\n") {
		return at, err // on an earlier line
	}
	return nul, ErrBinary
}

// CheckUTF8 is Check for text in which NUL is a character like any other.
func CheckUTF8(text []byte) (int, error) {
	if simd.IsASCII(text) || utf8.Valid(text) {
		return 0, nil
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(text[i:])
		if r == utf8.RuneError && size == 1 {
			return i, fail.Errorf("byte 0x%02X is not UTF-8; "+
				"name the file's encoding with {Encoding} (windows-1252 for most Windows and Excel files)", text[i])
		}
		i += size
	}
}
