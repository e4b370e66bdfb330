package input

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// A Part is one file of a source.
type Part struct {
	Path string
	Keys []Key // from the folders above it
}

// A Key is a column that a folder's name gives, as Hive writes it: key=value.
type Key struct {
	Name, Value string
	IsNull      bool
}

// IsGlob reports whether a path is a pattern, and not some file's own name.
func IsGlob(path string) bool {
	_, err := os.Lstat(path)
	return err != nil && strings.ContainsAny(path, "*?[{")
}

// Parts returns a file, or in natural order the files under a folder or those that match a
// glob. It leaves out the markers and checksums that Spark and Hadoop write beside their parts.
func Parts(path string) (parts []Part, err error) {
	root, paths := path, []string{path}
	if IsGlob(path) {
		root, _ = doublestar.SplitPattern(filepath.ToSlash(path))
		if paths, err = matches(path); err != nil {
			return nil, err
		}
	}
	for _, match := range paths {
		files, err := filesUnder(match)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			parts = append(parts, Part{file, keysOf(root, file)})
		}
	}
	if len(parts) == 0 {
		return nil, errors.New("the folder has no files")
	}
	SortNaturally(parts, func(p Part) string { return p.Path })
	return slices.CompactFunc(parts, func(a, b Part) bool { return a.Path == b.Path }), nil
}

var digits = regexp.MustCompile(`[0-9]+`)

func padded(path string) string {
	return digits.ReplaceAllStringFunc(path, func(n string) string { return fmt.Sprintf("%020s", n) })
}

func isHidden(name string) bool {
	return name != "." && name != ".." && (strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_"))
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

// SortNaturally sorts by path, and so that part-9 comes before part-10.
func SortNaturally[T any](items []T, pathOf func(T) string) {
	slices.SortStableFunc(items, func(a, b T) int { return strings.Compare(padded(pathOf(a)), padded(pathOf(b))) })
}

// matches returns the paths of a glob that are not hidden from it.
func matches(glob string) ([]string, error) {
	paths, err := doublestar.FilepathGlob(glob, doublestar.WithFailOnIOErrors())
	paths = slices.DeleteFunc(paths, func(path string) bool { return IsHiddenFrom(glob, path) })
	if err == nil && len(paths) == 0 {
		err = errors.New("no file has this name, or matches it as a glob")
	}
	return paths, err
}

func filesUnder(root string) (paths []string, err error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}, err
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(root, name)
		switch {
		case err != nil:
			return err
		case name != "." && isHidden(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case !entry.IsDir():
			if !isHidden(entry.Name()) {
				paths = append(paths, path)
			}
			return nil
		}
		current, isTable, err := currentFiles(path)
		paths = append(paths, current...)
		if isTable && err == nil {
			return fs.SkipDir
		}
		return err
	})
	return paths, err
}

func keysOf(root, path string) (keys []Key) {
	below, err := filepath.Rel(root, filepath.Dir(path))
	if err != nil {
		return nil
	}
	for folder := range strings.SplitSeq(filepath.ToSlash(below), "/") {
		if name, value, found := strings.Cut(folder, "="); found && name != "" {
			keys = append(keys, Key{unescaped(name), unescaped(value), value == "__HIVE_DEFAULT_PARTITION__"})
		}
	}
	return keys
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// CheckAlike reports parts whose names say that they are of different kinds.
func CheckAlike(parts []Part) error {
	kind := func(p Part) string { return digits.ReplaceAllString(Extension(p.Path), "") }
	for _, p := range parts {
		if kind(p) != kind(parts[0]) {
			return fmt.Errorf("the folder has files of different kinds, such as %s and %s; a glob can choose among them", parts[0].Path, p.Path)
		}
	}
	return nil
}
