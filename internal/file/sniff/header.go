package sniff

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
)

// A Sample is the first records of delimited text that are not blank. Everything
// about the text's shape is told from it.
type Sample []csv.Record

// Cells returns one column.
func (s Sample) Cells(i int) (cells []string) {
	for _, r := range s {
		if i < len(r.Fields) {
			cells = append(cells, r.Fields[i])
		}
	}
	return cells
}

// isRagged reports whether records differ in length, with or without their padding.
func (s Sample) isRagged() bool {
	return slices.ContainsFunc(s, func(r csv.Record) bool { return len(r.Filled()) != len(s[0].Fields) })
}

var (
	idName    = regexp.MustCompile(`^(?i:id|.*[ _.-]id)$|[a-z]I[dD]$`)
	usualName = regexp.MustCompile(`^(?i:name|key|user|customer|order|transaction|title|tid|timestamp|` +
		`(item|element|tag|set|value|` +
		`skill|role|product|genre|ingredient|permission)s?)$`)
	usualNumberedName = regexp.MustCompile(`^(?i:item|product|element|tag|col|column|v|x)?[ _]?([0-9]+)$`)
)

func isIDName(name string) bool { return idName.MatchString(name) }

func isUsualName(name string) bool { return isIDName(name) || usualName.MatchString(name) }

// isNumbered recognizes a header such as "Item 1,Item 2,Item 3", or pandas' "0,1,2".
func isNumbered(names []string) bool {
	const fewestNames = 3
	n := len(names)
	if n < fewestNames {
		return false
	}
	a, b := usualNumberedName.FindStringSubmatch(names[n-2]), usualNumberedName.FindStringSubmatch(names[n-1])
	if a == nil || b == nil {
		return false
	}
	previous, _ := strconv.Atoi(a[1])
	last, _ := strconv.Atoi(b[1])
	return last == previous+1 && last >= n-2 && last <= n
}

// numbersItsPlaces reports whether some names are one stem with a number that counts from 0 or 1,
// such as "Sign_1,Sign_2", and no cell of the rows has that stem.
func (s Sample) numbersItsPlaces(names []string) bool {
	if len(names) < 2 {
		return false
	}
	stem := stemOf(names[0])
	var numbers []string
	for _, name := range names {
		numbers = append(numbers, strings.TrimPrefix(name, stem))
	}
	first, _ := strconv.Atoi(numbers[0])
	return stem != "" && first <= 1 && countsUp(numbers) && !slices.ContainsFunc(s.Elements(), func(cell string) bool {
		return strings.HasPrefix(cell, stem) && isNumeric(cell[len(stem):])
	})
}

// isSparseTable reports whether rows of one width have gaps between their cells, which padded
// baskets have not, below a full row of names.
func (s Sample) isSparseTable() bool {
	const fewestColumns, oneIn = 4, 4
	names, rest := s[0].Fields, s[1:]
	if len(names) < fewestColumns || slices.Contains(names[1:], "") || !s.HaveOneWidth() || !rest.haveGaps() {
		return false
	}
	below := rest.Elements()
	slices.Sort(below)
	unlikeNames := Count(names, func(name string) bool {
		_, recurs := slices.BinarySearch(below, name)
		return recurs || isNumeric(name)
	})
	return oneIn*unlikeNames < len(names)
}

// haveGaps reports whether most rows have an empty cell before one that is not.
func (s Sample) haveGaps() bool {
	return 2*Count(s, func(r csv.Record) bool { return slices.Contains(r.Filled(), "") }) > len(s)
}

// startsWithData reports whether the first record is plainly not a header: it has
// a number or a list, or a cell that turns up again below.
func (s Sample) startsWithData() bool {
	const mostCells = 64 // that are looked at
	first := s[0].Filled()
	recurs := func(cell string) bool {
		return cell != "" && slices.ContainsFunc(s[1:], func(r csv.Record) bool {
			return slices.Contains(r.Fields, cell) && !slices.Equal(r.Filled(), first)
		})
	}
	textBelow := len(s) > 1 && !slices.ContainsFunc(s[1:], func(r csv.Record) bool {
		return isNumeric(r.Fields[len(r.Fields)-1])
	})
	numbersColumns := isNumbered(first) && textBelow // as in pandas' "0,1,2"
	return s.startsWithOneElement() || slices.ContainsFunc(first[:min(len(first), mostCells)], func(cell string) bool {
		isValue := isNumeric(cell) && !numbersColumns
		isSet := isList(cell) || strings.Contains(cell, "|")
		return isValue || isSet || recurs(cell)
	})
}

// startsWithOneElement reports whether a cell of the first record is an element of the lists below it, as go is
// above go|sql, while no cell of that record is a usual name for a column.
func (s Sample) startsWithOneElement() bool {
	if slices.ContainsFunc(s[0].Fields, isUsualName) {
		return false
	}
	for i, first := range s[0].Fields {
		hasIt := func(list string) bool {
			elements := strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(cell.Separators, r) })
			return len(elements) > 1 && slices.ContainsFunc(elements, func(e string) bool {
				return strings.TrimSpace(e) == first
			})
		}
		if first != "" && slices.ContainsFunc(s[1:].Cells(i), hasIt) {
			return true
		}
	}
	return false
}

