package disk

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
)

// ResumeVersion is that of a resumable folder's format.
const ResumeVersion = 4

// arrowVersion is the first whose working files are those of today.
const arrowVersion = 3

// The keys of two settings that are no options. The second is followed by a side.
const (
	Result       = "the result"
	OtherColumns = "the other columns of "
)

// A header says which job a folder belongs to.
type header struct {
	Version int `json:"version"`
	// Job has every setting that is not at its default, by name, so that a later
	// release can add settings and still resume this folder.
	Job map[string]string `json:"job"`
}

// upgraded returns a header as today's version has it. Up to version 3, two texts were quoted as lists.
func (h header) upgraded() *header {
	job := maps.Clone(h.Job)
	for _, key := range []string{"--any-of", "--excludes"} {
		if text, err := strconv.Unquote(strings.Trim(job[key], "[]")); err == nil && h.Version <= 3 {
			job[key] = text
		}
	}
	return &header{ResumeVersion, job}
}

// A ChangeError says that a folder belongs to a job in which a setting differs.
type ChangeError struct{ Key string }

func (e *ChangeError) Error() string { return "this has changed since it was started: " + e.Key }

// Resume makes the job work in a folder that outlives it. That must be new, or belong to a job with
// the same settings. The function that returns those may put files in the folder.
func (j *Job) Resume(folder string, settings func(*spill.Dir) (map[string]string, error)) error {
	if err := j.Question.Check(question.Disk); err != nil {
		return err
	}
	opened, err := openJournal(folder)
	if err != nil {
		return fail.Errorf("cannot resume from %s: %w", folder, err)
	}
	j.journal = opened
	j.reducer = join.ReducerFor(j.Question, j.Setting())
	j.useDir(spill.DurableDir(folder))
	j.journal.sweep(j.Space.Dir)

	current, err := settings(j.Space.Dir)
	if err == nil && j.journal.header == nil {
		err = j.journal.record(entry{Header: &header{ResumeVersion, current}})
	}
	if err != nil {
		j.isFinished = j.journal.header == nil // there is nothing to keep
		return err
	}
	recorded := j.journal.header.upgraded().Job
	hasOldColumns := j.journal.header.hasOldColumns()
	if hasOldColumns && strings.HasPrefix(recorded[Result], "pairs") && strings.HasPrefix(current[Result], "pairs") {
		recorded[Result] = current[Result] // showing them needed the sets then
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(current)), slices.Sorted(maps.Keys(recorded))) {
		if current[name] != recorded[name] {
			return &ChangeError{name}
		}
	}
	switch version := j.journal.header.Version; {
	case version > lastUntypedVersion:
		return nil
	case version < arrowVersion:
		return j.migrate(current)
	case hasOldColumns || j.Stock() == nil:
		return j.startAgain(current)
	}
	hasOldKeys, err := j.hasOldKeys(j.Stock().Vocabulary)
	if hasOldKeys && err == nil {
		return j.startAgain(current)
	}
	return err
}
