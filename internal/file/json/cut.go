package json

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/simd"
)

const space = " \t\r\n"

// A Cutter cuts JSON between its rows: before a row of a sequence, and before the comma
// between enclosed rows. It does not check the text, as a Parser does that.
type Cutter struct {
	Enclosed bool
	offsets  []uint32
}

// Cut returns the length of some whole rows with which a text starts.
func (c *Cutter) Cut(text []byte) int {
	if !c.Enclosed {
		if cut := betweenLines(text); cut > 0 {
			return cut
		}
	}
	return c.byDepth(text)
}

// betweenLines finds the last line that starts a value when the one before has ended one.
// No string has a line end, and inside an array or an object a comma would lie between them.
func betweenLines(text []byte) int {
	for end := len(text) - 1; end > 0; {
		start := bytes.LastIndexByte(text[:end], '\n') + 1
		before := bytes.TrimRight(text[:start], space)
		end = len(before)
		const starts, ends = "{[n", "}]l" // of a record, an array and null
		if end > 0 && bytes.IndexByte([]byte(starts), text[start]) >= 0 && bytes.IndexByte([]byte(ends), before[end-1]) >= 0 {
			return start
		}
	}
	return 0
}

var structure = simd.NewByteSet(`"\[]{},`)

// byDepth follows the strings and the brackets from the start.
func (c *Cutter) byDepth(text []byte) (cut int) {
	c.offsets = structure.Find(c.offsets[:0], text, 0, len(text))
	depth, inString, escaped := 0, false, -1
	for _, offset := range c.offsets {
		switch at, mark := int(offset), text[offset]; {
		case at == escaped:
		case mark == '"':
			inString = !inString
		case mark == '\\':
			escaped = at + 1
		case inString:
		case mark == ',':
			if depth == 0 {
				cut = at
			}
		case mark == '[' || mark == '{':
			if depth == 0 && !c.Enclosed {
				cut = at
			}
			depth++
		case depth > 0:
			depth--
		case len(bytes.TrimLeft(text[at+1:], space+"\x1a")) > 0:
			return len(text) // more follows the end, for the parser to report
		}
	}
	return cut
}
