package sniff

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// Any text can be read as lines or as baskets, so a wrong reading gives no error. These checks look for
// what sets would not show, and raise a doubt with the flags of the likelier reading.

// WeighLines raises the doubts about a text that is read as lines.
func (l *Layout) WeighLines(h Head) {
	const enough = 32 << 10 // so that a large file of numbers starts at once
	if len(h.Text) > enough {
		h = Head{Text: h.Text[:enough]}
	}
	s := wordsOf(h)
	if len(s) == 0 {
		return
	}
	if s.comments() > 0 {
		l.weighComments(csv.Dialect{Delimiter: " ", Spaces: true, NoQuotes: true}.Sample(h.Text, h.Whole))
	}
	if !l.IsGiven {
		l.weighWords(h, s)
	}
	l.weighNulls(s.Elements(), nullWords)
}

// weighWords looks for the signs of another format than lines.
func (l *Layout) weighWords(h Head, s Sample) {
	delimiter, fields := " ", s
	if bytes.Contains(h.Text, []byte("\t")) {
		delimiter, fields = "tab", csv.Dialect{Delimiter: "\t", NoQuotes: true}.Sample(h.Text, h.Whole)
	}
	switch {
	case s.repeatsMarks() && !l.Multiset:
		l.Doubt(message.Of("every line has as many words, and repeats them, as a matrix does"), asMatrix)
	case s.areBitRows(l.IDCol != "") && looksLikeBits(s.Cells(len(s[0].Fields)-1)):
		l.Doubt(message.Of("each line would be one element, but looks like a row of bits"), asMatrix)
	case (delimiter == "tab" || s.isTelling()) && l.weighTable(fields, message.Advise("{Delimiter=%s}", delimiter)):
	case s.startsWithNames():
		l.Doubt(message.Of("it starts with %s, as a header would", message.Excerpt(s[0].Fields[0])),
			Way("a header, and IDs", "{SkipLines=%d IDCol=1}", l.SkipLines+1),
			Way("only a header", "{SkipLines=%d}", l.SkipLines+1))
	case s.mostHave(opensQuote):
		l.Doubt(message.Of("its elements would keep their quotes"),
			Way("those hold words together", "{Format=basket Delimiter=%s}", delimiter))
	case s.mostHave(opensBracket):
		l.Doubt(message.Of("its elements would keep their brackets"), Way("an ID, a tab and a list", "{Format=tsv IDCol=1}"))
	case l.IDCol != "":
	case s.isLongTable() && (len(s[0].Fields) > 2 || s.areMemberships()):
		l.Doubt(message.Of("it looks like a table with an ID and one element in each row"),
			Way("one element a row", "{Delimiter=%s NoHeader=true IDCol=1 ElementCol=2}", delimiter))
	default:
		l.weighFirstFields(s, nil)
	}
}

// weighBaskets raises the doubts about rows that are read as baskets.
func (l *Layout) weighBaskets(s Sample) {
	if len(s) > 0 && (!l.IsGiven || l.Format != Basket) {
		l.weighFields(s)
	}
	l.weighNulls(s.Elements(), nullWords)
}

// weighFields looks for the signs of another format than baskets.
func (l *Layout) weighFields(s Sample) {
	for _, sep := range []string{"|", ";", "\t"} {
		if s.mostHave(func(field string) bool { return strings.Contains(field, sep) }) {
			const table = "{Delimiter=%s NoHeader=true IDCol=1 SetCol=2}"
			l.Doubt(message.Of("most rows would have an element with %q in it", sep),
				Way("an ID and a list", table, asTyped(l.Delimiter)),
				Way("that ends an ID", table, asTyped(sep)),
				Way("that separates the elements", "%v {Delimiter=%s}", l.asBaskets(), asTyped(sep)))
		}
	}
	mayHaveHeader := l.Text.Names == nil && len(s) > 1
	switch {
	case s.mostlySaysYesOrNo() && !l.Multiset:
		l.Doubt(message.Of("most fields say yes or no, as those of a matrix do"), asMatrix)
	case mayHaveHeader && s.namesItsColumns():
		l.Doubt(message.Of("each field repeats the one in the first line"),
			Way("that is a header", "{Format=basket Header=true}"))
	case mayHaveHeader && l.weighTable(s, nil):
	case mayHaveHeader && !l.NoHeader && s.startsWithNames():
		l.Doubt(message.Of("it starts with %s, as a header would", message.Excerpt(s[0].Fields[0])),
			Way("only a header", "{Format=basket Header=true}"), Way("a header, and IDs", "{Format=basket Header=true IDCol=1}"))
	case l.IDCol != "":
	case mayHaveHeader && s.HaveOneWidth() && s.haveGaps():
		l.Doubt(message.Of("its rows have gaps between their fields, as those of a table do"),
			Way("an ID, and then elements", "{Format=basket IDCol=1}"))
	default:
		l.weighFirstFields(s, l.asBaskets())
	}
}

