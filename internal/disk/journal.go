package disk

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A journal is what a job has finished. For a resumable job it is also a file, which
// docs/stored-files.md describes: a line for each entry, of a checksum and a JSON object.
type journal struct {
	header  *header
	stock   *spill.Stock
	layout  *layout
	steps   []step
	earlier oldFolder // in place of the stock and the layout, until it is migrated

	file *os.File
	lock *flock.Flock
}

func (j *journal) isDurable() bool { return j.lock != nil }

// results returns the files of all partial results.
func (j *journal) results() []spill.File {
	var files []spill.File
	for _, s := range j.steps {
		files = append(files, s.Results)
	}
	if j.layout != nil {
		files = append(files, j.layout.Merged.Results)
	}
	return files
}

type entry struct {
	Header *header      `json:"header,omitempty"`
	Stock  *spill.Stock `json:"spooled,omitempty"`
	Layout *layout      `json:"blocks,omitempty"`
	Step   *step        `json:"step,omitempty"`
}

// line returns an entry as it is in the file.
func (e entry) line() ([]byte, error) {
	text, err := json.Marshal(e)
	return fmt.Appendf(nil, "%08x %s\n", sys.Checksum(text), text), err
}

const (
	journalName = spill.FilePrefix + "journal"
	lockName    = spill.FilePrefix + "lock"
)

func (j *journal) apply(e entry) {
	j.header = cmp.Or(e.Header, j.header)
	j.stock = cmp.Or(e.Stock, j.stock)
	j.layout = cmp.Or(e.Layout, j.layout)
	if e.Step != nil {
		j.steps = append(j.steps, *e.Step)
	}
}

// record adds an entry, whose files are finished.
func (j *journal) record(e entry) error {
	j.apply(e)
	if j.file == nil {
		return nil
	}
	line, err := e.line()
	if err == nil {
		_, err = j.file.Write(line)
	}
	if err == nil {
		err = j.file.Sync()
	}
	return err
}

// parse applies a journal's lines, and returns their length. A kill may have cut the
// last one short; that is as if it had not been written.
func (j *journal) parse(text []byte) (size int, err error) {
	for line := range bytes.Lines(text[:bytes.LastIndexByte(text, '\n')+1]) {
		sum, object, _ := bytes.Cut(line[:len(line)-1], []byte(" "))
		if string(sum) != fmt.Sprintf("%08x", sys.Checksum(object)) || !j.applyObject(object) {
			return 0, fail.Errorf("its journal: %w", fault.ErrDamaged)
		}
		if j.header.Version > ResumeVersion {
			return 0, fail.Errorf("it has format version %d, and this scjoin reads up to %d", j.header.Version, ResumeVersion)
		}
		size += len(line)
	}
	return size, nil
}

// applyObject reports whether the object of a line makes sense. Only the first is a header.
func (j *journal) applyObject(object []byte) bool {
	var e entry
	if json.Unmarshal(object, &e) != nil || (e.Header == nil) == (j.header == nil) {
		return false
	}
	if j.header != nil && j.header.Version < arrowVersion && e.Step == nil {
		return j.earlier.Apply(object) == nil
	}
	j.apply(e)
	return true
}

// openJournal locks a folder and reads its journal. It refuses a folder that has
// anything else in it.
func openJournal(dir string) (_ *journal, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if !isWorkingFile(e.Name()) {
			return nil, fail.Errorf("it has %s in it, which is not from a run of scjoin; name a new or empty folder", e.Name())
		}
	}
	j := &journal{lock: flock.New(filepath.Join(dir, lockName))}
	if locked, err := j.lock.TryLock(); err != nil || !locked {
		return nil, cmp.Or(err, errors.New("another run is using it"))
	}
	path := filepath.Join(dir, journalName)
	if j.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666); err == nil {
		var (
			text []byte
			size int
		)
		if text, err = os.ReadFile(path); err == nil {
			size, err = j.parse(text)
		}
		if err == nil {
			err = os.Truncate(path, int64(size))
		}
	}
	if err != nil {
		j.release()
		return nil, err
	}
	return j, nil
}

func isWorkingFile(name string) bool {
	extensions := []string{spill.RowsExtension, ".sets", ".run", ".copy", ".journal"}
	return name == journalName || name == lockName ||
		strings.HasPrefix(name, spill.FilePrefix) && slices.Contains(extensions, filepath.Ext(name))
}

// sweep removes the files that no entry refers to.
func (j *journal) sweep(dir *spill.Dir) {
	needed := map[string]bool{journalName: true, lockName: true}
	for _, name := range j.earlier.Files() {
		needed[name] = true
	}
	if j.stock != nil {
		needed[j.stock.Vocabulary.File] = true
		for _, in := range j.stock.Inputs {
			needed[in.File] = true
		}
	}
	if j.layout != nil {
		for _, p := range j.layout.Partitions {
			for _, b := range slices.Concat(p.Blocks[:]...) {
				needed[b.File] = true
			}
		}
	}
	for _, file := range j.results() {
		needed[file.Name] = true
	}
	entries, _ := os.ReadDir(dir.Path) // what is left does no harm
	for _, e := range entries {
		if isWorkingFile(e.Name()) && !needed[e.Name()] {
			dir.Remove(spill.File{Name: e.Name()})
		}
	}
}

func (j *journal) release() {
	_ = j.file.Close() // every entry has been synced
	_ = j.lock.Unlock()
}

// close cleans up. Of a job that is not finished, it keeps what is needed to resume.
func (j *journal) close(dir *spill.Dir, finished bool) {
	dir.Close()
	if !j.isDurable() {
		return
	}
	if finished { // first of all, so that a kill cannot leave entries without their files
		_ = j.file.Close()
		dir.Remove(spill.File{Name: journalName})
		*j = journal{lock: j.lock}
	}
	j.sweep(dir)
	j.release()
	if finished {
		dir.Remove(spill.File{Name: lockName})
		_ = os.Remove(dir.Path)
	}
}