// startsWithHeader reports whether there is evidence that the first record names columns.
func (s Sample) startsWithHeader() bool {
	const fewestRows, fullPercent = 5, 80
	names, rest := s[0].Filled(), s[1:]
	// Rows that are longer than the first are baskets, unless it starts as no basket does.
	isID := func(name string) bool { return SameName(name, "id") }
	if len(names) > 1 &&
		(slices.ContainsFunc(names, isID) && !rest.isBaskets(len(names)) || isIDName(names[0]) && !s.startsWithData()) {
		return true
	}
	if len(rest) > 0 && (rest.numbersItsPlaces(names) || rest.numbersItsPlaces(names[1:]) || s.isSparseTable()) {
		return true
	}
	if s.startsWithData() || rest.isBaskets(len(names)) && !isNumbered(names) {
		return false
	}
	for i, name := range names {
		cells := rest.Cells(i)
		typed := len(cells) > 0 && All(cells, isNumeric) || cell.AreLists(cells)
		if typed || isUsualName(name) || len(names) > 1 && AnyContains(cells, "|") {
			return true
		}
	}
	// A table with a few empty cells at the ends of its rows is not padded baskets.
	full := Count(rest, func(r csv.Record) bool { return len(r.Filled()) == len(names) })
	mostlyFull := len(rest) >= fewestRows && 100*full >= fullPercent*len(rest)
	return isNumbered(names) || mostlyFull && full < len(rest) && len(names) > 1
}

const longestTitle = 5 // records

// titleEnd returns the line after the only gap in the sample, if a few records that
// look like no others are above it. Otherwise it returns 0.
func (s Sample) titleEnd() (line int64) {
	for i := 1; i < len(s); i++ {
		if s[i].Line > s[i-1].Line+1 {
			if line > 0 || i > longestTitle || len(s) < 2*i+2 || s.startsWithData() {
				return 0
			}
			line = s[i].Line
		}
	}
	return line
}

// isBaskets reports whether too many records are longer than a header of this width.
func (s Sample) isBaskets(width int) bool {
	return 10*Count(s, func(r csv.Record) bool { return len(r.Filled()) > width }) > len(s)
}

// mostTitleLines is how far down a header is looked for.
const mostTitleLines = 20

var errHeader = Unclear(
	message.Of("it is not clear whether the first line names the columns; say so with {Header} or {NoHeader}"),
	Way("it names them", "{Header=true}"), Way("it is data", "{NoHeader=true}"))

var onlyNumbers = regexp.MustCompile(`^[0-9.,-]+$`)

// namedColumns returns the options' references to names that the header must have.
func (l *Layout) namedColumns() []string {
	outside := l.withKeys(nil)
	return slices.DeleteFunc(l.columnRefs(), func(refs string) bool {
		return All(strings.Split(refs, ","), func(ref string) bool {
			return onlyNumbers.MatchString(ref) || findByName(outside, ref) != nil
		})
	})
}

// hasNames reports whether a record would be a header that has some references' columns.
func (l *Layout) hasNames(r csv.Record, refs []string) bool {
	columns := l.withKeys(columnsNamed(r.Fields))
	return All(refs, func(ref string) bool { return len(findByName(columns, ref)) > 1 || l.HasColumns(columns, ref) })
}

func columnsNamed(names []string) []Column {
	columns := make([]Column, len(names))
	for i, name := range names {
		columns[i].Name = name
	}
	return columns
}

// lastOfHeader returns the number of the header's last record, given its first. Blank rows count.
func (l *Layout) lastOfHeader(s Sample, last int) int {
	for rows := int64(1); last+1 < len(s); last++ {
		rows += s[last+1].Line - s[last].LastLine
		if rows > int64(l.HeaderRows) {
			break
		}
	}
	return last
}

func (l *Layout) startsWithHeader(s Sample) bool {
	if l.Subject != nil {
		return l.Subject.StartsWithHeader(l, s)
	}
	if l.IsMatrix {
		return s.startsWithMatrixHeader()
	}
	return l.Format != Basket && s.startsWithHeader()
}

// findHeader returns the number of the record that names the columns, or -1. Any
// records before it are a title.
func (l *Layout) findHeader(s Sample) (int, error) {
	if l.NoHeader {
		return -1, nil
	}
	names, top := l.namedColumns(), s[:min(len(s), mostTitleLines)]
	hasNames := func(r csv.Record) bool { return len(names) > 0 && l.hasNames(r, names) }
	if at := slices.IndexFunc(top, hasNames); at >= 0 {
		return at, nil
	}
	width, _ := csv.Width(s)
	first := slices.IndexFunc(top, func(r csv.Record) bool { return len(r.Filled()) >= width })
	isRMatrix := l.IsMatrix && len(s[0].Fields) == width-1 && width > 2 // whose header has no name for the rows
	switch {
	case len(names) > 0:
		return max(first, 0), nil // for the error that lists the columns
	case first > 0 && width > 1 && !isRMatrix && l.startsWithHeader(s[first:]):
		return first, nil
	case l.Header || l.HeaderRows > 0 || l.ByColumn || l.Filled || l.startsWithHeader(s):
		return 0, nil
	case l.Subject != nil || l.IsMatrix || s.startsWithData():
	case l.WantsTable() || l.Sep != "":
		return 0, errHeader
	}
	return -1, nil
}
