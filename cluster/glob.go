package cluster

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/bmatcuk/doublestar/v4"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/folder"
)

func isLocal(path string) bool { return !strings.Contains(path, "://") }

func withFiles(ctx context.Context, path string, use func(filesystem.Interface) error) error {
	fs, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(use(fs), fs.Close())
}

func withFile(ctx context.Context, path string, read func(io.Reader) error) error {
	return withFiles(ctx, path, func(fs filesystem.Interface) error {
		in, err := fs.OpenRead(ctx, path)
		if err != nil {
			return err
		}
		defer in.Close()
		return read(in)
	})
}

// matching returns the files of a glob or a folder, without those that Spark and Hadoop put beside their parts.
func matching(ctx context.Context, glob string) (paths []string, err error) {
	if isLocal(glob) {
		parts, err := folder.Parts(ctx, glob)
		if err != nil {
			return nil, fail.Errorf("no file matches %s: %w", glob, err)
		}
		for _, part := range parts {
			paths = append(paths, part.Path)
		}
		return paths, nil
	}
	err = withFiles(ctx, glob, func(fs filesystem.Interface) error {
		paths, err = matchingRemotely(ctx, fs, strings.TrimSuffix(glob, "/"))
		if err != nil || slices.Equal(paths, []string{glob}) {
			return err
		}
		return refuseTables(ctx, fs, paths)
	})
	switch {
	case err != nil:
		return nil, fail.Errorf("%s: %w", glob, err)
	case len(paths) == 0:
		return nil, fail.Errorf("no file matches %s", glob)
	}
	return paths, nil
}

// matchingRemotely lists all that starts as a glob does, and does the matching itself, since each of Beam's
// file systems has its own rules for that.
func matchingRemotely(ctx context.Context, fs filesystem.Interface, glob string) (paths []string, err error) {
	if !doublestar.ValidatePattern(glob) {
		return nil, doublestar.ErrBadPattern
	}
	fixed := strings.IndexAny(glob+"*", `*?[{\`)
	if paths, err = listBelow(ctx, fs, glob[:fixed]); err != nil {
		return nil, err
	}
	paths = slices.DeleteFunc(paths, func(path string) bool {
		return !folder.Matches(glob, path) || strings.HasSuffix(path, "/") || folder.IsHiddenFrom(glob, path)
	})
	folder.SortNaturally(paths, func(path string) string { return path })
	return slices.Compact(paths), nil
}
