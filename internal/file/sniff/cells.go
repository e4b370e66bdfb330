package sniff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/message"
)

// WeighCells tells from the Cells of the set's columns how those hold elements.
func (l *Layout) WeighCells() error {
	var set []Column
	for _, position := range l.Roles.Set {
		set = append(set, l.Roles.Used[position])
	}
	switch {
	case set == nil:
		return nil
	case l.IsMatrix || l.Filled:
		for i := 0; l.Filled && i < len(set); i++ {
			l.weighNulls(set[i].Cells, nullWords)
		}
		if l.IsGroup {
			return l.weighGroup(set)
		}
		return nil
	case l.IsGroup:
		return l.weighGroup(set)
	case l.HasParts:
		l.Cells = cell.Style{Sep: l.Sep, Nulls: l.NullWords}
		return nil
	}
	if l.IsLong() && l.Sep == "" {
		l.weighJoinedValues(set[0], splitAt)
	}
	return l.chooseCells(set[0].Cells)
}

func (l *Layout) chooseCells(cells []string) error {
	l.Cells = cell.Style{Sep: l.Sep, Maps: string(l.Maps), Nulls: l.NullWords, Path: l.CellPath}
	l.Cells.MayBeCopy = l.Text.Dialect.Delimiter == "\t"
	cells = l.withoutNulls(cells)
	for _, key := range l.CellPath {
		if AnyContains(cells, "{") && !AnyContains(cells, key+`"`) && !AnyContains(cells, key+"'") {
			return fail.Option("SetCol", "the objects in the column %s have no key %q", l.SetCol, key)
		}
	}
	mostAreLists := 2*Count(cells, isList) > len(cells) || OnlyNullSets(l.SetCol, cells)
	if !l.IsLong() && (l.ListDialect != "" || cell.AreLists(cells) || l.Sep == "" && mostAreLists) {
		l.chooseListDialect(cells)
		return nil
	}
	if l.IsLong() {
		l.weighNulls(cells, nullWords)
		return nil
	}
	l.weighNulls(cells, nullCells)
	if l.IsSepGiven {
		return nil
	}
	return l.guessSeparator(cells)
}

// guessSeparator tells what stands between the elements of cells, unless the first file of a folder has.
func (l *Layout) guessSeparator(cells []string) error {
	found, err := []string{l.Sep}, error(nil)
	if l.Sep == "" {
		found, err = l.findSeparators(cells)
	}
	l.Cells.IsGuess = !l.AsIs || found == nil
	switch {
	case err != nil:
		return err
	case len(found) > 1:
		return Unclear(message.Of("the column %s has both %q and %q; say which separates its elements with {Sep}",
			l.SetCol, found[0], found[1]),
			Way("the one", "{Sep=%s}", asTyped(found[0])), Way("the other", "{Sep=%s}", asTyped(found[1])))
	case found == nil:
		l.weighSingleCells(cells)
		return nil
	}
	l.Sep, l.Cells.Sep = found[0], found[0]
	l.Describe(fmt.Sprintf("elements separated by %q", l.Sep))
	filled := len(cells) - Count(cells, isEmpty)
	l.Cells.IsQuoted = l.Cells.IsGuess && 2*Count(cells, isInQuotes) > filled
	return nil
}

func isInQuotes(text string) bool {
	return len(text) > 2 && opensQuote(text) && text[len(text)-1] == text[0]
}

func (l *Layout) withoutNulls(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return slices.Contains(l.NullWords, c) })
}

func (l *Layout) chooseListDialect(cells []string) {
	// Sep is for a list such as [a;b], and not for one that has commas.
	if len(l.Sep) != 1 || l.Sep == " " || AnyContains(cells, ",") || !AnyContains(cells, l.Sep) {
		l.Cells.Sep = ""
	}
	rival := l.Cells.ChooseDialects(cells, l.ListDialect)
	chosen := l.Cells.Dialects[0].Name
	l.Describe("lists in the dialect " + chosen)
	if rival != "" {
		l.Doubt(message.Of("its lists have other elements in the dialect %s than in %s; say which it is with {ListDialect}",
			chosen, rival),
			Way("the one", "{ListDialect=%s}", chosen), Way("the other", "{ListDialect=%s}", rival))
	}
}

func (l *Layout) findSeparators(cells []string) (found []string, err error) {
	for _, sep := range cell.Separators {
		if AnyContains(cells, string(sep)) {
			found = append(found, string(sep))
		}
	}
	for _, sep := range []string{"\n", "；", "，", "｜", "、"} { // which elements may well have too
		elements := cells
		if found != nil {
			elements = partsOf(strings.Join(cells, found[0]), found[0])
		}
		if AnyContains(elements, sep) && (found == nil || sep == "\n" || joins(sep, elements)) {
			found = append(found, sep)
		}
	}
	if found != nil || !AnyContains(cells, " ") {
		return found, nil
	}
	if All(cells, func(c string) bool { return strings.Trim(c, "0123456789 ") == "" }) {
		return []string{" "}, nil
	}
	return nil, Unclear(message.Of("the column %s has spaces, and can be read in more than one way:", l.SetCol),
		Way("they separate elements", "{Sep=%s}", " "), Way("each cell is one element", "{Sep=%s}", "|"))
}
