package ask

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// ErrNoIndex is the error for a path that is something else than a saved index.
var ErrNoIndex = errors.New("it is no saved index")

// A stamp tells the contents of one saved index from those of another.
type stamp struct {
	size     int64
	checksum [4]byte // with which it ends
}

func stampOf(file *os.File) (s stamp, err error) {
	info, err := file.Stat()
	if err != nil {
		return s, err
	}
	s.size = info.Size()
	_, err = file.ReadAt(s.checksum[:], max(0, s.size-int64(len(s.checksum))))
	return s, err
}

// Open loads a saved index.
func Open(path string) (s *Server, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !isIndex(path) && filepath.Ext(path) != ".idx" {
		return nil, ErrNoIndex
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	s = &Server{path: resolved(path), stamps: map[string]stamp{}}
	if s.Index, err = scjoin.LoadKeyedIndex[string](file); err == nil {
		s.stamps[s.path], err = stampOf(file)
	}
	if err != nil {
		return nil, fail.InFile(path, err)
	}
	return s, nil
}

// resolved returns the one name that a file has, whatever links lead to it.
func resolved(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil { // the file is yet to be made
		return filepath.Join(folder, filepath.Base(path))
	}
	return path
}

// saveAs writes a file, or the index's own if the path is empty. It does not replace one that another process
// has changed since this one last read or wrote it.
func (s *Server) saveAs(path string) error {
	if path == "" && s.path == "" {
		return errors.New("this was read from a set file, which is never replaced; make an index with 'scjoin index'")
	}
	path = resolved(cmp.Or(path, s.path))
	if info, err := os.Stat(path); err == nil && info.Size() > 0 && !isIndex(path) {
		return fail.Errorf("%s is no saved index, and is not replaced", path)
	}
	lock := flock.New(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	before, isKnown := s.stamps[path]
	if now, err := stampAt(path); isKnown && err == nil && now != before {
		return errors.New("another process has changed the index file, and a save would undo that; start again from that file")
	}
	if err := s.write(path); err != nil {
		return err
	}
	written, err := stampAt(path)
	if s.stamps == nil {
		s.stamps = map[string]stamp{}
	}
	s.stamps[path] = written
	return err
}

func stampAt(path string) (stamp, error) {
	file, err := os.Open(path)
	if err != nil {
		return stamp{}, err
	}
	defer file.Close()
	return stampOf(file)
}

// Rescue writes an index that has unsaved changes to a new file beside its source, and says so in an error.
func (s *Server) Rescue(source string) error {
	unsaved := s.Unsaved()
	if unsaved == 0 {
		return nil
	}
	first := filepath.Clean(source) + ".unsaved"
	path := first
	for n := 2; exists(path); n++ {
		path = fmt.Sprint(first, n)
	}
	changes := message.Count(unsaved, "unsaved change")
	if err := s.write(path); err != nil {
		return fail.Errorf("lost %s: %w", changes, err)
	}
	return fail.Errorf("the index with %s is in %s; to avoid that, end with a save or use {Discard}", changes, path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isIndex(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(index.SavedMagic))
	_, _ = file.ReadAt(start, 0) // a shorter file is none
	return string(start) == index.SavedMagic
}

func (s *Server) write(path string) error {
	file, err := sys.CreateAtomic(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := cmp.Or(s.Index.Save(file), file.Finish()); err != nil {
		return err
	}
	if err := sys.Commit(file); err != nil {
		return err
	}
	s.unsaved.Store(0)
	return nil
}
