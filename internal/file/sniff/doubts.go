package sniff

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// Any text can be read as lines or as baskets, so a wrong reading gives no error. These
// checks look for what sets would not show, and name the flags of the likelier reading. Strong
// evidence is a doubt, which refuses the file. What ordinary sets show too is only a note.

// ManyRows are enough for a pattern to be no accident.
const ManyRows = 20

// WeighLines raises the doubts about a text that is read as lines.
func (l *Layout) WeighLines(h Head) {
	const enough = 32 << 10 // so that a large file of numbers starts at once
	if len(h.Text) > enough {
		h = Head{Text: h.Text[:enough]}
	}
	s := wordsOf(h)
	if len(s) == 0 || l.IsGiven {
		return
	}
	delimiter, fields := " ", s
	if bytes.Contains(h.Text, []byte("\t")) {
		delimiter, fields = "tab", csv.Dialect{Delimiter: "\t", NoQuotes: true}.Sample(h.Text, h.Whole)
	}
	switch {
	case s.repeatsMarks() && !l.Multiset:
		l.Doubt(message.Of("every line has as many words, and repeats them, as a matrix does"), asMatrix)
	case s.areBitRows(l.IDCol != "") && len(s) > 1 && len(s[0].Fields[len(s[0].Fields)-1]) >= leastMatrixWidth:
		l.Doubt(message.Of("each line would be one element, but looks like a row of bits"), asMatrix)
	case l.weighTable(fields, message.Advise("{Delimiter=%s}", delimiter)):
	case l.IDCol != "":
	case s.isLongTable():
		asLong := Way("one element a row", "{Delimiter=%s NoHeader=true IDCol=1 ElementCol=2}", delimiter)
		if len(s[0].Fields) > 2 {
			l.Doubt(message.Of("it looks like a table of IDs and elements, with ratings or times"), asLong)
		} else { // or sorted sets of two
			l.Note("it looks like a table with an ID and one element a row; if so, use %v", asLong.advice)
		}
	case s.isNumberedWords():
		l.Doubt(message.Of("the first word counts the lines"), Way("it is an ID", "{IDCol=1}"))
	case s.startsWithIDs():
		l.Note("the first word differs from line to line; if it is an ID, use {IDCol=1}")
	}
	switch {
	case s.mostHave(opensQuote):
		l.Note("elements keep their quotes; if those hold words together, use {Format=basket Delimiter=%s}", delimiter)
	case s.mostHave(opensBracket):
		l.Note("elements keep a bracket; if a line is an ID, a tab and a list, use {Format=tsv IDCol=1}")
	}
	l.weighNulls(s.Elements())
}

func wordsOf(h Head) (s Sample) {
	for _, line := range h.Lines() {
		s = append(s, csv.Record{Fields: strings.Fields(string(line))})
	}
	return s
}

// weighTable reports whether it has raised the doubt that rows, below any comments, are a table
// with a header.
func (l *Layout) weighTable(s Sample, given message.Advice) bool {
	comments := slices.IndexFunc(s, func(r csv.Record) bool { return !strings.HasPrefix(r.Fields[0], "#") })
	s = s[max(comments, 0):]
	const fewestRecords = 3
	if len(s) < fewestRecords || len(s[0].Fields) < 2 || !s.HaveOneWidth() || s.startsWithData() || !s[1:].keepToColumns() {
		return false
	}
	if comments > 0 {
		given = message.Advise("%v {SkipLines=%d}", given, l.SkipLines+comments)
	}
	names := s[0].Fields
	given = message.Advise("%v {IDCol=%s ElementCol=%s}", given, cmp.Or(names[0], "1"), cmp.Or(names[1], "2"))
	if All(names, isUsualName) || slices.ContainsFunc(names, isIDName) {
		l.Doubt(message.Of("it looks like a table with a header"), Choice{"one element a row", given})
	} else {
		l.Note("it looks like a table with a header; if so, name its columns, as in %v", given)
	}
	return true
}

// keepToColumns reports whether some column is all numbers or repeats a value, and words hardly turn up
// in more than one. The elements of sets would.
func (s Sample) keepToColumns() bool {
	const oneIn = 4
	var words []string // each once for each column that has it
	isLikeColumn := false
	for i := range s[0].Fields {
		cells := s.Cells(i)
		isLikeColumn = isLikeColumn || Distinct(cells) < len(cells) || All(cells, isNumeric)
		words = append(words, slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(cells, isNumeric))))...)
	}
	return isLikeColumn && oneIn*(len(words)-Distinct(words)) <= len(words)
}

