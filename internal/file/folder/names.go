package folder

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

var digits = regexp.MustCompile(`[0-9]+`)

func padded(path string) string {
	return digits.ReplaceAllStringFunc(path, func(n string) string { return fmt.Sprintf("%020s", n) })
}

// SortNaturally sorts by path, and so that part-9 comes before part-10.
func SortNaturally[T any](items []T, pathOf func(T) string) {
	slices.SortStableFunc(items, func(a, b T) int {
		return cmp.Or(strings.Compare(padded(pathOf(a)), padded(pathOf(b))), strings.Compare(pathOf(a), pathOf(b)))
	})
}

func isHidden(name string) bool {
	isKey := strings.Contains(name, "=") && !strings.HasPrefix(name, ".") // as Spark has it
	return name != "." && name != ".." && !isKey && (strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_"))
}

// IsHiddenFrom reports whether a wildcard would stand for the start of a hidden name in a path.
func IsHiddenFrom(glob, path string) bool {
	named := strings.Split(filepath.ToSlash(glob), "/")
	return slices.ContainsFunc(strings.Split(filepath.ToSlash(path), "/"), func(name string) bool {
		return isHidden(name) && !slices.ContainsFunc(named, func(pattern string) bool {
			return isHidden(pattern) && doublestar.MatchUnvalidated(pattern, name)
		})
	})
}

// Matches reports whether a glob matches a path with slashes, or a folder above it.
func Matches(glob, path string) bool {
	return doublestar.MatchUnvalidated(glob, path) || doublestar.MatchUnvalidated(glob+"/**", path)
}
