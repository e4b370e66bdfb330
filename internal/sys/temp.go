package sys

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"sync"
)

// This file makes temporary files and folders that a later run can clear away if this
// one is killed. Their owner holds a lock on them, which the system releases when the
// process ends, however it ends. So what can be locked is abandoned.

// Names have more random letters than those of the releases that took no lock, whose runs
// may still be going.
const randomLetters = 16

var namePattern = regexp.MustCompile(`^\.?scjoin-[A-Z2-7]{16}\.tmp$`)

func newName() string { return "scjoin-" + rand.Text()[:randomLetters] + ".tmp" }

// ownerName is the file that stands for its folder. It is created first and removed last.
const ownerName = ".owner"

// live holds a function that removes it for each file and folder of this process.
var live sync.Map

// A TempFile is a hidden temporary file. It stays claimed after Close, until Remove or Keep.
type TempFile struct {
	*os.File
	release func()
}

// CreateTemp makes a file in dir, or in the system's place if that is empty.
func CreateTemp(dir string, mode fs.FileMode) (*TempFile, error) {
	for {
		f, err := create(filepath.Join(orDefault(dir), "."+newName()), mode)
		if err == nil {
			live.Store(f, f.Remove)
		}
		if !errors.Is(err, errSwept) {
			return f, err
		}
	}
}

// errSwept says that another run took something for abandoned before it could be claimed.
var errSwept = errors.New("it was removed before it was claimed")

func create(path string, mode fs.FileMode) (*TempFile, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	release, err := claim(file)
	if err != nil {
		_ = file.Close() // it is empty
		_ = os.Remove(path)
		return nil, err
	}
	f := &TempFile{file, sync.OnceFunc(release)}
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		f.Remove()
		return nil, errSwept
	}
	return f, nil
}

// Remove closes the file and removes it. It may be called again.
func (f *TempFile) Remove() {
	_ = f.Close() // its content no longer matters
	_ = os.Remove(f.Name())
	f.Keep()
}

// Keep gives up the claim on a file that has been renamed.
func (f *TempFile) Keep() {
	f.release()
	live.Delete(f)
}

// A TempFolder is a temporary folder.
type TempFolder struct {
	Path  string
	owner *TempFile
}

// NewTempFolder makes a folder in parent, or in the system's place if that is empty.
func NewTempFolder(parent string) (*TempFolder, error) {
	for {
		path := filepath.Join(orDefault(parent), newName())
		if err := os.Mkdir(path, 0o700); err != nil {
			return nil, err
		}
		owner, err := create(filepath.Join(path, ownerName), 0o600)
		if err == nil {
			f := &TempFolder{path, owner}
			live.Store(f, f.Remove)
			return f, nil
		}
		_ = os.Remove(path)
		if !errors.Is(err, errSwept) && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
}

// Remove removes the folder with all that is in it. It may be called again.
func (f *TempFolder) Remove() {
	empty(f.Path)
	f.owner.Remove()
	_ = os.RemoveAll(f.Path) // another goroutine may just have added a file
	live.Delete(f)
}

// empty removes all from a folder but its owner file.
func empty(path string) {
	entries, _ := os.ReadDir(path) // a later sweep finds what is left
	for _, e := range entries {
		if e.Name() != ownerName {
			_ = os.RemoveAll(filepath.Join(path, e.Name()))
		}
	}
}

// RemoveAllTemp removes every file and folder of this process, which is about to exit without
// waiting for their users.
func RemoveAllTemp() {
	for _, remove := range live.Range {
		remove.(func())()
	}
}

// SweepTemp removes from dir, or from the system's place, what ended runs have left there.
func SweepTemp(dir string) {
	dir = orDefault(dir)
	folder, err := os.Open(dir)
	if err != nil {
		return // whoever needs the folder will report it
	}
	defer folder.Close()
	const batch = 1024 // a folder may have millions of entries
	for err == nil {
		var entries []os.DirEntry
		entries, err = folder.ReadDir(batch)
		for _, e := range entries {
			if namePattern.MatchString(e.Name()) {
				sweep(filepath.Join(dir, e.Name()), e.Type())
			}
		}
	}
}

func sweep(path string, kind fs.FileMode) {
	switch {
	case kind.IsRegular():
		removeIfAbandoned(path, func() {})
	case kind.IsDir():
		removeIfAbandoned(filepath.Join(path, ownerName), func() { empty(path) })
		_ = os.Remove(path) // which fails unless it is empty
	}
}

func orDefault(dir string) string {
	if dir == "" {
		return os.TempDir()
	}
	return dir
}
