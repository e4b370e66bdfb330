package input

import (
	"context"
	"io/fs"
	"os"
)

type watcherKey struct{}

// WithWatcher returns a context under which Open shows each file to a function before it is
// read. An error of that function is Open's.
func WithWatcher(ctx context.Context, watch func(path string, info fs.FileInfo) error) context.Context {
	return context.WithValue(ctx, watcherKey{}, watch)
}

func showToWatcher(ctx context.Context, file *os.File) error {
	watch, isWatched := ctx.Value(watcherKey{}).(func(string, fs.FileInfo) error)
	if !isWatched {
		return nil
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return watch(file.Name(), info)
}
