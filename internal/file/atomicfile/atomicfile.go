// Package atomicfile writes a file so that it is either complete or unchanged.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/scjoin/scjoin/internal/sys/oserr"
)

// A File is written under a temporary name beside its target.
type File struct {
	file   *os.File
	name   string // as the user gave it
	target string // empty if file is the target itself

	mu    sync.Mutex
	ended bool
}

// Create starts to write path. A symbolic link is followed. A device or a pipe
// cannot be replaced, so it is written directly.
func Create(path string) (*File, error) {
	f := &File{name: path}
	info, err := os.Stat(path)
	switch {
	case err == nil && !info.Mode().IsRegular():
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
	case err == nil || errors.Is(err, fs.ErrNotExist):
		f.target = followLinks(path)
		temporary := filepath.Join(filepath.Dir(f.target), ".scjoin-"+rand.Text()[:12]+".tmp")
		f.file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil && info != nil {
			_ = f.file.Chmod(info.Mode().Perm()) // some file systems have no modes
		}
	}
	if err != nil {
		return nil, f.describe(err)
	}
	return f, nil
}

// followLinks resolves path, even if the last link points at nothing yet.
func followLinks(path string) string {
	for range 64 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, err := filepath.EvalSymlinks(filepath.Dir(path))
			if err != nil {
				break
			}
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return path
}

func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("writing %s: %w", f.name, oserr.WithoutPath(err))
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.describe(err)
}

// Commit replaces the target with what was written.
func (f *File) Commit() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ended {
		return f.describe(fs.ErrClosed)
	}
	f.ended = true
	err := f.file.Close()
	if f.target != "" {
		if err == nil {
			err = os.Rename(f.file.Name(), f.target)
		}
		if err != nil {
			_ = os.Remove(f.file.Name())
		}
	}
	return f.describe(err)
}

// Discard leaves the target as it was. After Commit it does nothing. It may be
// called while another goroutine writes.
func (f *File) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.ended {
		f.ended = true
		_ = f.file.Close()
		if f.target != "" {
			_ = os.Remove(f.file.Name())
		}
	}
}
