package format

import (
	"bytes"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// SPMF's files are lines of whole numbers. A line that starts with @, # or % is not
// data, -1 ends an itemset and -2 a sequence, and an algorithm's output ends a line
// with figures such as "#SUP: 3". A sequence is read as the set of all its items.

func isSPMFComment(word []byte) bool { return bytes.IndexByte([]byte("@#%"), word[0]) >= 0 }

func looksSPMF(l *sniff.Layout, head sniff.Head) bool {
	lines := head.Lines()
	if len(lines) == 0 || l.SaysDelimited() {
		return false
	}
	isData := func(line []byte) bool {
		return bytes.HasSuffix(line, []byte(" -1 -2")) || bytes.Contains(line, []byte(" #SUP: "))
	}
	isOther := func(line []byte) bool { return !isData(line) && !isSPMFComment(line) }
	is := bytes.HasPrefix(lines[0], []byte("@CONVERTED_FROM")) || bytes.HasPrefix(lines[0], []byte("@ITEM=")) ||
		slices.ContainsFunc(lines, isData) && !slices.ContainsFunc(lines, isOther)
	if is {
		l.Note("read as SPMF; {Format=lines} would make elements of its @ lines, -1 and -2")
	}
	return is
}

func openSPMF(f *File) error {
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) { return eachLineOfWords(f.addSPMF) }})
	return f.checkLineFlags()
}

func (f *File) addSPMF(b *column.Batch, text []byte, words []column.Span, number int) error {
	switch {
	case len(words) == 0:
		f.addBlank(b, number)
		return nil
	case isSPMFComment(words[0].Of(text)):
		return nil
	case f.HasIDs:
		b.IDs.AddSpan(words[0])
		words = words[1:]
	}
	for _, span := range words {
		word := span.Of(text)
		if word[0] == '#' {
			break
		}
		if bytes.ContainsAny(word, ":<=>") {
			return fail.Errorf("%s is not an item: SPMF's utilities, times and rules are not supported", message.Excerpt(word))
		}
		if string(word) != "-1" && string(word) != "-2" {
			b.Sets.Items.AddSpan(span)
		}
	}
	b.Sets.EndList()
	b.EndRow(number)
	return nil
}
