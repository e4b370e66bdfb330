package input

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var digits = regexp.MustCompile(`[0-9]+`)

// Parts returns a file, or the files under a folder in natural order. It leaves
// out the markers and checksums that Spark and Hadoop write beside their parts.
func Parts(root string) (paths []string, err error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}, err
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		hidden := path != "." && entry != nil && strings.ContainsAny(entry.Name()[:1], "._")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case err == nil && !hidden && !entry.IsDir():
			paths = append(paths, filepath.Join(root, path))
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		return nil, cmp.Or(err, errors.New("the folder has no files"))
	}
	padded := func(path string) string {
		return digits.ReplaceAllStringFunc(path, func(n string) string { return fmt.Sprintf("%020s", n) })
	}
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(padded(a), padded(b)) })
	first := Extension(paths[0])
	for _, path := range paths {
		if ext := Extension(path); digits.ReplaceAllString(ext, "") != digits.ReplaceAllString(first, "") {
			return nil, fmt.Errorf("the folder has files of different kinds, such as %s and %s", paths[0], path)
		}
	}
	return paths, nil
}
