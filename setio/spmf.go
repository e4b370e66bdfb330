package setio

import (
	"bytes"
	"fmt"

	"github.com/scjoin/scjoin/internal/file/textio"
)

// SPMF's files are lines of whole numbers. A line that starts with @, # or % is not
// data, -1 ends an itemset and -2 a sequence, and an algorithm's output ends a line
// with figures such as "#SUP: 3". A sequence is read as the set of all its items.

func isSPMFComment(word []byte) bool {
	return len(word) > 0 && bytes.IndexByte([]byte("@#%"), word[0]) >= 0
}

func looksLikeSPMF(lines [][]byte) bool {
	if bytes.HasPrefix(lines[0], []byte("@CONVERTED_FROM")) || bytes.HasPrefix(lines[0], []byte("@ITEM=")) {
		return true
	}
	data := func(line []byte) bool {
		return bytes.HasSuffix(line, []byte(" -1 -2")) || bytes.Contains(line, []byte(" #SUP: "))
	}
	return count(lines, data) > 0 && count(lines, data)+count(lines, isSPMFComment) == len(lines)
}

func (p *lineParser) addSPMF(line []byte) error {
	word, rest := nextWord(line)
	switch {
	case len(word) == 0:
		p.addBlank()
		return nil
	case isSPMFComment(word):
		return nil
	case p.l.namedRows:
		p.ids.Append(word)
		word, rest = nextWord(rest)
	default:
		p.ids.AppendInt(p.lines)
	}
	for ; len(word) > 0 && word[0] != '#'; word, rest = nextWord(rest) {
		switch {
		case string(word) == "-1" || string(word) == "-2":
		case len(word) > p.l.element:
			return textio.TooLong("element", p.l.element)
		case bytes.ContainsAny(word, ":<=>"):
			return fmt.Errorf("%s is not an item: SPMF's utilities, times and rules are not supported", textio.Excerpt(word))
		default:
			p.Add(word)
		}
	}
	p.EndSet()
	return nil
}
