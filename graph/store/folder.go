package store

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// The files of a store. Only the first has data; the last two are work in progress.
const (
	databaseName = "scjoin-store.db"
	lockName     = "scjoin-store.lock"
	newName      = "scjoin-store.new"
	copyName     = "scjoin-store.copy"
)

var errNoStore = fail.Argument("there is no store there; create one first")

// A folder is a store's, with the right to write it.
type folder struct {
	dir     string
	lock    *flock.Flock
	created bool
}

func (f folder) path(name string) string { return filepath.Join(f.dir, name) }

// lockFolder takes the writer's lock. It touches nothing in a folder that is not a store.
func lockFolder(dir string, mayCreate bool) (folder, error) {
	f := folder{dir: dir, lock: flock.New(filepath.Join(dir, lockName))}
	if _, err := os.Stat(f.path(databaseName)); err != nil {
		if !mayCreate {
			return f, errNoStore
		}
		entries, err := os.ReadDir(dir)
		f.created = errors.Is(err, os.ErrNotExist)
		if f.created {
			err = os.MkdirAll(dir, 0o777)
		}
		if err != nil {
			return f, err
		}
		for _, e := range entries {
			if !slices.Contains([]string{lockName, newName, copyName}, e.Name()) {
				return f, fail.Errorf("the folder is not a store, and has %s in it; name a new or empty one", e.Name())
			}
		}
	}
	if locked, err := f.lock.TryLock(); err != nil || !locked {
		return f, cmp.Or(err, ErrBusy)
	}
	f.removeWork() // of a writer that was killed
	sys.SweepTemp(dir)
	return f, nil
}

func (f folder) removeWork() {
	_ = os.Remove(f.path(newName))
	_ = os.Remove(f.path(copyName))
}

func (f folder) unlock() {
	f.removeWork()
	_ = f.lock.Unlock()
	if _, err := os.Stat(f.path(databaseName)); f.created && err != nil {
		_ = os.Remove(f.path(lockName))
		_ = os.Remove(f.dir)
	}
}

// install makes a finished file the store's, with the mode of the one that it replaces.
func (f folder) install(path string) error {
	if old, err := os.Stat(f.path(databaseName)); err == nil {
		_ = os.Chmod(path, old.Mode()) // some file systems have no modes
	}
	if err := os.Rename(path, f.path(databaseName)); err != nil {
		return err
	}
	sys.SyncFolder(f.dir)
	return nil
}