// weighBaskets raises the doubts about rows that are read as baskets.
func (l *Layout) weighBaskets(s Sample) {
	if len(s) == 0 || l.IsGiven && l.Format == Basket {
		return
	}
	switch first := s[0].Filled(); {
	case s.mostlySaysYesOrNo() && !l.Multiset:
		l.Doubt(message.Of("most fields say yes or no, as those of a matrix do"), asMatrix)
	case l.Text.Names == nil && len(s) > 1 && s.namesItsColumns():
		l.Doubt(message.Of("each field repeats the one in the first line"),
			Way("that is a header", "{Format=basket Header=true}"))
	case l.Text.Names == nil && l.weighTable(s, nil):
	case l.Text.Names == nil && len(s) > 1 && s.HaveOneWidth() && s.haveGaps():
		l.Note("rows have gaps between their fields; " +
			"if it is a table, name its columns with {IDCol}, and {ElementCol} or {SetCol}")
	case l.IDCol != "":
	case l.Text.Names == nil && len(s) > 1 && (isIDName(first[0]) || SameName(first[0], "tid")):
		l.Doubt(message.Of("it starts with %s, as a header would", message.Excerpt(first[0])),
			Way("a header, and IDs", "{Format=basket Header=true IDCol=1}"))
	case s.isNumberedWords():
		l.Doubt(message.Of("the first field counts the rows"), Way("it is an ID", "%v {IDCol=1}", l.asBaskets()))
	case s.startsWithIDs():
		l.Note("the first field differs from row to row; if it is an ID, use %v", message.Advise("%v {IDCol=1}", l.asBaskets()))
	}
	for _, sep := range []string{"|", ";", "\t"} {
		if s.mostHave(func(field string) bool { return strings.Contains(field, sep) }) {
			advice := message.Advise("%v {Delimiter=%s}", l.asBaskets(), asTyped(sep))
			l.Note("most rows have an element with %q in it; if that separates them, use %v", sep, advice)
		}
	}
	l.weighNulls(s.Elements())
}

// asTyped undoes Unescape.
func asTyped(separator string) string {
	if separator == "\t" {
		return "tab"
	}
	return separator
}

// weighColons looks for MovieLens's delimiter, which no guess would try.
func (l *Layout) weighColons(lines [][]byte) {
	const colons = "::"
	times := bytes.Count(lines[0], []byte(colons))
	if l.Delimiter == "" && len(lines) > 1 && times > 0 &&
		All(lines, func(line []byte) bool { return bytes.Count(line, []byte(colons)) == times }) {
		hasSpace := func(line []byte) bool { return bytes.ContainsAny(line, " \t") }
		if times == 1 && slices.ContainsFunc(lines, hasSpace) {
			l.Note("every line has :: as often; if that separates its fields, use {Delimiter=::}")
		} else {
			l.Doubt(message.Of("every line has :: as often"),
				Way("that separates the fields", "{Delimiter=::}"))
		}
	}
}

// Elements returns all the fields that are not empty.
func (s Sample) Elements() (elements []string) {
	for _, r := range s {
		elements = append(elements, r.Filled()...)
	}
	return elements
}

// weighNulls looks for some program's word for a missing value among elements or cells.
func (l *Layout) weighNulls(texts []string) {
	for _, word := range []string{"NA", "N/A", "#N/A", "NULL", "NaN", "nan", `\N`, "<NA>"} {
		// Once in much text, it may be a word like any other.
		const oneIn = 200
		n := Count(texts, func(text string) bool { return text == word })
		if n > 0 && n*oneIn >= len(texts) && !slices.Contains(l.NullWords, word) {
			l.Doubt(message.Of("%s would be an element, and rows that have it would match each other", word),
				Way("it is a missing value", "{NullWords=%s}", word))
		}
	}
}

func (s Sample) mostHave(is func(field string) bool) bool {
	return 2*Count(s, func(r csv.Record) bool { return slices.ContainsFunc(r.Fields, is) }) > len(s)
}

func opensQuote(word string) bool { return word[0] == '"' || word[0] == '\'' && len(word) > 1 }

func opensBracket(word string) bool { return word[0] == '[' || word[0] == '{' }

// HaveOneWidth reports whether all records have as many fields.
func (s Sample) HaveOneWidth() bool {
	return All(s, func(r csv.Record) bool { return len(r.Fields) == len(s[0].Fields) })
}

