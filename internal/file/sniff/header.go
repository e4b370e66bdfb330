package sniff

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/delimited"
	"github.com/scjoin/scjoin/internal/file/input"
)

// A sample is the first records of delimited text that are not blank. Everything
// about the text's shape is told from it.
type sample []delimited.Record

// cells returns one column.
func (s sample) cells(i int) (cells []string) {
	for _, r := range s {
		if i < len(r.Fields) {
			cells = append(cells, r.Fields[i])
		}
	}
	return cells
}

// isRagged reports whether records differ in length, with or without their padding.
func (s sample) isRagged() bool {
	return slices.ContainsFunc(s, func(r delimited.Record) bool { return len(r.Filled()) != len(s[0].Fields) })
}

var (
	idName       = regexp.MustCompile(`^(?i:id|.*[ _.-]id)$|[a-z]I[dD]$`)
	usualName    = regexp.MustCompile(`^(?i:name|key|user|customer|order|transaction|title|(item|element|tag|set|value|skill|role|product|genre|ingredient|permission)s?)$`)
	numberedName = regexp.MustCompile(`^(?i:item|product|element|tag|col|column|v|x)?[ _]?([0-9]+)$`)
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
	a, b := numberedName.FindStringSubmatch(names[n-2]), numberedName.FindStringSubmatch(names[n-1])
	if a == nil || b == nil {
		return false
	}
	previous, _ := strconv.Atoi(a[1])
	last, _ := strconv.Atoi(b[1])
	return last == previous+1 && last >= n-2 && last <= n
}

// startsWithData reports whether the first record is plainly not a header: it has
// a number or a list, or a cell that turns up again below.
func (s sample) startsWithData() bool {
	const mostCells = 64 // that are looked at
	first := s[0].Filled()
	recurs := func(cell string) bool {
		return cell != "" && slices.ContainsFunc(s[1:], func(r delimited.Record) bool {
			return slices.Contains(r.Fields, cell) && !slices.Equal(r.Filled(), first)
		})
	}
	textBelow := len(s) > 1 && !slices.ContainsFunc(s[1:], func(r delimited.Record) bool { return isNumeric(r.Fields[len(r.Fields)-1]) })
	return slices.ContainsFunc(first[:min(len(first), mostCells)], func(cell string) bool {
		return isNumeric(cell) && (!isNumbered(first) || !textBelow) || isList(cell) || strings.Contains(cell, "|") || recurs(cell)
	})
}

// startsWithHeader reports whether there is evidence that the first record names columns.
func (s sample) startsWithHeader() bool {
	const fewestRows, fullPercent = 5, 80
	names, rest := s[0].Filled(), s[1:]
	// Rows that are longer than the first are baskets, unless it starts as no basket does.
	isID := func(name string) bool { return sameName(name, "id") }
	if len(names) > 1 && (slices.ContainsFunc(names, isID) && !rest.isBaskets(len(names)) || isIDName(names[0]) && !s.startsWithData()) {
		return true
	}
	if s.startsWithData() || rest.isBaskets(len(names)) && !isNumbered(names) {
		return false
	}
	for i, name := range names {
		cells := rest.cells(i)
		typed := len(cells) > 0 && all(cells, isNumeric) || cell.AreLists(cells)
		if typed || isUsualName(name) || len(names) > 1 && anyContains(cells, "|") {
			return true
		}
	}
	// A table with a few empty cells at the ends of its rows is not padded baskets.
	full := count(rest, func(r delimited.Record) bool { return len(r.Filled()) == len(names) })
	mostlyFull := len(rest) >= fewestRows && 100*full >= fullPercent*len(rest)
	return isNumbered(names) || mostlyFull && full < len(rest) && len(names) > 1
}

// titleEnd returns the line after the only gap in the sample, if a few records that
// look like no others are above it. Otherwise it returns 0.
func (s sample) titleEnd() (line int64) {
	const longestTitle = 5 // records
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
func (s sample) isBaskets(width int) bool {
	return 10*count(s, func(r delimited.Record) bool { return len(r.Filled()) > width }) > len(s)
}

// mostTitleLines is how far down a header is looked for.
const mostTitleLines = 20

var errHeader = unclear("it is not clear whether the first line names the columns; say so with `Header` or `NoHeader`",
	way("it names them", "`Header`"), way("it is data", "`NoHeader`"))

// namedColumns returns the names of columns that flags have given.
func (l *Layout) namedColumns() []string {
	refs := append(strings.Split(l.IDCol, ","), l.SetCol, l.ElementCol, l.KeyCol)
	if l.Content == Edges {
		refs = []string{l.SourceCol, l.LabelCol, l.TargetCol}
	}
	return slices.DeleteFunc(refs, func(ref string) bool {
		isKey := slices.ContainsFunc(l.Keys, func(key input.Key) bool { return sameName(key.Name, ref) })
		return isKey || ref == "" || isNumeric(ref)
	})
}

func (l *Layout) startsWithHeader(s sample) bool {
	if l.Content != Sets {
		return l.startsWithGraphHeader(s)
	}
	if l.IsMatrix {
		return s.startsWithMatrixHeader()
	}
	return l.Format != Basket && s.startsWithHeader()
}

// findHeader returns the number of the record that names the columns, or -1. Any
// records before it are a title.
func (l *Layout) findHeader(s sample) (int, error) {
	if l.NoHeader {
		return -1, nil
	}
	names, top := l.namedColumns(), s[:min(len(s), mostTitleLines)]
	hasNames := func(r delimited.Record) bool {
		return all(names, func(name string) bool {
			// A part of IDCol may be a part of one column's name.
			return named(r.Fields, []string{name}) >= 0 || strings.Contains(l.IDCol, name) && named(r.Fields, []string{l.IDCol}) >= 0
		})
	}
	if at := slices.IndexFunc(top, hasNames); len(names) > 0 && at >= 0 {
		return at, nil
	}
	width, _ := delimited.Width(s)
	first := slices.IndexFunc(top, func(r delimited.Record) bool { return len(r.Filled()) >= width })
	isRMatrix := l.IsMatrix && len(s[0].Fields) == width-1 && width > 2 // whose header has no name for the rows
	switch {
	case len(names) > 0:
		return max(first, 0), nil // for the error that lists the columns
	case first > 0 && width > 1 && !isRMatrix && l.startsWithHeader(s[first:]):
		return first, nil
	case l.Header || l.ByColumn || l.startsWithHeader(s):
		return 0, nil
	case l.Content != Sets || l.IsMatrix || s.startsWithData():
	case l.WantsTable() || l.Sep != "":
		return 0, errHeader
	case len(s) > 1 && all(s[0].Filled(), isUsualName):
		l.Doubt("the first line is read as a set; if it names the columns, use `Header`")
	}
	return -1, nil
}
