package csv

import (
	"bytes"
	"strings"

	"github.com/scjoin/scjoin/internal/file/input"
)

// A line end may lie inside quotes, and counting quotes does not tell, as a field that is
// not quoted may have any (5" disk). But an odd run of quotes that follows a letter
// settles it: either that closes a field, or it is inside one that was never quoted. So
// only the text after the last such run needs to be read.

// Cut returns the length of the whole records with which a text starts.
func (d Dialect) Cut(text []byte) int {
	text = text[:input.LastLineEnd(text)]
	if d.NoQuotes {
		return len(text)
	}
	for end := len(text); end > 0; {
		run, outside := d.lastOutside(text[:end])
		if cut := d.lastRecordEnd(text[:end], outside); cut > 0 {
			return cut
		}
		end = run
	}
	return 0
}

// lastOutside returns the last run of quotes after which no field is open, or zeros.
func (d Dialect) lastOutside(text []byte) (from, to int) {
	for end := len(text); ; end = from {
		to = lastQuote(text[:end]) + 1
		if to == 0 {
			return 0, 0
		}
		from = len(bytes.TrimRight(text[:to], `"`))
		if (to-from)%2 == 1 && from > 0 && !d.mayStartField(text[from-1]) {
			return from, to
		}
	}
}

func (d Dialect) mayStartField(before byte) bool {
	return isLineEnd(before) || before == ' ' || before == '\t' || strings.IndexByte(d.Delimiter, before) >= 0
}

// lastQuote is bytes.LastIndexByte, with the speed of IndexByte where quotes are rare.
func lastQuote(text []byte) int {
	const window = 256
	for len(text) > window && bytes.IndexByte(text[len(text)-window:], '"') < 0 {
		text = text[:len(text)-window]
	}
	return bytes.LastIndexByte(text, '"')
}

// lastRecordEnd reads on from a place outside quotes, and returns the end of the last
// record that it passes, or 0.
func (d Dialect) lastRecordEnd(text []byte, at int) (end int) {
	for at < len(text) {
		next := len(text)
		if i := bytes.IndexByte(text[at:], '"'); i >= 0 {
			next = at + i
		}
		if i := bytes.LastIndexAny(text[at:next], "\r\n"); i >= 0 {
			end = at + i + 1
		}
		at = next + 1
		if next < len(text) && d.opensField(text[:next]) {
			at = closeOfField(text, at)
		}
	}
	return end
}

// opensField reports whether a quote that follows a text starts a quoted field.
func (d Dialect) opensField(text []byte) bool {
	for ; len(text) > 0; text = text[:len(text)-1] {
		last := text[len(text)-1]
		if isLineEnd(last) || bytes.HasSuffix(text, []byte(d.Delimiter)) {
			return true
		}
		if last != ' ' && last != '\t' {
			return false
		}
	}
	return true
}

// closeOfField returns what follows the quote that closes a field, or the text's length.
func closeOfField(text []byte, at int) int {
	for {
		i := bytes.IndexByte(text[at:], '"')
		if i < 0 {
			return len(text)
		}
		at += i + 1
		if at == len(text) || text[at] != '"' {
			return at
		}
		at++
	}
}
