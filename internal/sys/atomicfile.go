package sys

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/internal/fail"
)

// This file writes files so that they are either all complete or all unchanged.

// An AtomicFile is written under a temporary name beside its target.
type AtomicFile struct {
	file *os.File
	name string // as the user gave it

	// These are unset if file is the target itself.
	temporary *TempFile
	target    string
	replaces  bool
}

// CreateAtomic starts to write path. A symbolic link is followed. A device, a pipe and an open
// descriptor such as /dev/stdout cannot be replaced, so they are written directly.
func CreateAtomic(path string) (*AtomicFile, error) {
	f := &AtomicFile{name: path}
	if err := f.open(); err != nil {
		return nil, f.describe(err)
	}
	return f, nil
}

func (f *AtomicFile) open() (err error) {
	target := followLinks(f.name)
	if isDescriptor(target) {
		f.file, err = openDescriptor(target)
		return err
	}
	info, err := os.Stat(f.name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return f.openBeside(target, 0o666)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		f.file, err = os.OpenFile(f.name, os.O_WRONLY, 0)
		return err
	case info.Mode().Perm()&0o222 == 0 || !mayWrite(target):
		return errors.New("it is read-only")
	}
	f.replaces = true
	if err := f.openBeside(target, 0o600); err != nil {
		return err
	}
	keepOwner(f.file, info)
	_ = f.file.Chmod(info.Mode()) // some file systems have no modes
	return nil
}

func (f *AtomicFile) openBeside(target string, mode fs.FileMode) (err error) {
	dir := filepath.Dir(target)
	SweepTemp(dir)
	if f.temporary, err = CreateTemp(dir, mode); err != nil {
		return err
	}
	f.file, f.target = f.temporary.File, target
	return nil
}

// followLinks resolves path, even if the last link points at nothing yet. It stops at a descriptor.
func followLinks(path string) string {
	const mostLinks = 64
	for range mostLinks {
		dir, err := filepath.EvalSymlinks(filepath.Dir(path))
		if err != nil {
			break
		}
		path = filepath.Join(dir, filepath.Base(path))
		target, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = filepath.Join(dir, target)
		}
	}
	return path
}

func (f *AtomicFile) describe(err error) error {
	if err == nil {
		return nil
	}
	return fail.Errorf("writing %s: %w", f.name, fail.WithoutPath(err))
}

func (f *AtomicFile) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.describe(err)
}

// Fd returns the descriptor that is written.
func (f *AtomicFile) Fd() uintptr { return f.file.Fd() }

// Finish ends the writing. The target changes only with Commit.
func (f *AtomicFile) Finish() error {
	if f.replaces { // or a crash could leave neither the old content nor the new
		if err := f.file.Sync(); err != nil && !isUnsupported(err) {
			return f.describe(err)
		}
	}
	return f.describe(f.file.Close())
}

// Discard leaves the target as it was. After Commit it does nothing. It may be called
// while another goroutine writes.
func (f *AtomicFile) Discard() {
	if f.temporary != nil {
		f.temporary.Remove()
	}
	_ = f.file.Close()
}

// Commit puts finished files in the place of their targets. If it cannot do so for one,
// it puts back those before it.
func Commit(files ...*AtomicFile) error {
	var backups []*Backup
	for i, f := range files {
		if f.temporary == nil {
			continue
		}
		if i < len(files)-1 {
			backups = append(backups, BackUp(f.target))
		}
		if err := os.Rename(f.temporary.Name(), f.target); err != nil {
			for _, b := range backups {
				b.Restore()
			}
			return f.describe(err)
		}
		f.temporary.Keep()
	}
	for _, b := range backups {
		b.Drop()
	}
	return nil
}

// SyncFolder makes a rename in a folder last, where the system has a way to ask for that.
func SyncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
