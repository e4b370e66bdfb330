package sniff

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/report/message"
)

// A reading is a way to read a file that is unclear, with options that work as given.
type reading struct {
	meaning string
	words   []string // each field in its backticks, and its value unless it is a switch
}

func way(meaning string, words ...string) reading { return reading{meaning, words} }

func (r reading) options() map[string]string {
	options := map[string]string{}
	for words := r.words; len(words) > 0; words = words[1:] {
		field, value := strings.Trim(words[0], "`"), "true"
		if !strings.HasSuffix(field, "Header") {
			words, value = words[1:], words[1]
		}
		options[field] = value
	}
	return options
}

// unclear returns the error that lists some readings below a problem.
func unclear(problem string, readings ...reading) error {
	const gap = 3 // a colon, and two spaces
	if len(readings) == 0 {
		return errors.New(problem)
	}
	width, e := 0, new(fault.AmbiguousError)
	for _, r := range readings {
		width = max(width, len(r.meaning)+gap)
		e.Readings = append(e.Readings, fault.Reading{Meaning: r.meaning, Options: r.options()})
	}
	for _, r := range readings {
		words := make([]string, len(r.words))
		for i, word := range r.words {
			words[i] = word
			if !isField(word) {
				words[i] = message.ShellWord(word)
			}
		}
		problem += fmt.Sprintf("\n%-*s%s", width, r.meaning+":", strings.Join(words, " "))
	}
	e.Err = errors.New(problem)
	return e
}

func (l *Layout) ambiguous(columns []Column, ids, candidates []int, others []reading) error {
	problem := "it is not clear where the sets are. " + list(columns)
	var readings []reading
	for _, i := range candidates {
		readings = append(readings, way("the lists in a column", "`SetCol`", ref(columns, i)))
	}
	if candidates != nil || len(columns) == 0 {
		return unclear(problem, append(readings, others...)...)
	}
	for i, c := range columns {
		if c.IsNested() && c.IsList && c.Unsupported == "" {
			readings = append(readings, way("the lists in a field", "`SetCol`", ref(columns, i)))
		} else if c.IsMap && !c.IsNested() {
			readings = append(readings, way("the keys of a map", "`Maps`", "keys", "`SetCol`", ref(columns, i)))
		}
	}
	var (
		id, other int
		flags     []string
	)
	if ids != nil {
		id = ids[0]
	}
	if columns[0].Name == "" && l.Text.Names == nil {
		flags = []string{"`NoHeader`"}
	}
	if len(namesOf(columns)) > 1 {
		if id == 0 {
			other = 1
		}
		flags = slices.Clip(append(flags, "`IDCol`", ref(columns, id)))
		readings = append(readings, way("one element a row", append(flags, "`ElementCol`", ref(columns, other))...))
	}
	cells, sep := likeliestCells(columns, id, other)
	readings = append(readings, way("a list in each cell", append(flags, "`SetCol`", ref(columns, cells), "`Sep`", sep)...))
	err := unclear(problem, append(readings, others...)...)
	if len(l.Text.Names) > 1 && slices.Contains(l.Text.Names[1:], "") {
		return fmt.Errorf("%w\nsome columns have no name; if the header is further down, `SkipLines` passes over what is above it", err)
	}
	return err
}

// likeliestCells returns the column and the separator that best give sets: cells of several
// elements, which turn up again in other cells.
func likeliestCells(columns []Column, id, fallback int) (best int, bestSep string) {
	best, bestSep = fallback, "|"
	bestScore := 0
	for i, c := range columns {
		for _, sep := range []string{"|", ";", ",", " "} {
			var elements []string
			for _, text := range c.Cells {
				for element := range strings.SplitSeq(text, sep) {
					elements = append(elements, strings.TrimSpace(element))
				}
			}
			// What repeats only once the cells are split speaks for the separator. Spaces are in any text.
			score := (len(elements) - distinct(elements)) - (len(c.Cells) - distinct(c.Cells))
			if sep == " " {
				score = min(1, len(elements)-len(c.Cells))
			} else if score > 0 {
				score = 1 + score*len(elements)/distinct(elements)
			}
			if score > bestScore && (i != id || len(columns) == 1) {
				best, bestSep, bestScore = i, sep, score
			}
		}
	}
	return best, bestSep
}

// waysInto returns the readings that make sets of a column of maps or structs.
func waysInto(c Column, fields []Column) (ways []reading) {
	if c.IsMap {
		ways = append(ways, way("its keys", "`Maps`", "keys"), way("each key=value", "`Maps`", "pairs"))
	}
	const most = 5
	for _, field := range fields[:min(len(fields), most)] {
		if field.Unsupported == "" && field.IsList {
			ways = append(ways, way("one of its fields", "`SetCol`", field.Name))
		}
	}
	if c.IsList && fields != nil {
		ways = append(ways, way("each of them a row", "`Records`", c.Name))
	}
	return ways
}

func isField(word string) bool { return strings.HasPrefix(word, "`") && strings.HasSuffix(word, "`") }
