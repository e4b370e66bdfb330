package sniff

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

func markOf(text string) cell.Mark { return cell.MarkOf([]byte(text)) }

func isYesOrNo(text string) bool { return markOf(text) == cell.Absent || markOf(text) == cell.Present }

func isMark(text string) bool { return markOf(text) != cell.NoMark }

// leastMatrixWidth is the fewest columns of yes and no that are taken for a matrix unasked.
const leastMatrixWidth = 3

// isMatrix reports whether the rows are plainly a one-hot matrix: after any header, and
// besides a first column, every cell says yes or no. As baskets, they would repeat themselves.
func (s Sample) isMatrix() bool {
	rows := s
	if !All(s[len(s)-1].Fields[1:], isYesOrNo) { // which settles most files at once
		return false
	}
	if s.startsWithMatrixHeader() {
		rows = s[1:]
	}
	width, _ := csv.Width(rows)
	var hasYes, hasRepeats bool
	for _, r := range rows {
		cells := r.Fields[1:]
		if len(r.Fields) != width || !All(cells, isYesOrNo) {
			return false
		}
		hasYes = hasYes || slices.ContainsFunc(cells, func(c string) bool { return markOf(c) == cell.Present })
		hasRepeats = hasRepeats || Distinct(r.Filled()) < len(r.Filled())
	}
	return width >= leastMatrixWidth && hasYes && (hasRepeats || len(rows) < len(s))
}

// isMatrixBelowATitle reports whether lines of one field stand above a matrix with a header.
func (s Sample) isMatrixBelowATitle() bool {
	below := slices.IndexFunc(s[:min(len(s), mostTitleLines)], func(r csv.Record) bool { return len(r.Filled()) > 1 })
	return below > 0 && s[below:].isMatrix() && s[below:].startsWithMatrixHeader()
}

// startsWithMatrixHeader reports whether the first row has names, or the numbers of the
// columns, where the others have marks.
func (s Sample) startsWithMatrixHeader() bool {
	first := s[0].Filled()
	rest := first[1:]
	switch {
	case SameName(first[0], "id") ||
		s[0].Fields[0] == "" && len(rest) > 1 && Distinct(rest) == len(rest) && !All(rest, isYesOrNo):
		return true
	case isNumbered(first) && countsUp(rest) && !All(rest, isYesOrNo) && len(s) > 1:
		return true
	}
	shift := 0
	if len(s[len(s)-1].Fields) == len(s[0].Fields)+1 { // R leaves out the name of the rows' names
		shift = 1
	}
	for i, name := range first {
		below := s[1:].Cells(i + shift)
		if !isMark(name) && len(below) > 0 && All(below, isMark) && (i > 0 || All(below, isYesOrNo)) {
			return true
		}
	}
	return false
}

// countsUp reports whether some cells are numbers that each exceed the last by one.
func countsUp(cells []string) bool {
	var last int
	for i, c := range cells {
		n, err := strconv.Atoi(c)
		if err != nil || i > 0 && n != last+1 {
			return false
		}
		last = n
	}
	return len(cells) > 1
}

// chooseMatrix settles the columns of a matrix in delimited text.
func (l *Layout) chooseMatrix(s Sample, header csv.Record) error {
	width, _ := csv.Width(s)
	names := l.Text.Names
	if names != nil && width == len(names)+1 && All(s, func(r csv.Record) bool { return len(r.Fields) == width }) &&
		!All(s.Cells(width-1), isEmpty) {
		l.Text.Names = append([]string{""}, names...) // R leaves out the name of the rows' names
		namesFirst := names[0] == "" || len(header.Fields) == width
		if namesFirst || All(s.Cells(0), isYesOrNo) && !All(s.Cells(width-1), isYesOrNo) { // then it is the last that has no name
			l.Text.Names = append(slices.Clone(names), "")
		}
	}
	l.Text.Width = len(l.Text.Names)
	if names == nil {
		l.Text.Width = width
	}
	l.Text.Least = l.Text.Width
	if l.Text.IsSheet {
		l.Text.Least = 0
	}
	if err := l.chooseMatrixColumns(l.SampleColumns(s)); err != nil {
		return err
	}
	return cmp.Or(l.WeighCarried(), l.WeighCells())
}

// hasBitRows reports whether each cell of a column is a list, or a text of several bits.
func hasBitRows(c Column) bool {
	isBits := func(text string) bool { return len(text) >= leastMatrixWidth && strings.Trim(text, "01") == "" }
	return !isIDName(c.Name) && (c.IsList || len(c.Cells) > 0 && (All(c.Cells, isBits) || cell.AreLists(c.Cells)))
}

func isAbsent(text string) bool { return markOf(text) == cell.Absent }

func isEmpty(text string) bool { return text == "" }

// startsWithIDs reports whether a matrix's first column names its rows.
func startsWithIDs(columns []Column) bool {
	first := columns[0]
	isIndex := first.Name == "" && len(columns) > 1 && columns[1].Name != "" || strings.HasPrefix(first.Name, "Unnamed: ")
	const enough = 3 // rows, to tell a count from 0 and 1
	differ := len(first.Cells) >= enough && Distinct(first.Cells) == len(first.Cells) && !All(first.Cells, isYesOrNo)
	othersAreYesOrNo := All(columns[1:], func(c Column) bool { return All(c.Cells, isYesOrNo) })
	return isIndex || isIDName(first.Name) || !All(first.Cells, isMark) ||
		differ && (othersAreYesOrNo || countsUp(first.Cells))
}