// weighFirstFields raises the doubt that rows start with their IDs.
func (l *Layout) weighFirstFields(s Sample, given message.Advice) {
	if s.startsWithSizes() {
		l.Doubt(message.Of("each row starts with the number of its elements"), Way("that is no element", "%v {IDCol=1}", given))
	}
	if s.startsWithIDs() && !s.areSortedSets() {
		l.Doubt(message.Of("each row starts with a word of its own"), Way("that is its ID", "%v {IDCol=1}", given))
	}
}

// weighComments raises the doubt that the first rows are comments.
func (l *Layout) weighComments(s Sample) {
	if n := s.comments(); n > 0 {
		l.Doubt(message.Of("its first line would be a set, but looks like a comment or a title"),
			Way("it is", "{SkipLines=%d}", l.Text.Lines+s[n].Line-1))
	}
}

// weighTable reports whether it has raised the doubt that rows are a table with a header.
func (l *Layout) weighTable(s Sample, given message.Advice) bool {
	const fewestRecords = 3
	if len(s) < fewestRecords || len(s[0].Fields) < 2 || l.NoHeader || areEqual(s[0], s[1]) ||
		!s.HaveOneWidth() || s.startsWithData() || !s[1:].keepToColumns() {
		return false
	}
	names := s[0].Fields
	l.Doubt(message.Of("it looks like a table with a header"),
		Way("one element a row", "%v {IDCol=%s ElementCol=%s}", given, cmp.Or(names[0], "1"), cmp.Or(names[1], "2")),
		Way("an ID, and then elements", "%v {Format=basket Header=true IDCol=1}", given))
	return true
}

// weighColons looks for MovieLens's delimiter, which no guess would try.
func (l *Layout) weighColons(lines [][]byte) {
	if l.Delimiter != "" || len(lines) < 2 {
		return
	}
	times := bytes.Count(lines[0], []byte("::"))
	hasAsMany := func(line []byte) bool { return bytes.Count(line, []byte("::")) == times }
	hasSpace := func(line []byte) bool { return bytes.ContainsAny(line, " \t") }
	if times > 0 && All(lines, hasAsMany) && (times > 1 || !slices.ContainsFunc(lines, hasSpace)) {
		l.Doubt(message.Of("every line has :: as often"), Way("that separates the fields", "{Delimiter=::}"))
	}
}

// keyedLine starts with a name and a mark such as a colon or an arrow, or as an item of a numbered list.
var keyedLine = regexp.MustCompile(`^(?:[^:,;|\t]+?(:| ->| =>| =)|[0-9]+([.)]))(?:\s|$)`)

// weighKeyedLines raises the doubt that each line has a name or a bullet before its elements.
func (l *Layout) weighKeyedLines(lines [][]byte) {
	if l.Delimiter != "" || len(lines) < 2 {
		return
	}
	if All(lines, func(line []byte) bool {
		return bytes.HasPrefix(line, []byte("- ")) || bytes.HasPrefix(line, []byte("* "))
	}) {
		l.Doubt(message.Of("each line starts with a bullet, which would be a part of its set; remove those"))
	}
	if !All(lines, keyedLine.Match) {
		return
	}
	start, text := keyedLine.FindSubmatch(lines[0]), bytes.Join(lines, nil)
	delimiter, sep := strings.TrimSpace(string(start[1])+string(start[2])), " "
	if bytes.Count(text, []byte(delimiter)) > len(lines) {
		delimiter += " "
	}
	if at := bytes.IndexAny(text, cell.Separators); at >= 0 {
		sep = string(text[at])
	}
	isPlainID := l.IDCol != "" && sep == " " && !bytes.HasPrefix(start[1], []byte(" "))
	if !isPlainID {
		l.Doubt(message.Of("each line starts with a name and %q", strings.TrimSpace(delimiter)),
			Way("an ID and a list", "{Delimiter=%s NoHeader=true IDCol=1 SetCol=2 Sep=%s}", delimiter, sep))
	}
}

// nullWords are what programs write for a missing value, and nullCells also what people leave in a cell.
var (
	nullWords = []string{"NA", "N/A", "#N/A", "NULL", "NaN", "nan", `\N`, "<NA>"}
	nullCells = slices.Concat(nullWords, []string{"None", "null", "n/a", "-", "(none)"})
)

// weighNulls looks among elements or cells for some words for a missing value.
func (l *Layout) weighNulls(texts, words []string) {
	const oneIn = 200 // once in much text, it may be a word like any other
	var (
		found  []string
		advice message.Advice
	)
	for _, word := range words {
		n := Count(texts, func(text string) bool { return text == word })
		if n > 0 && n*oneIn >= len(texts) && !slices.Contains(l.NullWords, word) {
			found, advice = append(found, word), message.Advise("%v {NullWords=%s}", advice, word)
		}
	}
	if found != nil {
		l.Doubt(message.Of("%s would be an element, and rows that have it would match each other", message.OneOf(found)),
			Choice{"a missing value", advice})
	}
}
