package input

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/simd"
)

// BOM is the byte-order mark, U+FEFF.
const BOM = "\uFEFF"

// marked lists the encodings that a byte-order mark announces, longest mark first.
var marked = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{BOM, "utf-8", nil},
	{"\xff\xfe", "utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// CheckEncoding reports whether name is empty or an encoding that Decode knows.
func CheckEncoding(name string) error {
	if _, err := htmlindex.Get(name); name != "" && err != nil {
		return fail.Option("Encoding", "unknown encoding %q; try utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return nil
}

// Decode makes the input UTF-8. A byte-order mark decides the encoding, then the
// name if there is one, then an XML declaration.
// Otherwise text is UTF-16 if every other byte is zero, and
// else must be UTF-8: a code page is never guessed.
func (in *Input) Decode(name string) error {
	head, _, err := in.Head()
	if err != nil {
		return err
	}
	for _, m := range marked {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			_, _ = in.Discard(len(m.mark)) // it is buffered
			in.transcode(m.name, m.encoding)
			return nil
		}
	}
	if declared := xmlEncoding.FindSubmatch(head); name == "" && declared != nil && !bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) {
		name = string(declared[1])
	}
	if name == "" {
		name = guessWidth(head)
	}
	enc, err := htmlindex.Get(name)
	if err != nil {
		return CheckEncoding(name)
	}
	if enc == unicode.UTF8 {
		enc = nil
	}
	in.transcode(strings.ToLower(name), enc)
	return nil
}

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*\sencoding=["']([\w.-]+)`)

func guessWidth(head []byte) string {
	head = head[:min(len(head), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch pairs := len(head) / 2; {
	case zeros[1] > pairs/2 && zeros[0] <= pairs/16:
		return "utf-16le"
	case zeros[0] > pairs/2 && zeros[1] <= pairs/16:
		return "utf-16be"
	}
	return "utf-8"
}

func (in *Input) transcode(name string, enc encoding.Encoding) {
	in.Encoding = name
	if enc != nil {
		in.push(&strict{transform.NewReader(in.Reader, enc.NewDecoder()), name, 0})
	}
}

// strict fails where a decoder has put U+FFFD for bytes that it could not decode.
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
			return i, fail.Errorf("byte 0x%02X is not UTF-8; name the file's encoding with {Encoding} (windows-1252 for most Windows and Excel files)", text[i])
		}
		i += size
	}
}
