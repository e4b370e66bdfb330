package extmem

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

	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// A journal is what a job has finished. Under Resume it is also a file, which
// docs/memory.md describes: a line for each entry, of a checksum and a JSON object.
type journal struct {
	header *header
	inputs [2]*spooled
	plan   *plan
	steps  []step

	file *os.File
	lock *flock.Flock
}

type entry struct {
	Header *header  `json:"header,omitempty"`
	Input  *spooled `json:"input,omitempty"`
	Plan   *plan    `json:"plan,omitempty"`
	Step   *step    `json:"step,omitempty"`
}

const (
	journalName = scratch.Prefix + "journal"
	lockName    = scratch.Prefix + "lock"
)

func (j *journal) apply(e entry) {
	j.header, j.plan = cmp.Or(e.Header, j.header), cmp.Or(e.Plan, j.plan)
	if e.Input != nil {
		j.inputs[e.Input.Side&1] = e.Input
	}
	if e.Step != nil {
		j.steps = append(j.steps, *e.Step)
	}
}

// record adds an entry, whose files are finished.
func (j *journal) record(e entry) error {
	if j.apply(e); j.file == nil {
		return nil
	}
	text, err := json.Marshal(e)
	if err == nil {
		_, err = fmt.Fprintf(j.file, "%08x %s\n", scratch.Checksum(text), text)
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
		var e entry
		sum, object, _ := bytes.Cut(line[:len(line)-1], []byte(" "))
		if string(sum) != fmt.Sprintf("%08x", scratch.Checksum(object)) || json.Unmarshal(object, &e) != nil || (e.Header != nil) != (size == 0) {
			return 0, errors.New("its journal is damaged")
		}
		if j.apply(e); j.header.Version > resumeVersion {
			return 0, fmt.Errorf("it has format version %d, and this scjoin reads up to %d", j.header.Version, resumeVersion)
		}
		size += len(line)
	}
	return size, nil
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
			return nil, fmt.Errorf("it has %s in it, which is not from a run of scjoin; name a new or empty folder", e.Name())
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
	ext := filepath.Ext(name)
	return name == journalName || name == lockName || strings.HasPrefix(name, scratch.Prefix) && (ext == ".arrow" || ext == ".run" || ext == ".copy")
}

// sweep removes the files that no entry refers to.
func (j *journal) sweep(dir *scratch.Dir) {
	needed := map[string]bool{journalName: true, lockName: true}
	keep := func(files []rowfile.File) {
		for _, f := range files {
			needed[f.Name] = true
		}
	}
	for _, in := range j.inputs {
		if in != nil {
			keep(in.Files)
		}
	}
	for _, p := range cmp.Or(j.plan, new(plan)).Partitions {
		keep(slices.Concat(p.Files[:]...))
	}
	for _, s := range j.steps {
		needed[s.Results.Name] = true
	}
	entries, _ := os.ReadDir(dir.Path) // what is left does no harm
	for _, e := range entries {
		if isWorkingFile(e.Name()) && !needed[e.Name()] {
			dir.Remove(scratch.File{Name: e.Name()})
		}
	}
}

func (j *journal) release() {
	_ = j.file.Close() // every entry has been synced
	_ = j.lock.Unlock()
}

// close cleans up. Of a job that is not finished, it keeps what is needed to resume.
func (j *journal) close(dir *scratch.Dir, finished bool) {
	if dir.Close(); j.file == nil {
		return
	}
	if finished { // first of all, so that a kill cannot leave entries without their files
		_ = j.file.Close()
		dir.Remove(scratch.File{Name: journalName})
		*j = journal{lock: j.lock}
	}
	j.sweep(dir)
	if j.release(); finished {
		dir.Remove(scratch.File{Name: lockName})
		_ = os.Remove(dir.Path)
	}
}