// mayHaveMarks reports whether a column could be one of a matrix's.
func (l *Layout) mayHaveMarks(c Column) bool {
	cells := l.withoutNulls(c.Cells)
	return !c.IsNested() && !c.IsList && c.Unsupported == "" && (l.Filled || 2*Count(cells, isMark) >= len(cells))
}

func (l *Layout) chooseMatrixColumns(columns []Column) error {
	if l.WantsTable() || len(columns) == 0 {
		return fail.Errorf("a matrix has a column for each element; drop {ElementCol}, or {Format=matrix}")
	}
	if bits := slices.IndexFunc(columns, hasBitRows); bits >= 0 && !l.Filled && len(NamesOf(columns)) <= 2 {
		l.IsMatrix, l.HasBits, l.SetCol = false, true, Ref(columns, bits)
		if bits == 1 {
			l.IDCol = cmp.Or(l.IDCol, Ref(columns, 0))
		}
		return l.chooseSetColumns(columns, nil)
	}
	ids, err := l.findIDs(columns)
	if err != nil {
		return err
	}
	key, err := l.findKey(columns)
	if err != nil {
		return err
	}
	carried, _, err := l.useCarried(columns)
	if err != nil {
		return err
	}
	isIndex := !l.HasPositions && startsWithIDs(columns) && !slices.Contains(key, 0) && !slices.Contains(carried, 0)
	if ids == nil && isIndex {
		ids = []int{0}
	}
	named := slices.IndexFunc(columns, func(c Column) bool { return c.IsIndex && !c.isUnnamedIndex() })
	if ids == nil && named >= 0 {
		ids = []int{named}
	}
	var left, amounts, measures []string
	for i, c := range columns {
		switch {
		case slices.Contains(ids, i) || slices.Contains(key, i) || c.IsNested() || c.IsKey || i == 0 && isIndex:
		case c.IsIndex || c.isUnnamedIndex() || slices.Contains(carried, i):
		case !l.mayHaveMarks(c):
			left = append(left, Ref(columns, i))
		default:
			l.Roles.Set = append(l.Roles.Set, l.Roles.Use(c)...)
			if cells := l.withoutNulls(c.Cells); !All(cells, isYesOrNo) && !l.Filled && !l.Multiset {
				amounts = append(amounts, Ref(columns, i))
				if !slices.ContainsFunc(cells, isYesOrNo) {
					measures = append(measures, Ref(columns, i))
				}
			}
		}
	}
	const shown = 5
	if left != nil && l.Roles.Set == nil {
		return errors.New("it is no matrix: none of its columns says present or absent. " + List(columns))
	}
	if left != nil {
		l.Note("left out the columns that say neither present nor absent: %s", strings.Join(message.Excerpts(left, shown), ", "))
	}
	lacksNothing := All(l.Roles.Used, func(c Column) bool { return !slices.ContainsFunc(c.Cells, isAbsent) })
	if amounts != nil && lacksNothing && l.NullWords == nil && len(columns[0].Cells) > 1 {
		l.Doubt(message.Of("every row would have every element, as any number but 0 means present; " +
			"{NullWords} makes one mean absent"))
	}
	if measures != nil && 2*len(amounts) < len(l.Roles.Set) {
		l.Doubt(message.Of("the column %s has numbers that do not seem to say present, as all but 0 would; "+
			"drop that column, or name the others with {SetCol}", message.Excerpt(measures[0])))
	}
	if amounts != nil && 2*len(amounts) < len(l.Roles.Set) {
		l.Note("any number but 0 means present, even in the columns %s", strings.Join(message.Excerpts(amounts, shown), ", "))
	}
	if len(ids) == 1 {
		l.weighSecondHeader(columns[ids[0]])
	}
	if l.Roles.Set != nil && l.Roles.Used[l.Roles.Set[0]].Name == "" {
		l.Numbering = rel.FromOne
	}
	l.IsMatrix = true
	l.Describe("a matrix of " + message.Count(len(l.Roles.Set), "element"))
	l.useKey(columns, key)
	return l.useIDs(columns, ids)
}

// HeaderMayBeRow reports whether a matrix could have a row that is spelled like its header.
func (l *Layout) HeaderMayBeRow() bool {
	return l.IsMatrix && len(l.Text.Names) > 0 && All(l.Text.Names[1:], isYesOrNo)
}

// areBitRows reports whether each line is one word of 0 and 1, after any ID, and all are as long.
func (s Sample) areBitRows(hasIDs bool) bool {
	words := 1
	if hasIDs {
		words++
	}
	return len(s) > 0 && All(s, func(r csv.Record) bool {
		return len(r.Fields) == words && len(r.Fields[words-1]) > 1 && strings.Trim(r.Fields[words-1], "01") == ""
	})
}

// BitRowWidth returns the length of a text's first row of bits without separators, or 0 if it has other rows.
func (l *Layout) BitRowWidth(h Head) int {
	s := wordsOf(h)
	if !s.areBitRows(l.IDCol != "") {
		return 0
	}
	return len(s[0].Fields[len(s[0].Fields)-1])
}
