package format

import (
	"bytes"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/sys"
)

// The lines format has a set a line, with white space between the elements. The first word
// may be an ID.

func openLines(f *File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	f.WeighLines(head)
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) { return (&linesParser{File: f}).parse }})
	return f.checkLineFlags()
}

func writeLines(out *Stream, o WriteOptions, columns []records.Column) records.Writer {
	return records.NewText(out, records.Flat{Separator: ' ', Terminal: o.Terminal}, columns)
}

func (f *File) checkLineFlags() error {
	f.HasIDs, f.NumberByLine = f.IDCol != "", true
	if f.HasIDs && f.IDCol != "1" || f.WantsTable() {
		return fail.Errorf("the %s format has no columns, but for {IDCol=1}; a table needs {Format=csv}", f.Format)
	}
	if f.HasIDs {
		f.Describe("IDs from the first word")
	}
	return nil
}

type linesParser struct {
	*File
	words wordFinder
	ends  []uint32
}

func (p *linesParser) parse(block Block, b *column.Batch) {
	if p.parseNumbers(block.Text, b) {
		return
	}
	b.Reset()
	b.Borrow(block.Text)
	p.words.start(block.Text)
	EachLine(p.addWords)(block, b)
}

// parseNumbers reads a block that has only small plain numbers, and reports whether it has.
func (p *linesParser) parseNumbers(text []byte, b *column.Batch) bool {
	const linesAtOnce = 4096
	b.Sets.ResetLists(column.Smalls)
	b.IDs.Reset(column.Smalls)
	items := b.Sets.Items
	items.Small, p.ends = sys.Resize(items.Small, len(text)/2+simd.Slack), sys.Resize(p.ends, linesAtOnce)
	for len(text) > 0 {
		values := items.Small[items.Len:]
		lines, size := simd.ParseLines(text, values, p.ends)
		if lines == 0 {
			return false
		}
		from := uint32(0)
		for _, to := range p.ends[:lines] {
			b.Extent++
			if from == to && p.HasIDs && p.KeepBlank {
				return false // its ID is no number
			}
			p.addNumbers(b, values[from:to])
			from = to
		}
		text = text[size:]
	}
	items.Small = items.Small[:items.Len]
	return true
}

// addNumbers adds a line whose numbers lie at the end of the items, or further on.
func (p *linesParser) addNumbers(b *column.Batch, numbers []uint32) {
	items := b.Sets.Items
	switch {
	case len(numbers) == 0:
		p.addBlank(b, int(b.Extent))
		return
	case p.HasIDs:
		b.IDs.AddSmall(numbers[0])
		items.Len += copy(items.Small[items.Len:], numbers[1:])
	default:
		items.Len += len(numbers)
	}
	b.Sets.EndList()
	b.EndRow(int(b.Extent))
}

func (p *linesParser) addWords(b *column.Batch, text []byte, line column.Span, number int) error {
	words := p.words.of(text, line)
	if len(words) == 0 {
		p.addBlank(b, number)
		return nil
	}
	if p.HasIDs {
		b.IDs.AddSpan(words[0])
		words = words[1:]
	}
	copy(b.Sets.Items.GrowSpans(len(words)), words)
	b.Sets.EndList()
	b.EndRow(number)
	return nil
}

// A wordFinder splits the lines of a block at white space.
type wordFinder struct {
	edges   simd.EdgeBuffer
	words   []column.Span
	offsets []uint32
}

// wideSpaces are the bytes with which Unicode's other spaces and the byte-order mark start.
var wideSpaces = simd.NewByteSet("\xc2\xe1\xe2\xe3\xef")

// start turns all white space of a block into ASCII's.
func (w *wordFinder) start(text []byte) {
	w.offsets = wideSpaces.Find(w.offsets[:0], text, 0, len(text))
	for _, at := range w.offsets {
		if r, size := utf8.DecodeRune(text[at:]); input.IsSpace(r) {
			copy(text[at:], bytes.Repeat([]byte(" "), size))
		}
	}
}

// of returns the words of a line, which are valid until the next call.
func (w *wordFinder) of(text []byte, line column.Span) []column.Span {
	words := w.words[:0]
	for {
		edges, all := simd.WordEdges(&w.edges, text[line.From:line.To])
		for i := 0; i+1 < len(edges); i += 2 {
			words = append(words, column.Span{From: line.From + edges[i], To: line.From + edges[i+1]})
		}
		if all {
			w.words = words
			return words
		}
		line.From += edges[len(edges)-1]
	}
}

// eachLineOfWords is eachLine for a parser that takes words.
func eachLineOfWords(parse func(b *column.Batch, text []byte, words []column.Span, number int) error) func(Block, *column.Batch) {
	finder := new(wordFinder)
	parseLines := EachLine(func(b *column.Batch, text []byte, line column.Span, number int) error {
		return parse(b, text, finder.of(text, line), number)
	})
	return func(block Block, b *column.Batch) {
		finder.start(block.Text)
		parseLines(block, b)
	}
}
