package disk

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// migrate brings a folder of an earlier version up to date. Nothing counts until the new journal
// replaces the old. A run that had no partitions yet had joined nothing, and starts again.
func (j *Job) migrate(settings map[string]string) error {
	old := j.journal
	if old.earlier.Partitions == nil {
		return j.startAgain(settings)
	}
	hasMarks := j.Question.Keyed || old.header.Job["--multiset of R"] != "" || old.header.Job["--multiset of S"] != ""
	all, l, err := j.transcode(&old.earlier, hasMarks)
	if err != nil {
		return err
	}
	if hasOldKeys, err := j.hasOldKeys(all.Vocabulary); err != nil {
		return err
	} else if hasOldKeys {
		return j.startAgain(settings)
	}
	entries := []entry{{Header: old.header.upgraded()}, {Stock: all}, {Layout: l}}
	for _, s := range old.steps {
		if hasMarks && j.NeedSets && s.Results.Name != "" {
			if s.Results, err = j.respellResults(s.Results); err != nil {
				return err
			}
		}
		entries = append(entries, entry{Step: &s})
	}
	return j.replaceJournal(entries)
}

// transcode writes each input, and each block of the partitions, as a file of today.
func (j *Job) transcode(old *oldFolder, hasMarks bool) (*spill.Stock, *layout, error) {
	coder, files := j.Space.NewCoder(j.Space.NewDict()), map[string]int{}
	for _, block := range old.Blocks() {
		if _, isDone := files[block.Key()]; isDone {
			continue
		}
		file := len(files)
		files[block.Key()] = file
		coder.Begin(file, spill.Columns{Merged: block.IsMerged(), HasIDs: true})
		err := old.Scan(j.Space.Ctx, j.Space.Dir, block, hasMarks, coder.Dict, func(rows *spill.Rows) error {
			return coder.Add(file, rows)
		})
		if err != nil {
			return nil, nil, err
		}
	}
	spans, vocabulary, err := coder.Finish()
	if err != nil {
		return nil, nil, err
	}

	all := &spill.Stock{Vocabulary: vocabulary}
	for _, in := range old.Inputs {
		all.Inputs = append(all.Inputs, spill.Input{Span: spans[files[in.Key()]], TextIDs: in.TextIDs, Notes: in.Notes})
	}
	l := &layout{Strategy: question.Strategy(old.Strategy), Merged: step(old.Merged)}
	for _, blocks := range old.Partitions {
		var migrated partition
		for side := range blocks {
			for _, block := range blocks[side] {
				migrated.Blocks[side] = append(migrated.Blocks[side], spans[files[block.Key()]])
			}
		}
		l.Partitions = append(l.Partitions, migrated)
	}
	return all, l, nil
}

// respellResults copies a file of stored pairs, whose sets have marks in place of roles.
func (j *Job) respellResults(old spill.File) (spill.File, error) {
	start, hasPairs := join.PairRowsAt(j.Question)
	if !hasPairs {
		return old, nil
	}
	out := &resultFile{dir: j.Space.Dir}
	put := out.newPut()
	err := spill.EachRecord(j.Space.Dir, old, func(record []byte) error {
		put(appendOldRows(slices.Clone(record[:start]), record[start:]))
		return nil
	})
	file, finishErr := out.finish()
	return file, cmp.Or(err, finishErr)
}

// replaceJournal makes these entries the whole journal, and removes what only the old one named.
func (j *Job) replaceJournal(entries []entry) error {
	const bufferSize = 64 << 10
	dir := j.Space.Dir
	w, err := dir.Create("new-*.journal", bufferSize)
	if err != nil {
		return err
	}
	defer w.Abandon()
	next := &journal{lock: j.journal.lock}
	for _, e := range entries {
		line, err := e.line()
		if err != nil {
			return err
		}
		next.apply(e)
		_, _ = w.Write(line) // Finish reports a failure
	}
	written, err := w.Finish()
	if err != nil {
		return err
	}
	path := filepath.Join(dir.Path, journalName)
	_ = j.journal.file.Close() // Windows cannot replace an open file
	if err := os.Rename(filepath.Join(dir.Path, written.Name), path); err != nil {
		return err
	}
	j.journal = next
	sys.SyncFolder(dir.Path)
	next.sweep(dir)
	next.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}
