package setio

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

	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/sys/oserr"
)

// load reads every file of a source. Its error names the file.
func (l *loader) load(s Source) error {
	if err := cmp.Or(l.Check(), l.start(&l.piece)); err != nil {
		return err
	}
	paths := []string{cmp.Or(s.Path, "input")}
	if s.Reader == nil {
		var err error
		if paths, err = partFiles(s.Path); err != nil {
			return fmt.Errorf("%s: %w", s.Path, oserr.WithoutPath(err))
		}
	}
	if len(paths) > 1 {
		l.describe(textio.Count(len(paths), "file"))
	}
	for i, path := range paths {
		var err error
		if s.Reader != nil {
			l.in, err = textio.NewInput(l.ctx, s.Reader)
		} else {
			l.in, err = textio.Open(l.ctx, path)
		}
		if err == nil {
			l.fraction = func() float64 { return (float64(i) + l.in.Fraction()) / float64(len(paths)) }
			if err = l.readFile(path); err == nil {
				err = l.endRow()
			}
			if err == nil {
				err = l.checkpoint(&l.piece)
			}
			l.in.Close()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil
}

var digits = regexp.MustCompile(`[0-9]+`)

// partFiles returns a file, or the files under a folder in natural order. It leaves
// out the markers and checksums that Spark and Hadoop write beside their parts.
func partFiles(root string) (paths []string, err error) {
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
	first := textio.Extension(paths[0])
	for _, path := range paths {
		if ext := textio.Extension(path); digits.ReplaceAllString(ext, "") != digits.ReplaceAllString(first, "") {
			return nil, fmt.Errorf("the folder has files of different kinds, such as %s and %s", paths[0], path)
		}
	}
	return paths, nil
}
