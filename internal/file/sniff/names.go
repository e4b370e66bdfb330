package sniff

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

var wordBreaks = strings.NewReplacer(" ", "", "_", "", "-", "")

// SameName reports whether two names differ only as "movieId" and "Movie ID" do.
func SameName(a, b string) bool {
	return strings.EqualFold(wordBreaks.Replace(strings.TrimSpace(a)), wordBreaks.Replace(strings.TrimSpace(b)))
}

// NamesOf returns the names of a table's own columns, which are empty if it has no header.
func NamesOf(columns []Column) (names []string) {
	for _, c := range columns {
		if !c.IsNested() {
			names = append(names, c.Name)
		}
	}
	return names
}

// Find returns the column that an option's value refers to: by name, by number from 1, or by a path.
func (l *Layout) Find(columns []Column, field, ref string) (int, error) {
	switch found := findByName(columns, ref); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fail.Option(field, "%d columns are named %q; give %v a number. %s",
			len(found), ref, message.Name(field), List(columns))
	}
	if n, err := strconv.Atoi(ref); err == nil && n >= 1 && n <= len(NamesOf(columns)) {
		return l.numbered(columns, n), nil
	}
	var names []string
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return 0, fail.Option(field, "%v %s names no column%s %s",
		message.Name(field), ref, cmp.Or(message.Suggest(ref, names), "."), List(columns))
}

// findByName returns the columns of a name. One that fits exactly comes before one that is only
// the same, and a table's own before a path.
func findByName(columns []Column, name string) (found []int) {
	for _, nested := range []bool{false, true} {
		for _, matches := range []func(a, b string) bool{func(a, b string) bool { return a == b }, SameName} {
			for i := range columns {
				if c := &columns[i]; c.IsNested() == nested && matches(c.Name, name) {
					found = append(found, i)
				}
			}
			if found != nil {
				return found
			}
		}
	}
	return nil
}

// numbered returns the column of a number from 1. In a folder that is the first file's number, so it
// follows the column's name if that has moved.
func (l *Layout) numbered(columns []Column, number int) int {
	if number <= len(l.FirstNames) && l.FirstNames[number-1] != "" && l.FirstNames[number-1] != columns[number-1].Name {
		if found := findByName(columns, l.FirstNames[number-1]); len(found) == 1 {
			return found[0]
		}
	}
	return number - 1
}

// List returns a sentence that shows the columns.
func List(columns []Column) string {
	const most = 30
	var shown []string
	for i, c := range columns[:min(len(columns), most)] {
		switch number := strconv.Itoa(i + 1); {
		case c.IsNested():
			shown = append(shown, message.Excerpt(c.Name))
		case c.Name == "":
			shown = append(shown, number)
		default:
			shown = append(shown, number+" "+message.Excerpt(c.Name))
		}
	}
	if len(columns) > most {
		shown = append(shown, "…")
	}
	return "The columns are: " + strings.Join(shown, ", ")
}

// Ref returns how an option refers to a column.
func Ref(columns []Column, i int) string {
	if name := columns[i].Name; name != "" && slices.Equal(findByName(columns, name), []int{i}) {
		return name
	}
	return strconv.Itoa(i + 1)
}
