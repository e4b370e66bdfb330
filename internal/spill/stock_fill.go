package spill

import (
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Filler makes a stock of rows that come in parts.
type Filler struct {
	*Coder
	space      Space
	options    FillOptions
	inputs     []Input
	reports    []rel.Report
	notesOnIDs [][]message.Text
}

// FillOptions say what a stock is to have.
type FillOptions struct {
	Inputs  int
	KeepIDs bool

	// KeepNumbers says that the parts bring their own numbers, in any order. A set of a long table
	// then has that of its first row. Otherwise the sets of a long table are numbered from 0.
	KeepNumbers bool
}

// NewFiller returns a Filler whose first dictionary is the one given.
func (s Space) NewFiller(dict *rel.Dict, o FillOptions) *Filler {
	return &Filler{
		Coder: s.NewCoder(dict), space: s, options: o,
		inputs: make([]Input, o.Inputs), reports: make([]rel.Report, o.Inputs), notesOnIDs: make([][]message.Text, o.Inputs),
	}
}

// AddTable adds the next part of an input, whose rows are numbered in turn.
func (f *Filler) AddTable(input int, part *rel.Table) error {
	in := &f.inputs[input]
	if in.Rows+int64(part.IDs().Len()) > math.MaxUint32 {
		return fail.Limit("a long table has more than %d runs of rows with one ID, which is the limit", uint32(math.MaxUint32))
	}
	rows := RowsOf(part, uint32(in.Rows))
	if in.Rows == 0 { // to look at all IDs would take a sort
		f.notesOnIDs[input] = part.NotesOnIDs()
	}
	in.Notes = slices.Concat(part.Notes(), f.notesOnIDs[input])
	in.Reading, in.Keys, in.Numbering = part.Report().Reading, part.Report().Keys, part.Report().Numbering
	if dict := part.Relation().Dict(); dict != f.Dict() {
		return f.AddRows(input, rows, dict.Entries(), part.Report())
	}
	return f.add(input, rows, part.Report())
}

// AddRows adds rows whose codes stand for some entries.
func (f *Filler) AddRows(input int, rows *Rows, from rel.Entries, report rel.Report) error {
	copied := *rows
	copied.Flat = rel.Transfer(&rows.Flat, from, f.Dict())
	return f.add(input, &copied, report)
}

func (f *Filler) add(input int, rows *Rows, report rel.Report) error {
	in := &f.inputs[input]
	in.TextIDs, in.Schema = in.TextIDs || report.TextIDs, max(in.Schema, report.Elements)
	in.Fields, in.IDType = in.Fields.With(report.Columns), report.IDType
	if rows.Len() == 0 {
		return nil
	}
	if in.Rows == 0 {
		f.reports[input] = report
		f.Begin(input, Columns{HasIDs: f.options.KeepIDs || report.Ungrouped, Others: NamesOf(report.Columns)})
	}
	in.Rows += int64(rows.Len())
	in.TextIDs = in.TextIDs || rows.IDs.Textual()
	in.HasOwnIDs = in.HasOwnIDs || rows.IDs.Len() > 0
	return f.Add(input, rows)
}

// Finish returns the stock.
func (f *Filler) Finish() (*Stock, error) {
	files, vocabulary, err := f.Coder.Finish()
	if err != nil {
		return nil, err
	}
	hasRepeatsToCount := false
	for i, report := range f.reports {
		in := &f.inputs[i]
		in.Span = files[i]
		if report.Ungrouped {
			if err := f.space.group(in, report.Multiset, f.options); err != nil {
				return nil, err
			}
			hasRepeatsToCount = hasRepeatsToCount || report.Multiset
		}
	}
	all := &Stock{f.inputs, vocabulary}
	if hasRepeatsToCount {
		err = f.space.countRepeats(all)
	}
	sys.CollectGarbage()
	return all, err
}

// countRepeats codes a stock once more, so that the repeats which grouping has brought together
// get their codes.
func (s Space) countRepeats(all *Stock) error {
	half := s
	half.Working /= 2
	speller, coder := half.NewSpeller(all.Vocabulary), half.NewCoder(s.NewDict())
	speller.whole = nil // which would grow with the repeats of all rows
	for i, in := range all.Inputs {
		coder.Begin(i, in.Columns)
		err := speller.EachPart(in.Span, func(rows *Rows, lists *rel.Relation) error {
			copied := *rows
			copied.Flat = rel.Transfer(rel.CountRepeats(lists.Flat(), lists.Dict()).Flat(), lists.Dict().Entries(), coder.Dict())
			return coder.Add(i, &copied)
		})
		if err != nil {
			return err
		}
		in.Remove(s.Dir)
	}
	all.Vocabulary.Remove(s.Dir)
	files, vocabulary, err := coder.Finish()
	for i := range all.Inputs {
		all.Inputs[i].Span = files[i]
	}
	all.Vocabulary = vocabulary
	return err
}
