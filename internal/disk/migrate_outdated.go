package disk

import (
	"regexp"
	"strings"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// Up to version 3, the cells of other columns lay among the elements, and cells and keys were compared by their
// spelling. A folder whose work may rest on that starts again.
const lastUntypedVersion = 3

// hasOldColumns reports whether the folder's job has other columns, in a version that had no types.
func (h *header) hasOldColumns() bool {
	for key := range h.Job {
		if strings.HasPrefix(key, OtherColumns) || key == "--unique" {
			return h.Version <= lastUntypedVersion
		}
	}
	return false
}

// mayBeRespelled matches a key, or one of its parts, that is a boolean, a time or a number that a float may have rounded.
var mayBeRespelled = regexp.MustCompile(`(^|,)(True|TRUE|False|FALSE)(,|$)|\d[.:]\d|\d{7}0|\de\+`)

// hasOldKeys reports whether some key of an earlier version may now agree with others than it did.
func (j *Job) hasOldKeys(v spill.Vocabulary) (bool, error) {
	if !j.Question.Keyed {
		return false, nil
	}
	lookup, err := v.NewLookup(j.Space.Ctx, j.Space.Dir)
	if err != nil {
		return false, err
	}
	for i := range uint32(v.Len) {
		text, role, err := lookup.Entry(rel.FirstText + i)
		if err != nil || role == rel.Key && mayBeRespelled.Match(text) {
			return true, err
		}
	}
	return false, nil
}

// startAgain drops all work, and keeps only what the job is.
func (j *Job) startAgain(settings map[string]string) error {
	j.HasStartedAgain = j.journal.stock != nil || j.journal.earlier.Partitions != nil
	return j.replaceJournal([]entry{{Header: &header{ResumeVersion, settings}}})
}
