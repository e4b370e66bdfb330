// Package columns finds a table's columns by the names and numbers that people give.
package columns

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/textio"
)

var wordBreaks = strings.NewReplacer(" ", "", "_", "", "-", "")

// SameName reports whether two names differ only as "movieId" and "Movie ID" do.
func SameName(a, b string) bool {
	return strings.EqualFold(wordBreaks.Replace(strings.TrimSpace(a)), wordBreaks.Replace(strings.TrimSpace(b)))
}

// Find returns the column that a flag's value refers to, by name or by number from 1.
// The names are empty if the table has no header.
func Find(names []string, flag, ref string) (int, error) {
	for _, matches := range []func(a, b string) bool{func(a, b string) bool { return a == b }, SameName} {
		var found []int
		for i, name := range names {
			if matches(name, ref) {
				found = append(found, i)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return 0, fmt.Errorf("%d columns are named %q; give %s a number. %s", len(found), ref, flag, List(names))
		}
	}
	if n, err := strconv.Atoi(ref); err == nil && n >= 1 && n <= len(names) {
		return n - 1, nil
	}
	return 0, fmt.Errorf("%s %s names no column. %s", flag, ref, List(names))
}

// List returns a sentence that shows the columns.
func List(names []string) string {
	const most = 30
	var shown []string
	for i, name := range names[:min(len(names), most)] {
		if shown = append(shown, strconv.Itoa(i+1)); name != "" {
			shown[i] += " " + textio.Excerpt(name)
		}
	}
	if len(names) > most {
		shown = append(shown, "…")
	}
	return "The columns are: " + strings.Join(shown, ", ")
}
