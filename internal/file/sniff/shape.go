package sniff

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

func hasList(columns []Column) bool {
	return slices.ContainsFunc(columns, func(c Column) bool { return c.IsList })
}

// chooseShape decides whether the rows below any header are baskets or a table of sets.
func (l *Layout) chooseShape(s Sample, header csv.Record) error {
	names := l.Text.Names
	l.Text.Width = len(names)
	if names == nil {
		l.Text.Width, _ = csv.Width(s)
	}
	for _, r := range s {
		if names != nil && l.WantsTable() { // the last columns may have no names
			l.Text.Width = max(l.Text.Width, min(len(r.Filled()), len(header.Fields)))
		}
	}
	columns := l.SampleColumns(s)
	for i, c := range columns {
		columns[i].IsList = cell.AreLists(l.withoutNulls(c.Cells)) || OnlyNullSets(c.Name, c.Cells)
	}
	if slices.Equal(names, []string{"id", "set"}) && columns[1].IsList {
		columns[0].IsList = false // as scjoin convert writes it, whatever the IDs look like
	}
	isUnclear := !hasList(columns) && !l.WantsTable()
	if isUnclear && l.Sep == "" && l.Format != Basket && l.namesOnlyPlaces(s) {
		l.Note("read as baskets, below a header that numbers their places; " +
			"{Format=basket NoHeader=true} would make a set of that too")
		return l.chooseBaskets(s)
	}
	if l.Format == Basket || isUnclear && names == nil && l.Sep == "" && s.arePlainlyBaskets() {
		return l.chooseBaskets(s)
	}
	if isUnclear {
		l.guessListColumn(columns, len(s))
	}
	if len(s) == 0 && !l.WantsTable() && !hasList(columns) { // only a header, it seems
		l.Text.Refusal = l.ambiguous(columns, nil, nil, l.basketReadings(columns))
		return nil
	}
	others := l.basketReadings(columns)
	if names == nil && !l.NoHeader && len(s) > 1 && !s.startsWithData() {
		others = slices.Insert(others, 0, Way("the first row is a header", "{Header=true}"))
	}
	if err := l.chooseSetColumns(columns, others); err != nil {
		return err
	}
	for i, c := range l.Roles.Used {
		if !l.IsGroup || !slices.Contains(l.Roles.Set, i) { // a row may leave out the last of a group's cells
			l.Text.Least = max(l.Text.Least, c.Number+1)
		}
	}
	if l.Text.Dialect.Delimiter == "\t" && !l.Text.IsSheet {
		l.Text.IsCopy = slices.ContainsFunc(s, isFromCopy)
	}
	return cmp.Or(l.WeighCarried(), l.WeighCells())
}

// namesOnlyPlaces reports whether the header is numbered names, after that of the IDs if those are
// first, above rows that fill different numbers of them.
func (l *Layout) namesOnlyPlaces(s Sample) bool {
	names := l.Text.Names
	if len(names) > 0 && (l.IDCol == "1" || l.IDCol != "" && SameName(l.IDCol, names[0])) {
		names = names[1:]
	} else if l.IDCol != "" {
		return false
	}
	return len(s) > 0 && s.isRagged() && !l.NeedsColumns() && s.numbersItsPlaces(names) && !s.mostlySaysYesOrNo()
}

// isFromCopy reports whether a row has what only PostgreSQL's COPY writes.
func isFromCopy(r csv.Record) bool {
	return slices.ContainsFunc(r.Fields, func(field string) bool {
		_, isEscaped := cell.UncopyArray(nil, []byte(field))
		return isEscaped || field == `\N`
	})
}

var asMatrix = Way("a column an element", "{Format=matrix}")

// asBaskets returns the options that read the rows as sets.
func (l *Layout) asBaskets() message.Advice {
	if l.Text.Names != nil {
		return message.Advise("{Format=basket Header=true}")
	}
	return message.Advise("{Format=basket}")
}

