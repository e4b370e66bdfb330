package sniff

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/rel"
)

// What is here tells, from rows that would be read as sets, that they are something else.

func wordsOf(h Head) (s Sample) {
	for _, line := range h.Lines() {
		s = append(s, csv.Record{Fields: strings.Fields(string(line))})
	}
	return s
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

// Elements returns all the fields that are not empty.
func (s Sample) Elements() (elements []string) {
	for _, r := range s {
		elements = append(elements, r.Filled()...)
	}
	return elements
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
	case s.haveNumberedNames():
		return true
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

// ManyRows are enough for a pattern to be no accident.
const ManyRows = 20

// areSortedSets reports whether each row is numbers that ascend, so that its first is no ID.
func (s Sample) areSortedSets() bool {
	return All(s, func(r csv.Record) bool {
		return All(r.Filled(), isNumeric) && slices.IsSortedFunc(r.Filled(), rel.CompareTexts)
	})
}

// areMemberships reports whether rows of two words differ, and no first word is a second one, as some would be in sets.
func (s Sample) areMemberships() bool {
	firsts, seconds := s.Cells(0), s.Cells(1)
	haveTwoKinds := Distinct(firsts)+Distinct(seconds) == Distinct(slices.Concat(firsts, seconds))
	return haveTwoKinds && Distinct(firsts) > 1 && len(slices.CompactFunc(slices.Clone(s), areEqual)) == len(s)
}

func areEqual(a, b csv.Record) bool { return slices.Equal(a.Fields, b.Fields) }

// isTelling reports whether rows of words that keep to their columns are unlikely to do so by chance: they are many,
// the first has a usual name for a column, or it has words above numbers.
func (s Sample) isTelling() bool {
	last := s[len(s)-1].Fields
	return len(s) >= ManyRows || slices.ContainsFunc(s[0].Fields, isUsualName) || slices.ContainsFunc(last, isNumeric)
}

// startsWithNames reports whether the first row has what columns are usually called, and no other row has that.
func (s Sample) startsWithNames() bool {
	first := s[0].Filled()
	return len(s) > 1 && (All(first, isUsualName) || isIDName(first[0]) || SameName(first[0], "tid")) && !s.startsWithData()
}

// comments returns how many first rows are a title with a rule below it, or start with a mark for comments
// that no element below them has.
func (s Sample) comments() int {
	isMarked := func(text string) bool { return csv.IsComment([]byte(text)) || strings.HasPrefix(text, "//") }
	top := s[:min(len(s)-1, longestTitle)]
	if rule := slices.IndexFunc(top, func(r csv.Record) bool { return All(r.Filled(), isRule) }); rule > 0 {
		return rule + 1
	}
	n := slices.IndexFunc(s, func(r csv.Record) bool { return !isMarked(r.Fields[0]) })
	if n <= 0 {
		return 0
	}
	isProse := func(r csv.Record) bool { return strings.Trim(strings.Fields(r.Fields[0])[0], "#%/") == "" }
	if All(s[:n], isProse) || !slices.ContainsFunc(s[n:].Elements(), isMarked) {
		return n
	}
	return 0
}

// separates reports whether most texts that have a separator have a part that is also a part of another text.
func separates(sep string, texts []string) bool {
	texts = slices.Compact(slices.Sorted(slices.Values(texts)))
	times := map[string]int{}
	for _, text := range texts {
		for _, part := range partsOf(text, sep) {
			times[part]++
		}
	}
	return mostLists(sep, texts, func(part string) bool { return times[part] > 1 })
}

// joins reports whether most texts that have a separator have a part that is a whole text too.
func joins(sep string, texts []string) bool {
	texts = slices.Compact(slices.Sorted(slices.Values(texts)))
	return mostLists(sep, texts, func(part string) bool {
		_, isWhole := slices.BinarySearch(texts, part)
		return isWhole
	})
}

// mostLists reports whether most of the texts that a separator splits have a part that passes a test.
func mostLists(sep string, texts []string, passes func(part string) bool) bool {
	lists, passing := 0, 0
	for _, text := range texts {
		if parts := partsOf(text, sep); len(parts) > 1 {
			lists++
			passing += min(1, Count(parts, passes))
		}
	}
	return 2*passing > lists
}

// partsOf returns the distinct parts of a text that are not blank.
func partsOf(text, sep string) (parts []string) {
	for part := range strings.SplitSeq(text, sep) {
		parts = append(parts, strings.TrimSpace(part))
	}
	slices.Sort(parts)
	return slices.Compact(slices.DeleteFunc(parts, isEmpty))
}

// isRule recognizes the line below a title, or below the header of a Markdown table.
var isRule = regexp.MustCompile(`^:?(-{3,}|={3,}):?$`).MatchString

// haveNumberedNames reports whether the rows start as T1, T2 and T3 do, and no element is named so.
func (s Sample) haveNumberedNames() bool {
	var rests Sample
	for _, r := range s {
		rests = append(rests, csv.Record{Fields: r.Fields[1:]})
	}
	return rests.numbersItsPlaces(s.Cells(0))
}

// startsWithSizes reports whether rows of several lengths each start with the number of their other fields.
func (s Sample) startsWithSizes() bool {
	const enough = 4
	saysSize := func(r csv.Record) bool { return r.Fields[0] == strconv.Itoa(len(r.Filled())-1) }
	return len(s) >= enough && s.isRagged() && All(s, saysSize)
}

// looksLikeBits reports whether texts of 0 and 1 are too long to be numbers, or some start with a zero.
func looksLikeBits(texts []string) bool {
	const longNumber = 8
	return len(texts) > 1 && len(texts[0]) >= leastMatrixWidth &&
		slices.ContainsFunc(texts, func(text string) bool { return text[0] == '0' || len(text) >= longNumber })
}
