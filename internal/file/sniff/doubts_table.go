package sniff

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// These checks look for signs that the columns of a table are not what they are taken for.

// weighNestedLists raises the doubt that the sets are further in than the column that was chosen unasked.
func (l *Layout) weighNestedLists(columns []Column, chosen int) {
	ways := []Choice{Way("the lists in a column", "{SetCol=%s}", l.SetCol)}
	for _, c := range columns {
		isFurtherIn := c.IsNested() && c.Keys[0] != columns[chosen].Name
		if isFurtherIn && c.IsList && c.Unsupported == "" {
			ways = append(ways, Way("those further in", "{SetCol=%s}", c.Name))
		}
	}
	if len(ways) > 1 && l.Maps == "" && columns[chosen].Unsupported == "" {
		l.Doubt(message.Of("it has lists in more than one place"), ways...)
	}
}

// weighIDs raises the doubts about the columns of the IDs, or about their lack.
func (l *Layout) weighIDs(columns []Column, ids, taken []int) {
	if l.IsLong() {
		l.weighKeys(columns, ids)
	}
	for i, c := range columns {
		isID := slices.Contains(ids, i)
		if isID && len(ids) == 1 || isIDName(c.Name) && i == 0 {
			l.weighSecondHeader(c)
		}
		if isID && l.IsLong() {
			l.weighJoinedValues(c, nil)
		}
	}
	for i, c := range columns {
		if !l.HasIDs && isIDName(c.Name) && !c.IsList && !c.IsNested() && c.Unsupported == "" && !slices.Contains(taken, i) {
			l.Note("the rows go by their numbers; if the column %s has their IDs, use {IDCol=%s}", c.Name, Ref(columns, i))
			return
		}
	}
}

// weighSecondHeader raises the doubt that the first row, which alone has no ID, is a part of the header.
func (l *Layout) weighSecondHeader(ids Column) {
	if l.HeaderRows > 0 || l.Text.Names == nil || len(ids.Cells) < 2 || l.Text.Names[0] == "id" && l.SetCol == "set" {
		return
	}
	if (ids.Cells[0] == "" || ids.Cells[0] == ids.Name || isRule(ids.Cells[0])) && !slices.Contains(ids.Cells[1:], ids.Cells[0]) {
		l.Doubt(message.Of("the first row has no ID of its own"),
			Way("it is a part of the header", "{HeaderRows=2}"), Way("it is data", "{HeaderRows=1}"))
	}
}

// weighKeys notes that a long table's rows from different folders may become one set.
func (l *Layout) weighKeys(columns []Column, ids []int) {
	for i, c := range columns {
		if c.IsKey && c.Key.Name != "" && !c.Key.IsOnDemand && !slices.Contains(ids, i) && !SameName(c.Name, l.ElementCol) {
			l.Note("rows with one ID make a set, even from different %s= folders; {IDCol=%s} would keep those apart",
				c.Name, c.Name+","+l.IDCol)
		}
	}
}

// weighJoinedValues raises the doubt that the cells of a long table's column are lists. If the option that
// would split them is nil, nothing can.
func (l *Layout) weighJoinedValues(c Column, split func(sep string) Choice) {
	for _, sep := range []string{"|", ";"} {
		if !joins(sep, c.Cells) {
			continue
		}
		problem := message.Of("the column %s should have one value a row, but seems to list several with %q",
			cmp.Or(c.Name, "of IDs"), sep)
		if split == nil {
			l.Doubt(message.Of("%v; give each a row of its own", problem))
		} else {
			l.Doubt(problem, split(sep))
		}
	}
}

func splitAt(sep string) Choice { return Way("that separates elements", "{Sep=%s}", asTyped(sep)) }

// weighSingleCells raises the doubts about a column whose cells are one element each.
func (l *Layout) weighSingleCells(cells []string) {
	cells = slices.DeleteFunc(slices.Clone(cells), isEmpty)
	for _, sep := range []string{"::", "\t", "+", "/", "#", "&", "^", "~", "·"} {
		having := Count(cells, func(c string) bool { return strings.Contains(c, sep) && !strings.Contains(c, "://") })
		if 2*having > len(cells) {
			l.Doubt(message.Of("each cell of the column %s would be one element, but most have %q", l.SetCol, sep), splitAt(sep))
		}
	}
	if len(l.Roles.ID) == 1 && len(cells) > 0 {
		if ids := l.Roles.Used[l.Roles.ID[0]]; Distinct(ids.Cells) < len(ids.Cells) {
			l.Doubt(message.Of("its IDs repeat, and each row would be a set of one element"),
				Way("rows with one ID make a set", "{SetCol=%s ElementCol=%s}", "", l.SetCol))
		}
	}
	const longElement = 40 // bytes
	if len(cells) > 0 && All(cells, func(c string) bool { return len(c) > longElement }) {
		l.Note("each cell of the column %s is read as one long element; {Sep} would name what separates several", l.SetCol)
	}
}

// weighAnswers raises the doubt that the columns of a group say yes or no, in words that are not known.
func (l *Layout) weighAnswers(group []Column, cells []string) {
	values := slices.DeleteFunc(slices.Clone(cells), isEmpty)
	if len(values) == 0 || l.Multiset {
		return
	}
	const mostWords = 2
	rows := 0
	for _, c := range group {
		rows = max(rows, len(c.Cells))
	}
	isTwoWords := Distinct(values) <= mostWords && len(values) > Distinct(values)*rows // so that rows repeat one
	areLetters := slices.Contains(values, "x") && slices.Contains(values, "y")         // of which either alone is a yes
	if !isTwoWords && (areLetters || 2*Count(values, isYesOrNo) <= len(values)) {
		return
	}
	ways := []Choice{Way("any text is a yes", "{Filled=true}")}
	others := slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(values, isYesOrNo))))
	for _, word := range others[:min(len(others), mostWords)] {
		if isTwoWords {
			ways = append(ways, Way("all but "+message.Excerpt(word)+" is", "{Filled=true NullWords=%s}", word))
		} else {
			ways = append(ways, Way(message.Excerpt(word)+" is a no", "{NullWords=%s}", word))
		}
	}
	l.Doubt(message.Of("the values of {SetCol} would be the elements, but seem to say yes or no"), ways...)
}

// weighNextHeader raises the doubt that a header with gaps only groups the names in the row below it.
func (l *Layout) weighNextHeader(header csv.Record, below Sample) {
	hasGaps := slices.Contains(header.Fields[1:], "")
	if hasGaps && l.HeaderRows == 0 && len(below) > 0 && below.startsWithNames() {
		l.Doubt(message.Of("the row below its header looks like a header too"),
			Way("that one names the columns", "{SkipLines=%d}", l.Text.Lines+header.LastLine),
			Way("the first one does", "{HeaderRows=2}"))
	}
}
