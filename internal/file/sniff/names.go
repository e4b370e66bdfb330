package sniff

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/report/message"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

var wordBreaks = strings.NewReplacer(" ", "", "_", "", "-", "")

// sameName reports whether two names differ only as "movieId" and "Movie ID" do.
func sameName(a, b string) bool {
	return strings.EqualFold(wordBreaks.Replace(strings.TrimSpace(a)), wordBreaks.Replace(strings.TrimSpace(b)))
}

// namesOf returns the names of a table's own columns, which are empty if it has no header.
func namesOf(columns []Column) (names []string) {
	for _, c := range columns {
		if !c.IsNested() {
			names = append(names, c.Name)
		}
	}
	return names
}

// find returns the column that an option's value refers to: by name, by number from 1, or by
// a path. A name that fits exactly comes before one that is only the same.
func find(columns []Column, field, ref string) (int, error) {
	for _, nested := range []bool{false, true} {
		for _, matches := range []func(a, b string) bool{func(a, b string) bool { return a == b }, sameName} {
			isIt := func(c Column) bool { return c.IsNested() == nested && matches(c.Name, ref) }
			if n := count(columns, isIt); n == 1 {
				return slices.IndexFunc(columns, isIt), nil
			} else if n > 1 {
				return 0, fail.Option(field, "%d columns are named %q; give `%s` a number. %s", n, ref, field, list(columns))
			}
		}
	}
	if n, err := strconv.Atoi(ref); err == nil && n >= 1 && n <= len(namesOf(columns)) {
		return n - 1, nil
	}
	var names []string
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return 0, fail.Option(field, "`%s` %s names no column%s %s", field, ref, cmp.Or(message.Suggest(ref, names), "."), list(columns))
}

// list returns a sentence that shows the columns.
func list(columns []Column) string {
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

// ref returns how a flag refers to a column.
func ref(columns []Column, i int) string {
	name := columns[i].Name
	if found, err := find(columns, "", name); name != "" && err == nil && found == i {
		return name
	}
	return strconv.Itoa(i + 1)
}

// quoted returns ref as it is typed into a shell.