// repeatsMarks reports whether rows of one width hold marks, and most repeat one.
func (s Sample) repeatsMarks() bool {
	if len(s) > 2 && !All(s[0].Fields, isMark) {
		s = s[1:] // a header
	}
	repeating := Count(s, func(r csv.Record) bool { return Distinct(r.Fields) < len(r.Fields) })
	return len(s) > 1 && s.HaveOneWidth() && 2*repeating > len(s) &&
		All(s, func(r csv.Record) bool { return All(r.Fields[1:], isMark) })
}

// mostlySaysYesOrNo reports whether most rows repeat a field, and most fields are such marks.
func (s Sample) mostlySaysYesOrNo() bool {
	repeating := Count(s, func(r csv.Record) bool { return Distinct(r.Filled()) < len(r.Filled()) })
	if len(s) < 2 || 2*repeating <= len(s) {
		return false
	}
	elements := s[1:].Elements()
	return 2*Count(elements, isYesOrNo) > len(elements)
}

// isNumberedWords reports whether the first field counts up, and no other is a number.
func (s Sample) isNumberedWords() bool {
	hasOnlyWords := func(r csv.Record) bool { return !slices.ContainsFunc(r.Fields[1:], isNumeric) }
	return s.startsWithIDs() && countsUp(s.Cells(0)) && All(s, hasOnlyWords)
}

// startsWithIDs reports whether the first field counts up, or over many rows never
// repeats while the others do.
func (s Sample) startsWithIDs() bool {
	firsts := s.Cells(0)
	var others []string
	for _, r := range s {
		others = append(others, r.Filled()[1:]...)
	}
	const enough = 3
	switch {
	case len(s) < enough || len(others) < len(s):
		return false
	case countsUp(firsts):
		return len(s) >= ManyRows || !slices.ContainsFunc(others, isNumeric)
	case len(s) < ManyRows || Distinct(firsts) < len(firsts):
		return false
	}
	slices.Sort(others)
	elsewhere := Count(firsts, func(first string) bool {
		_, found := slices.BinarySearch(others, first)
		return found
	})
	return elsewhere == 0 && 2*len(slices.Compact(slices.Clone(others))) < len(others)
}

// isLongTable reports whether a few columns hold an ID that repeats, an element, and perhaps
// a rating or a time.
func (s Sample) isLongTable() bool {
	const mostWidth, mostRatings = 5, 10
	width, ids := len(s[0].Fields), s.Cells(0)
	if width < 2 || width > mostWidth || !s.HaveOneWidth() || Distinct(ids) == len(ids) {
		return false
	}
	if width == 2 {
		runs := len(slices.Compact(ids))
		return len(s) >= ManyRows && 2*runs <= len(s)
	}
	for i := 2; i < width; i++ {
		cells := s.Cells(i)
		isRating := len(s) >= ManyRows && Distinct(cells) <= mostRatings &&
			Distinct(s.Cells(1)) > mostRatings && All(cells, isNumeric)
		if isRating || All(cells, isTimeOrMeasure) && !All(s.Cells(1), isTimeOrMeasure) {
			return true
		}
	}
	return false
}

func isTimeOrMeasure(text string) bool {
	const since1985 = 5e8 // seconds
	x, err := strconv.ParseFloat(text, 64)
	return err == nil && (x > since1985 || strings.Contains(text, "."))
}

// namesItsColumns reports whether each cell below the first row is empty or repeats that row's.
func (s Sample) namesItsColumns() bool {
	names, gaps := s[0].Fields, false
	for _, r := range s[1:] {
		for i, field := range r.Filled() {
			if i >= len(names) || field != "" && field != names[i] {
				return false
			}
			gaps = gaps || field == ""
		}
	}
	return gaps
}

// weighSingleCells raises the doubts about a column whose cells are one element each.
func (l *Layout) weighSingleCells(cells []string) {
	cells = slices.DeleteFunc(slices.Clone(cells), isEmpty)
	for _, sep := range []string{"::", "\n", "\t", "+", "/", "#", "&", "^", "~", "·", "、", "，"} {
		having := Count(cells, func(c string) bool { return strings.Contains(c, sep) && !strings.Contains(c, "://") })
		if 2*having > len(cells) {
			l.Doubt(message.Of("each cell of the column %s would be one element, but most have %q", l.SetCol, sep),
				Way("that separates elements", "{Sep=%s}", asTyped(sep)))
			return
		}
	}
	const longElement = 40 // bytes
	if len(cells) > 0 && All(cells, func(c string) bool { return len(c) > longElement }) {
		l.Note("each cell of the column %s is read as one long element; {Sep} would name what separates several", l.SetCol)
	}
}
