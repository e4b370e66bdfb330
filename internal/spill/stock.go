package spill

import (
	"context"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file holds the inputs of a join in working files, in which the elements of all have the
// same codes. It codes the rows, groups a long table, and gives the texts back, each within a budget.

// A Space is where work on disk is done, and what it may use.
type Space struct {
	Ctx context.Context
	Dir *Dir
	sys.Budget
	Weights  Weights
	Folding  rel.Folding
	Progress func(phase string, fraction float64) // may be nil
}

// DefaultWeights are what a row and an element take in the default join.
var DefaultWeights = Weights{Row: 44, Element: 6}

// WeighInJoin returns the memory that rows need in a join. That copies sets which have texts, to
// make their codes dense.
func (s Space) WeighInJoin(size Size, hasTexts bool) int64 {
	const copied = 4 // bytes of each element
	if hasTexts {
		return s.Weights.Of(size) + copied*size.Elements
	}
	return s.Weights.Of(size)
}

// NewDict returns an empty dictionary that suits the rows.
func (s Space) NewDict() *rel.Dict { return rel.NewDict(s.Folding) }

// Phase returns the function that reports on a phase.
func (s Space) Phase(name string) func(fraction float64) {
	return func(fraction float64) {
		if s.Progress != nil {
			s.Progress(name, fraction)
		}
	}
}

// NewWriter returns one of so many writers that are under way at once. Their batches are small
// beside the working memory.
func (s Space) NewWriter(name string, columns Columns, writers int) *RowWriter {
	const batchesInMemory, mostBatch = 32, 512 << 10
	return newRowWriter(s.Dir, name, columns, s.Weights, min(s.Working/int64(max(batchesInMemory, writers)), mostBatch))
}

// MostWriters returns how many files can be written at once.
func (s Space) MostWriters() int {
	const (
		leastBatch  = 16 << 10
		least, most = 8, 4096 // that are allowed, whatever the memory
	)
	return sys.BufferSize(s.Working, leastBatch, least, most)
}

// A Split says how rows are copied to some files.
type Split struct {
	Phase     string
	Files     int
	Targets   Targets
	IsWanted  func(file int) bool // nil if all are
	KeepIDs   bool
	KeepCells bool
}

// Split copies each row to its targets, and returns those files.
func (s Space) Split(all Span, split Split) ([]Span, error) {
	const batchesInMemory, mostBatch = 8, 4 << 20 // of weight; it stays in the cache from one phase to the next
	isWanted := func(file int) bool { return split.IsWanted == nil || split.IsWanted(file) }
	files, writers, wantsAny := make([]Span, split.Files), make([]*RowWriter, split.Files), false
	columns := Columns{Merged: all.Merged, HasIDs: all.HasIDs && split.KeepIDs}
	if split.KeepCells {
		columns.Others = all.Others
	}
	for i := range writers {
		writers[i] = s.NewWriter("part", columns, split.Files)
		wantsAny = wantsAny || isWanted(i)
	}
	if !wantsAny {
		return files, nil
	}
	batches, err := all.Cut(s.Ctx, s.Dir, s.Weights.Of, min(s.Working/batchesInMemory, mostBatch))
	if err != nil {
		return nil, err
	}
	var rows Rows
	scatter, report := NewScatter(writers, isWanted, s.Threads), s.Phase(split.Phase)
	for i, batch := range batches {
		if err := batch.Load(s.Ctx, s.Dir, &rows, s.Threads); err != nil {
			return nil, err
		}
		if err := scatter.Add(&rows, split.Targets); err != nil {
			return nil, err
		}
		report(float64(i+1) / float64(len(batches)))
	}
	for i, w := range writers {
		if files[i], err = w.Finish(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// A Stock is one input or two, as working files.
type Stock struct {
	Inputs     []Input    `json:"inputs"`
	Vocabulary Vocabulary `json:"vocabulary"`
}

// An Input is one source's rows.
type Input struct {
	Span
	TextIDs bool           `json:"text_ids"`
	Schema  rel.Holding    `json:"-"` // what that says of the elements
	Notes   []message.Text `json:"notes"`
	IDType  rel.Type       `json:"id_type,omitzero"`
	Fields  rel.Schema     `json:"fields,omitempty"` // of the other columns
	Keys    []rel.Survey   `json:"keys,omitempty"`

	// A join needs none of these.
	Numbering rel.Numbering `json:"-"`
	Reading   string        `json:"-"`
	HasOwnIDs bool          `json:"-"` // not each ID is its row's number
}

// Report returns what a table of some of the rows must know of all.
func (in Input) Report() rel.Report {
	return rel.Report{TextIDs: in.TextIDs, IDType: in.IDType, Columns: in.Fields, Keys: in.Keys, Numbering: in.Numbering}
}
