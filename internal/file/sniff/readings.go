package sniff

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/message"
)

func (l *Layout) ambiguous(columns []Column, ids, candidates []int, others []Choice) error {
	problem := message.Of("it is not clear where the sets are. %s", List(columns))
	var readings []Choice
	for _, i := range candidates {
		readings = append(readings, Way("the lists in a column", "{SetCol=%s}", Ref(columns, i)))
	}
	if candidates != nil || len(columns) == 0 {
		return Unclear(problem, append(readings, others...)...)
	}
	for i, c := range columns {
		if c.IsNested() && c.IsList && c.Unsupported == "" {
			readings = append(readings, Way("the lists in a field", "{SetCol=%s}", Ref(columns, i)))
		} else if c.IsMap && !c.IsNested() {
			readings = append(readings, Way("the keys of a map", "{Maps=keys SetCol=%s}", Ref(columns, i)))
		}
	}
	var (
		id, other int
		given     message.Advice
	)
	if ids != nil {
		id = ids[0]
	} else if columns[0].Name == "" && len(l.Text.Names) > 2 {
		id, other = 1, 2 // the first only numbers the rows
	}
	if columns[0].Name == "" && l.Text.Names == nil {
		given = message.Advise("{NoHeader=true}")
	}
	if len(NamesOf(columns)) > 1 {
		if id == 0 {
			other = 1
		}
		given = message.Advise("%v {IDCol=%s}", given, Ref(columns, id))
		const mostGroups = 2
		groups := numberedGroups(columns)
		for _, group := range groups[:min(len(groups), mostGroups)] {
			readings = append(readings, Way("the values of numbered columns", "%v {SetCol=%s}", given, group))
		}
		readings = append(readings, Way("one element a row", "%v {ElementCol=%s}", given, Ref(columns, other)))
	}
	cells, sep := likeliestCells(columns, id, other)
	readings = append(readings, Way("a list in each cell", "%v {SetCol=%s Sep=%s}", given, Ref(columns, cells), asTyped(sep)))
	if len(l.Text.Names) > 1 && slices.Contains(l.Text.Names[1:], "") {
		problem = message.Of("%v\nsome columns have no name; "+
			"if the header is further down, {SkipLines} passes over what is above it", problem)
	}
	return Unclear(problem, append(readings, others...)...)
}

// likeliestCells returns the column and the separator that best give sets: cells of several
// elements, which turn up again in other cells.
func likeliestCells(columns []Column, id, fallback int) (best int, bestSep string) {
	best, bestSep = fallback, "|"
	bestScore := 0
	for i, c := range columns {
		for _, sep := range []string{"|", ";", ",", "\n", "、", " / ", " "} {
			var elements []string
			for _, text := range c.Cells {
				for element := range strings.SplitSeq(text, sep) {
					elements = append(elements, strings.TrimSpace(element))
				}
			}
			// What repeats only once the cells are split speaks for the separator. Spaces are in any text.
			score := (len(elements) - Distinct(elements)) - (len(c.Cells) - Distinct(c.Cells))
			if sep == " " {
				score = min(1, len(elements)-len(c.Cells))
			} else if score > 0 {
				score = 1 + score*len(elements)/Distinct(elements)
			}
			if score > bestScore && (i != id || len(columns) == 1) {
				best, bestSep, bestScore = i, sep, score
			}
		}
	}
	return best, bestSep
}

// waysInto returns the readings that make sets of a column of maps or structs.
func waysInto(c Column, fields []Column) (ways []Choice) {
	if c.IsMap {
		ways = append(ways, Way("its keys", "{Maps=keys}"), Way("each key=value", "{Maps=pairs}"))
	}
	const most = 5
	for _, field := range fields[:min(len(fields), most)] {
		if field.Unsupported == "" && field.IsList {
			ways = append(ways, Way("one of its fields", "{SetCol=%s}", field.Name))
		}
	}
	if c.IsList && fields != nil {
		ways = append(ways, Way("each of them a row", "{Records=%s}", c.Name))
	}
	return ways
}