// basketReadings returns those that read a table's rows as sets.
func (l *Layout) basketReadings(columns []Column) []Choice {
	names, given := l.Text.Names, l.asBaskets()
	if l.IDCol != "" || len(names) > 1 && isIDName(names[0]) {
		given = message.Advise("%v {IDCol=1}", given)
	}
	readings := []Choice{{"one set a row", given}}
	hasMarks := func(c Column) bool { return 2*Count(c.Cells, isMark) >= len(c.Cells) }
	hasAnswers := func(c Column) bool { return len(c.Cells) > 0 && All(c.Cells, isYesOrNo) }
	if l.Text.Width >= leastMatrixWidth && All(columns[1:], hasMarks) || 2*Count(columns, hasAnswers) > len(columns) {
		readings = append(readings, asMatrix)
	}
	if len(names) == 1 && strings.Contains(names[0], " ") {
		readings = append(readings, Way("words, below a header", "{Format=lines SkipLines=1}"))
	}
	return readings
}

// arePlainlyBaskets reports whether records without a header can only be baskets.
func (s Sample) arePlainlyBaskets() bool {
	if len(s[0].Fields) == 1 && !s.isRagged() {
		return !AnyContains(s.Cells(0), " ") && !AnyContains(s.Cells(0), ",")
	}
	return s.isRagged() || len(s) == 1
}

// Distinct counts the different cells.
func Distinct(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }

// guessListColumn marks the columns whose cells have a separator. Commas and
// semicolons are common in any text, so they count only if there is no other column
// that could be meant, and the rows are not those of a long table.
func (l *Layout) guessListColumn(columns []Column, rows int) {
	var others []int
	for i, c := range columns {
		isID := c.IsKey || SameName(c.Name, cmp.Or(l.IDCol, "id")) || l.IDCol == strconv.Itoa(i+1)
		if !isID {
			others = append(others, i)
		} else if !c.IsKey && Distinct(c.Cells) < rows && l.Sep == "" {
			return
		}
	}
	for _, i := range others {
		cells := columns[i].Cells
		separated := Count(cells, func(c string) bool { return strings.ContainsAny(c, cell.Separators) })
		isOnlyChoice := len(others) == 1 && (l.Sep != "" || 2*separated >= max(len(cells), 1))
		isBesideNames := len(l.Text.Names) == 2 && i == 1 && Distinct(columns[0].Cells) == rows
		if isBesideNames && 2*separated >= len(cells) {
			isOnlyChoice = isOnlyChoice || isUsualName(columns[i].Name) || joins(";", cells) || joins(",", cells)
		}
		columns[i].IsList = AnyContains(cells, cmp.Or(l.Sep, "|")) || isOnlyChoice
	}
}

func (l *Layout) chooseBaskets(s Sample) error {
	names := l.Text.Names
	if l.WantsTable() || l.Sep != "" {
		return fail.Errorf("baskets have no column of sets or elements; " +
			"drop {Format=basket}, or {SetCol}, {ElementCol} and {Sep}")
	}
	l.HasIDs = l.IDCol != ""
	if l.HasIDs && l.IDCol != "1" && (names == nil || !SameName(names[0], l.IDCol)) {
		return fail.Errorf("the ID of a basket can only be its first field: {IDCol=1}")
	}
	const oneIn = 3 // rows, for it to be no accident
	if l.Format != Basket && oneIn*Count(s, hasSplitList) > len(s) {
		return fail.Errorf("it seems to have lists in brackets without quotes around them; " +
			"quote them, or use {Format=basket} if the brackets are a part of elements")
	}
	if line := s.titleEnd(); line > 0 && names == nil && !l.KeepBlank && l.Format != Basket {
		line += l.Text.Lines
		l.Doubt(message.Of("what is above line %d would be sets, but looks like a title", line),
			Way("it is one", "{SkipLines=%d}", line-1))
	}
	l.weighBaskets(s)
	l.Format = Basket
	l.Describe("a set a row")
	return nil
}

// hasSplitList reports whether a field opens a bracket and does not close it.
func hasSplitList(r csv.Record) bool {
	return slices.ContainsFunc(r.Fields, func(c string) bool {
		return strings.ContainsAny(c[:min(len(c), 1)], "[{") && !strings.ContainsAny(c, "]}")
	})
}
