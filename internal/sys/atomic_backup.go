package sys

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A Backup can undo the renaming of another file to a path. It is a hard link, so it takes
// no room. On a file system without those, it can only undo a creation.
type Backup struct {
	path    string
	existed bool
	folder  *TempFolder // that has the link
}

const linkName = "before"

// BackUp notes what is at a path now.
func BackUp(path string) *Backup {
	_, err := os.Lstat(path)
	b := &Backup{path: path, existed: !errors.Is(err, fs.ErrNotExist)}
	if !b.existed {
		return b
	}
	if b.folder, err = NewTempFolder(filepath.Dir(path)); err == nil {
		_ = os.Link(path, filepath.Join(b.folder.Path, linkName))
	}
	return b
}

// Restore puts back what was at the path.
func (b *Backup) Restore() {
	if !b.existed {
		_ = os.Remove(b.path)
	}
	if b.folder != nil {
		_ = os.Rename(filepath.Join(b.folder.Path, linkName), b.path)
	}
	b.Drop()
}

// Drop leaves the path as it is now.
func (b *Backup) Drop() {
	if b.folder != nil {
		b.folder.Remove()
	}
}
