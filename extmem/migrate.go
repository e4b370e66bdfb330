package extmem

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/scjoin/scjoin/internal/file/atomicfile"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/intake"
	"github.com/scjoin/scjoin/internal/spill/spool"
)

// A firstVersion is the entries that only version 1 of the journal has. Its rows are in
// Arrow files, with their elements as text. Its steps are like those of today.
type firstVersion struct {
	inputs []*firstInput
	plan   *firstPlan
}

type firstInput struct {
	Files   []rowfile.File `json:"files"`
	TextIDs bool           `json:"text_ids"`
	Notes   []string       `json:"notes"`
}

type firstPlan struct {
	Strategy   Strategy `json:"strategy"`
	Partitions []struct {
		Files [2][]rowfile.File `json:"files"`
	} `json:"partitions"`
}

func (v *firstVersion) apply(e entry) {
	if e.FirstInput != nil {
		v.inputs = append(v.inputs, e.FirstInput)
	}
	v.plan = cmp.Or(e.FirstPlan, v.plan)
}

// files returns the files of the inputs, and then those of the partitions. Some may repeat.
func (v *firstVersion) files() (files []rowfile.File) {
	for _, in := range v.inputs {
		files = append(files, in.Files...)
	}
	if v.plan != nil {
		for _, p := range v.plan.Partitions {
			files = append(files, slices.Concat(p.Files[:]...)...)
		}
	}
	return files
}

// migrate brings a folder of version 1 up to date. Nothing counts until the new journal
// replaces the old. A run that had no plan had joined nothing, and starts again.
func (j *job) migrate() error {
	old := j.journal
	entries := []entry{{Header: &header{resumeVersion, old.header.Job}}}
	if old.earlier.plan != nil {
		spooled, p, err := j.transcode(old.earlier)
		if err != nil {
			return err
		}
		entries = append(entries, entry{Spooled: spooled}, entry{Plan: p})
		for i := range old.steps {
			entries = append(entries, entry{Step: &old.steps[i]})
		}
	}
	return j.replaceJournal(entries)
}

// transcode writes each input, and each block of the plan, as a file of today.
func (j *job) transcode(old firstVersion) (*intake.Spooled, *plan, error) {
	coder, begun := j.reader.NewCoder(j.dir), 0
	add := func(files ...rowfile.File) error {
		coder.Begin(j.reader.NewWriter(j.dir, "input", true))
		begun++
		for _, file := range files {
			if err := file.Scan(j.dir, func(rows *rowfile.Rows) error { return j.addArrowRows(coder, rows) }); err != nil {
				return err
			}
		}
		return nil
	}
	for _, in := range old.inputs {
		if err := add(in.Files...); err != nil {
			return nil, nil, err
		}
	}
	places := map[string]int{}
	for _, p := range old.plan.Partitions {
		for _, file := range slices.Concat(p.Files[:]...) {
			if _, isDone := places[file.Name]; isDone {
				continue
			}
			places[file.Name] = begun
			if err := add(file); err != nil {
				return nil, nil, err
			}
		}
	}
	spans, vocabulary, err := coder.Finish()
	if err != nil {
		return nil, nil, err
	}

	spooled, p := &intake.Spooled{Vocabulary: vocabulary}, &plan{Strategy: old.plan.Strategy}
	for side, in := range old.inputs {
		spooled.Inputs = append(spooled.Inputs, intake.Input{Span: spans[side], TextIDs: in.TextIDs, Notes: in.Notes})
	}
	for _, oldPart := range old.plan.Partitions {
		var blocks [2][]spool.Span
		for side, files := range oldPart.Files {
			for _, file := range files {
				blocks[side] = append(blocks[side], spans[places[file.Name]])
			}
		}
		p.Partitions = append(p.Partitions, part{blocks})
	}
	return spooled, p, nil
}

func (j *job) addArrowRows(coder *intake.Coder, rows *rowfile.Rows) error {
	if err := j.ctx.Err(); err != nil {
		return err
	}
	var b rowfile.Block
	b.Start((*rel.Dict)(coder.Dict()), rows.Len(), 0)
	b.Add(rows)
	numbers := make([]uint32, rows.Len())
	for i, number := range rows.Numbers {
		numbers[i] = uint32(number)
	}
	return coder.Add(b.Table(false), numbers)
}

// replaceJournal makes these entries the whole journal, and removes what only the old one named.
func (j *job) replaceJournal(entries []entry) error {
	w, err := j.dir.Create("new-*.journal", fullBuffer)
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
	path := filepath.Join(j.dir.Path, journalName)
	_ = j.journal.file.Close() // Windows cannot replace an open file
	if err := os.Rename(filepath.Join(j.dir.Path, written.Name), path); err != nil {
		return err
	}
	j.journal = next
	atomicfile.SyncFolder(j.dir.Path)
	next.sweep(j.dir)
	next.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}
