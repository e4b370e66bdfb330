// Package legacy reads the rows in resumable folders of versions 1 and 2, so that they can be
// migrated. Nothing writes these formats any more.
package legacy

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
)

// A Folder is what the journal of such a folder says of its rows.
type Folder struct {
	Inputs     []Input
	Strategy   string
	Partitions [][2][]Block // by side; nil if the run had not come so far
	Merged     Step

	vocabulary vocabulary // of version 2
}

// A Step is a number of pairs, and a file of results.
type Step struct {
	Pairs   int64        `json:"pairs"`
	Results scratch.File `json:"results,omitzero"`
}

// A Block is some rows: Arrow files in version 1, and chunks of one file in version 2.
type Block struct {
	Files []scratch.File `json:"files"`
	chunks
}

// An Input is all rows of a source.
type Input struct {
	Block
	TextIDs bool     `json:"text_ids"`
	Notes   []string `json:"notes"`
}

// Key is the same for blocks that have the same rows.
func (b Block) Key() string { return fmt.Sprint(b) }

// IsMerged reports whether the rows stand for their copies too.
func (b Block) IsMerged() bool { return b.Merged }

// An entry is a line of the journal. The first two keys are of version 1.
type entry struct {
	Input *Input `json:"input"`
	Plan  *struct {
		Strategy   string `json:"strategy"`
		Partitions []struct {
			Files [2][]scratch.File `json:"files"`
		} `json:"partitions"`
	} `json:"plan"`

	Spooled *struct {
		Inputs     []Input    `json:"inputs"`
		Vocabulary vocabulary `json:"vocabulary"`
	} `json:"spooled"`
	Blocks *struct {
		Strategy   string `json:"strategy"`
		Merged     Step   `json:"merged"`
		Partitions []struct {
			Blocks [2][]Block `json:"blocks"`
		} `json:"partitions"`
	} `json:"blocks"`
}

// Apply takes in the object of a line of the journal.
func (f *Folder) Apply(object []byte) error {
	var e entry
	if err := json.Unmarshal(object, &e); err != nil {
		return err
	}
	switch {
	case e.Input != nil:
		f.Inputs = append(f.Inputs, *e.Input)
	case e.Spooled != nil:
		f.Inputs, f.vocabulary = e.Spooled.Inputs, e.Spooled.Vocabulary
	case e.Plan != nil:
		f.Strategy, f.Partitions = e.Plan.Strategy, make([][2][]Block, len(e.Plan.Partitions))
		for i, p := range e.Plan.Partitions {
			for side, files := range p.Files {
				for _, file := range files {
					f.Partitions[i][side] = append(f.Partitions[i][side], Block{Files: []scratch.File{file}})
				}
			}
		}
	case e.Blocks != nil:
		f.Strategy, f.Merged = e.Blocks.Strategy, e.Blocks.Merged
		f.Partitions = make([][2][]Block, len(e.Blocks.Partitions))
		for i, p := range e.Blocks.Partitions {
			f.Partitions[i] = p.Blocks
		}
	}
	return nil
}

// Blocks returns the inputs, and then the blocks of the partitions. Some may repeat.
func (f *Folder) Blocks() (blocks []Block) {
	for _, in := range f.Inputs {
		blocks = append(blocks, in.Block)
	}
	for _, p := range f.Partitions {
		blocks = append(append(blocks, p[0]...), p[1]...)
	}
	return blocks
}

// Files returns the names of the files that the folder needs, besides the results of its steps.
func (f *Folder) Files() []string {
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
func (f *Folder) Scan(ctx context.Context, dir *scratch.Dir, b Block, hasMarks bool, dict func() *rel.Dict, each func(*spool.Rows) error) error {
	code := func(text []byte) uint32 {
		if hasMarks {
			return dict().CodeEntry(withRole(string(text)))
		}
		return dict().CodeEntry(string(text), rel.Plain)
	}
	deliver := func(rows *spool.Rows) error {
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

// AppendRows appends some rows of a record, with roles in place of their marks.
func AppendRows(dst []byte, rows table.Record) []byte {
	for len(rows) > 0 {
		var (
			ids     table.IDs
			entries rel.Entries
		)
		rows.TakeID(&ids)
		set := rows.TakeSet(nil, func(marked string, _ rel.Role) uint32 {
			text, role := withRole(marked)
			entries.Texts, entries.Roles = append(entries.Texts, text), append(entries.Roles, role)
			return rel.FirstText + uint32(len(entries.Texts)-1)
		})
		dst = table.AppendSet(table.AppendID(dst, &ids, 0), set, entries)
	}
	return dst
}
