// Package folder finds the files of a path: those under a folder, those that match a glob, and
// of a table with a log only those that still count.
package folder

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// A Part is one file of a source.
type Part struct {
	Path string
	Keys []Key
	// Schema has the columns of the table that the file is a part of, if a log says them. An old
	// file lacks those that were added later.
	Schema []*column.Node
}

// IsGlob reports whether a path is a pattern, and not some file's own name.
func IsGlob(path string) bool {
	_, err := os.Lstat(path)
	return err != nil && strings.ContainsAny(path, "*?[{")
}

// Parts returns a file, or in natural order the files under a folder or those that match a
// glob. It leaves out the markers and checksums that Spark and Hadoop write beside their parts.
func Parts(ctx context.Context, path string) ([]Part, error) {
	s := &search{ctx: ctx, root: path, pattern: "**", tables: map[string]*table{}, linked: map[string]*table{}}
	var err error
	if IsGlob(path) {
		s.root, s.pattern = doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(path)))
		err = s.addMatches(path)
	} else if info, missing := os.Stat(path); missing != nil || !info.IsDir() {
		return []Part{{Path: path, Keys: keysOf(filepath.Dir(path), path)}}, missing
	} else {
		err = s.addFolder(path)
	}
	if err != nil {
		return nil, err
	}
	s.addTables()
	if t := s.tables[absolute(path)]; t != nil && len(t.files) == 0 { // a table without rows
		return nil, nil
	}
	if len(s.parts) == 0 {
		return nil, errors.New("the folder has no files")
	}
	SortNaturally(s.parts, func(p Part) string { return p.Path })
	return slices.CompactFunc(s.parts, func(a, b Part) bool { return a.Path == b.Path }), nil
}

// A search gathers the parts that match a pattern below a root.
type search struct {
	ctx           context.Context
	root, pattern string
	parts         []Part
	tables        map[string]*table // by absolute folder; nil for one that is no table
	linked        map[string]*table // the same, for those that only a link leads into
}

func (s *search) addMatches(glob string) error {
	paths, err := doublestar.FilepathGlob(glob, doublestar.WithFailOnIOErrors())
	paths = slices.DeleteFunc(paths, func(path string) bool { return IsHiddenFrom(glob, path) })
	if err == nil && len(paths) == 0 {
		err = errors.New("no file has this name, or matches it as a glob")
	}
	for i := 0; i < len(paths) && err == nil; i++ {
		var info fs.FileInfo
		switch info, err = os.Stat(paths[i]); {
		case err != nil:
		case info.IsDir():
			err = s.addFolder(paths[i])
		default:
			err = s.addFile(paths[i])
		}
	}
	return err
}

func (s *search) addFolder(root string) error {
	return fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(root, name)
		switch isLeftOut := name != "." && isHidden(entry.Name()); {
		case err != nil:
			return err
		case isLeftOut && entry.IsDir():
			return fs.SkipDir
		case isLeftOut:
			return nil
		case !entry.IsDir():
			return s.addFile(path)
		}
		found, err := s.tableAt(absolute(path), s.tables)
		if found != nil {
			return fs.SkipDir
		}
		return err
	})
}

// addFile leaves a file of a table to that table's log, even if a link hides the table.
func (s *search) addFile(path string) error {
	part := Part{Path: path, Keys: keysOf(s.root, path)}
	if input.Extension(path) != ".parquet" && !hasSparkName(path) {
		s.parts = append(s.parts, part)
		return nil
	}
	if above, _, err := s.tableAbove(absolute(path), s.tables); above != nil || err != nil {
		return err
	}
	folder, err := filepath.EvalSymlinks(absolute(filepath.Dir(path)))
	if err != nil {
		return err
	}
	above, name, err := s.tableAbove(filepath.Join(folder, filepath.Base(path)), s.linked)
	if above != nil {
		keys, counts := above.files[name]
		if !counts {
			return nil
		}
		part.Keys, part.Schema = withLogged(part.Keys, keys), above.schema
	}
	s.parts = append(s.parts, part)
	return err
}

// tableAbove returns the nearest table that a file lies in, or nil, and the file's name within that.
func (s *search) tableAbove(file string, known map[string]*table) (_ *table, name string, _ error) {
	for below := file; filepath.Dir(below) != below && !isHidden(filepath.Base(below)); below = filepath.Dir(below) {
		if above, err := s.tableAt(filepath.Dir(below), known); above != nil || err != nil {
			name, _ = filepath.Rel(filepath.Dir(below), file) // it lies below
			return above, filepath.ToSlash(name), err
		}
	}
	return nil, "", nil
}

func (s *search) tableAt(folder string, known map[string]*table) (t *table, err error) {
	t, isKnown := known[folder]
	if !isKnown {
		t, err = readTable(s.ctx, folder)
		known[folder] = t
	}
	return t, err
}

// addTables adds the files that the logs have kept, as far as they were asked for.
func (s *search) addTables() {
	root := absolute(s.root)
	for folder, t := range s.tables {
		if t == nil {
			continue
		}
		for name, keys := range t.files {
			below, err := filepath.Rel(root, filepath.Join(folder, name))
			if err != nil || !filepath.IsLocal(below) || !Matches(s.pattern, filepath.ToSlash(below)) {
				continue
			}
			path := filepath.Join(s.root, below)
			s.parts = append(s.parts, Part{path, withLogged(keysOf(s.root, path), keys), t.schema})
		}
	}
}

// absolute returns the one name of a path, as far as that can be found.
func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		path = whole
	}
	return path
}

// CheckAlike reports parts whose names say that they are of different kinds.
func CheckAlike(parts []Part) error {
	kind := func(p Part) string { return digits.ReplaceAllString(input.Extension(p.Path), "") }
	for _, p := range parts {
		if kind(p) != kind(parts[0]) {
			return fail.Errorf("the folder has files of different kinds, such as %s and %s; a glob can choose among them",
				parts[0].Path, p.Path)
		}
	}
	return nil
}
