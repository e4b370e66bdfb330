package setio

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/literal"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// A splitter takes elements out of the text in a table's cells.
type splitter struct {
	*loader
	sep      string // empty for literals, and for cells of one element
	literals bool
	parser   literal.Parser
}

// separators are those that a list in a cell may have without --sep, likeliest first.
const separators = "|;,"

func isNullCell(cell string) bool {
	return slices.Contains([]string{"", "NULL", "null", `\N`, "None", "nan", "NaN", "NA"}, cell)
}

// allLiterals reports whether the cells are lists in brackets, or NULL.
func allLiterals(cells []string) bool {
	lists := count(cells, func(c string) bool { return literal.Is([]byte(c)) })
	return lists > 0 && lists+count(cells, isNullCell) == len(cells)
}

// onlyNullSets recognizes the column that Writer.Sets writes, even if it has no list.
func onlyNullSets(name string, cells []string) bool {
	return name == "set" && !slices.ContainsFunc(cells, func(c string) bool { return c != "" })
}

func anyContains(cells []string, text string) bool {
	return slices.ContainsFunc(cells, func(c string) bool { return strings.Contains(c, text) })
}

// newSplitter tells from a sample of a column how its cells hold elements.
func (l *loader) newSplitter(sample []string) (*splitter, error) {
	s := &splitter{loader: l, sep: l.Sep}
	lists := count(sample, func(c string) bool { return literal.Is([]byte(c)) })
	switch {
	case l.long:
		return s, nil
	case allLiterals(sample), l.Sep == "" && (2*lists > len(sample) || onlyNullSets(l.SetCol, sample)):
		s.literals = true
		l.describe("lists in brackets")
		return s, nil
	case l.Sep != "":
		return s, nil
	}
	var found []string
	for _, sep := range separators {
		if anyContains(sample, string(sep)) {
			found = append(found, string(sep))
		}
	}
	if len(found) == 0 && anyContains(sample, " ") {
		if !slices.ContainsFunc(sample, func(c string) bool { return strings.Trim(c, "0123456789 ") != "" }) {
			found = []string{" "}
		} else {
			return nil, fmt.Errorf("the column %s has spaces: use --sep ' ' if they separate elements, and --sep '|' if each cell is one", l.SetCol)
		}
	}
	if len(found) > 1 {
		return nil, fmt.Errorf("the column %s has both %q and %q; say which separates its elements with --sep", l.SetCol, found[0], found[1])
	}
	if len(found) == 1 {
		s.sep, l.Sep = found[0], found[0]
		l.describe(fmt.Sprintf("elements separated by %q", s.sep))
	}
	return s, nil
}

// addCell adds the elements of a trimmed cell to the current row.
func (s *splitter) addCell(cell []byte) error {
	switch {
	case s.literals && isNullCell(string(cell)):
		return s.addNullSet()
	case s.literals:
		return s.addLiteral(cell)
	case s.sep == "" && !s.long && (bytes.ContainsAny(cell, separators+" ") || literal.Is(cell)):
		return fmt.Errorf("%s may be a list, unlike the cells before it; say what separates elements with --sep", textio.Excerpt(cell))
	case s.sep == "" && len(cell) > 0:
		return s.addElement(cell)
	case s.sep == "":
		return nil
	}
	for element := range bytes.SplitSeq(cell, []byte(s.sep)) {
		if element = csvio.Trim(element); len(element) > 0 {
			if err := s.addElement(element); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *splitter) addLiteral(cell []byte) error {
	items, err := s.parser.Parse(cell)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", textio.Excerpt(cell), err)
	}
	for _, item := range items {
		if item == nil {
			err = s.addNullElement()
		} else {
			err = s.addElement(item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
