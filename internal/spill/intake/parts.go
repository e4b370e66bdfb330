package intake

import (
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/setio"
)

// A File is the only source of a Reader, read to its end. It must be closed.
type File struct {
	Table *setio.Table // all rows, if they fit in memory

	// The rest is for one that does not fit.
	Input
	*Speller
	Dir *scratch.Dir
}

// ReadOne reads the only source.
func (r *Reader) ReadOne() (*File, error) {
	if r.MayFit() {
		tables, err := r.InMemory()
		if err != nil {
			return nil, err
		}
		if tables != nil {
			return &File{Table: tables[0], Input: Input{Notes: tables[0].Notes(), Reading: tables[0].Reading()}}, nil
		}
	}
	dir, err := scratch.Temporary(r.TempDir)
	if err != nil {
		return nil, err
	}
	spooled, err := r.Spool(dir, true)
	if err != nil {
		dir.Close()
		return nil, err
	}
	return &File{Input: spooled.Inputs[0], Speller: r.NewSpeller(dir, spooled.Vocabulary), Dir: dir}, nil
}

// Len returns the number of rows.
func (f *File) Len() int64 {
	if f.Table != nil {
		return int64(f.Table.Relation().Len())
	}
	return f.Rows
}

// Close removes the working files.
func (f *File) Close() {
	if f.Dir != nil {
		f.Dir.Close()
	}
}

// EachPart calls each, at least once, with the next rows, until that fails.
func (f *File) EachPart(each func(*setio.Table) error) error {
	if f.Table != nil {
		return each(f.Table)
	}
	r := f.reader
	weigh := func(size spool.Size) int64 { return r.Weights.Of(size) + f.Weight(size) }
	spans, err := f.Cut(r.ctx, f.Dir, weigh, r.Working/2)
	if err != nil {
		return err
	}
	if len(spans) == 0 {
		spans = []spool.Span{{}}
	}
	report := table.Report{Whole: &table.Whole{HasOwnIDs: f.HasOwnIDs, HasTexts: f.vocabulary.Len > 0, HasWords: f.vocabulary.HasWords}}
	var rows spool.Rows
	for _, span := range spans {
		if err := span.Load(r.ctx, f.Dir, &rows, r.Threads); err != nil {
			return err
		}
		coded := rows.Relation()
		spelled, _, err := f.Spell(coded, coded)
		if err != nil {
			return err
		}
		if err := each((*setio.Table)(table.New(spelled, rows.AllIDs(f.TextIDs), report))); err != nil {
			return err
		}
		budget.Collect()
	}
	return nil
}
