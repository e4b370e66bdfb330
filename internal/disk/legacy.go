package disk

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// This file reads the rows in resumable folders of versions 1 and 2, so that they can be
// migrated. Nothing writes these formats any more.

// An oldFolder is what the journal of such a folder says of its rows.
type oldFolder struct {
	Inputs     []oldInput
	Strategy   string
	Partitions [][2][]oldBlock // by side; nil if the run had not come so far
	Merged     oldStep

	vocabulary vocabulary // of version 2
}

// An oldStep is a number of pairs, and a file of results.
type oldStep struct {
	Pairs   int64      `json:"pairs"`
	Results spill.File `json:"results,omitzero"`
}

// An oldBlock is some rows: Arrow files in version 1, and chunks of one file in version 2.
type oldBlock struct {
	Files []spill.File `json:"files"`
	chunks
}

// An oldInput is all rows of a source.
type oldInput struct {
	oldBlock
	TextIDs bool           `json:"text_ids"`
	Notes   []message.Text `json:"notes"`
}

// Key is the same for blocks that have the same rows.
func (b oldBlock) Key() string { return fmt.Sprint(b) }

// IsMerged reports whether the rows stand for their copies too.
func (b oldBlock) IsMerged() bool { return b.Merged }

// An oldEntry is a line of the journal. The first two keys are of version 1.
type oldEntry struct {
	Input *oldInput `json:"input"`
	Plan  *struct {
		Strategy   string `json:"strategy"`
		Partitions []struct {
			Files [2][]spill.File `json:"files"`
		} `json:"partitions"`
	} `json:"plan"`

	Spooled *struct {
		Inputs     []oldInput `json:"inputs"`
		Vocabulary vocabulary `json:"vocabulary"`
	} `json:"spooled"`
	Blocks *struct {
		Strategy   string  `json:"strategy"`
		Merged     oldStep `json:"merged"`
		Partitions []struct {
			Blocks [2][]oldBlock `json:"blocks"`
		} `json:"partitions"`
	} `json:"blocks"`
}

// Apply takes in the object of a line of the journal.
func (f *oldFolder) Apply(object []byte) error {
	var e oldEntry
	if err := json.Unmarshal(object, &e); err != nil {
		return err
	}
	switch {
	case e.Input != nil:
		f.Inputs = append(f.Inputs, *e.Input)
	case e.Spooled != nil:
		f.Inputs, f.vocabulary = e.Spooled.Inputs, e.Spooled.Vocabulary
	case e.Plan != nil:
		f.Strategy, f.Partitions = e.Plan.Strategy, make([][2][]oldBlock, len(e.Plan.Partitions))
		for i, p := range e.Plan.Partitions {
			for side, files := range p.Files {
				for _, file := range files {
					f.Partitions[i][side] = append(f.Partitions[i][side], oldBlock{Files: []spill.File{file}})
				}
			}
		}
	case e.Blocks != nil:
		f.Strategy, f.Merged = e.Blocks.Strategy, e.Blocks.Merged
		f.Partitions = make([][2][]oldBlock, len(e.Blocks.Partitions))
		for i, p := range e.Blocks.Partitions {
			f.Partitions[i] = p.Blocks
		}
	}
	return nil
}

// Blocks returns the inputs, and then the blocks of the partitions. Some may repeat.
func (f *oldFolder) Blocks() (blocks []oldBlock) {
	for _, in := range f.Inputs {
		blocks = append(blocks, in.oldBlock)
	}
	for _, p := range f.Partitions {
		blocks = append(append(blocks, p[0]...), p[1]...)
	}
	return blocks
}

// Files returns the names of the files that the folder needs, besides the results of its steps.
func (f *oldFolder) Files() []string {
	names := []string{f.vocabulary.Texts.Name, f.vocabulary.Index.Name, f.Merged.Results.Name}
	for _, b := range f.Blocks() {
		names = append(names, b.File)
		for _, file := range b.Files {
			names = append(names, file.Name)
		}
	}
	return names
}

// Scan calls each with the rows of a block, some at a time, in the codes of the dictionary that
// dict returns just before. With hasMarks, the job had keys or multisets.
func (f *oldFolder) Scan(
	ctx context.Context, dir *spill.Dir, b oldBlock, hasMarks bool, dict func() *rel.Dict, each func(*spill.Rows) error,
) error {
	code := func(text []byte) uint32 {
		if hasMarks {
			return dict().CodeEntry(withRole(string(text)))
		}
		return dict().CodeEntry(string(text), rel.Plain)
	}
	deliver := func(rows *spill.Rows) error {
		rows.SortRows()
		return cmp.Or(ctx.Err(), each(rows))
	}
	for _, file := range b.Files {
		if err := scanArrow(dir, file, code, deliver); err != nil {
			return err
		}
	}
	return b.scan(dir, f.vocabulary, code, deliver)
}

// withRole reads a text that may start with a mark: U+FDD0 before a key, or U+FDD1 before "2:text"
// for the second of a text.
func withRole(text string) (string, rel.Role) {
	if key, isKey := strings.CutPrefix(text, "\uFDD0"); isKey {
		return key, rel.Key
	}
	if repeat, isRepeat := strings.CutPrefix(text, "\uFDD1"); isRepeat {
		number, plain, _ := strings.Cut(repeat, ":")
		occurrence, _ := strconv.Atoi(number) // it has passed a checksum
		return plain, rel.Role(occurrence)
	}
	return text, rel.Plain
}

// appendOldRows appends some rows of a record, with roles in place of their marks.
func appendOldRows(dst []byte, rows rel.Record) []byte {
	for len(rows) > 0 {
		var (
			ids     rel.IDs
			entries rel.Entries
		)
		rows.TakeID(&ids)
		set := rows.TakeSet(nil, func(marked string, _ rel.Role) uint32 {
			text, role := withRole(marked)
			entries.Texts, entries.Roles = append(entries.Texts, text), append(entries.Roles, role)
			return rel.FirstText + uint32(len(entries.Texts)-1)
		})
		dst = rel.AppendSet(rel.AppendID(dst, &ids, 0), set, entries)
	}
	return dst
}
