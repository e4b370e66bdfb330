package format

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// LIBSVM and SVMlight have a row a line: a label, which may be a list or absent, and then
// pairs of index:value. A set is the indexes whose value is not zero. A # starts a comment.

var (
	libsvmLine = regexp.MustCompile(`^([-+.,\de]+)?(\s+qid:\d+)?(\s*\d+:[-+.\deE]+)*\s*(#.*)?$`)
	// The Extreme Classification Repository starts with the numbers of rows, features and labels.
	libsvmCounts = regexp.MustCompile(`^\d+ \d+ \d+\r?\n`)
)

func looksLIBSVM(l *sniff.Layout, head sniff.Head) bool {
	head.Text = head.Text[len(libsvmCounts.Find(head.Text)):]
	lines := head.Lines()
	hasLabelAndPair := func(line []byte) bool {
		words := bytes.Fields(line)
		return len(words) > 1 && !bytes.Contains(words[0], []byte(":")) && bytes.Contains(words[1], []byte(":"))
	}
	if l.SaysDelimited() || !slices.ContainsFunc(lines, hasLabelAndPair) ||
		slices.ContainsFunc(lines, func(line []byte) bool { return !libsvmLine.Match(line) }) {
		return false
	}
	if l.IDCol != "" { // an ID and then words is a valid reading
		l.Note("words such as 3:1 are elements as they are; {Format=libsvm} would take their indexes")
		return false
	}
	l.Note("read as LIBSVM; {Format=lines} would make elements of the labels and of each index:value")
	return true
}

func openLIBSVM(f *File) error {
	head, err := f.Head()
	if err == nil && libsvmCounts.Match(head.Text) {
		err = f.SkipOver(1)
	}
	if err != nil {
		return err
	}
	f.Describe("the indexes whose value is not zero")
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) { return eachLineOfWords(f.addFeatures) }})
	return f.checkLineFlags()
}

func (f *File) addFeatures(b *column.Batch, text []byte, words []column.Span, number int) error {
	if len(words) == 0 {
		f.addBlank(b, number)
		return nil
	}
	if text[words[0].From] == '#' {
		return nil
	}
	var label column.Span
	if bytes.IndexByte(words[0].Of(text), ':') < 0 {
		label, words = words[0], words[1:]
	}
	for _, word := range words {
		if text[word.From] == '#' {
			break
		}
		index, value, found := bytes.Cut(word.Of(text), []byte(":"))
		isZero, isNumber := cell.IsZero(value)
		switch {
		case string(index) == "qid":
		case !found || len(index) == 0 || !isNumber:
			return fail.Errorf("%s is not index:value", message.Excerpt(word.Of(text)))
		case !isZero:
			b.Sets.Items.AddSpan(column.Span{From: word.From, To: word.From + uint32(len(index))})
		}
	}
	if f.HasIDs {
		b.IDs.AddSpan(label)
	}
	b.Sets.EndList()
	b.EndRow(number)
	return nil
}
