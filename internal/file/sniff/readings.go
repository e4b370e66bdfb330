package sniff

import (
	"errors"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/message"
)

// An error for a table that is unclear lists its readings, each with flags that work as given.

func (l *Layout) ambiguous(columns []Column, ids, candidates []int, otherReading string) error {
	var b strings.Builder
	b.WriteString("it is not clear where the sets are. " + list(columns))
	for _, i := range candidates {
		b.WriteString("\nthe lists in a column:  --set-col " + quoted(columns, i))
	}
	if candidates != nil || len(columns) == 0 {
		return errors.New(b.String() + otherReading)
	}
	for i, c := range columns {
		if c.IsNested() && c.IsList && c.Unsupported == "" {
			b.WriteString("\nthe lists in a field:   --set-col " + quoted(columns, i))
		} else if c.IsMap && !c.IsNested() {
			b.WriteString("\nthe keys of a map:      --maps keys --set-col " + quoted(columns, i))
		}
	}
	id, other, flags := 0, 0, ""
	if ids != nil {
		id = ids[0]
	}
	if columns[0].Name == "" && l.Text.Names == nil {
		flags = "--no-header "
	}
	if len(namesOf(columns)) > 1 {
		if id == 0 {
			other = 1
		}
		flags += "--id-col " + quoted(columns, id) + " "
		b.WriteString("\none element a row:      " + flags + "--element-col " + quoted(columns, other))
	}
	if len(l.Text.Names) > 1 && slices.Contains(l.Text.Names[1:], "") {
		otherReading += "\nsome columns have no name; if the header is further down, --skip-lines passes over what is above it"
	}
	cells, sep := likeliestCells(columns, id, other)
	b.WriteString("\na list in each cell:    " + flags + "--set-col " + quoted(columns, cells) + " --sep " + message.ShellWord(sep))
	return errors.New(b.String() + otherReading)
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

// waysInto lists, for an error, the flags that make sets of a column of maps or structs.
func waysInto(c Column, fields []Column) (ways string) {
	if c.IsMap {
		ways += "\nits keys:               --maps keys\neach key=value:         --maps pairs"
	}
	const most = 5
	for _, field := range fields[:min(len(fields), most)] {
		if field.Unsupported == "" && field.IsList {
			ways += "\none of its fields:      --set-col " + message.ShellWord(field.Name)
		}
	}
	if c.IsList && fields != nil {
		ways += "\neach of them a row:     --records " + message.ShellWord(c.Name)
	}
	return ways
}
