package intake

import (
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/spill/stock"
	"github.com/scjoin/scjoin/setio"
)

// A File is the only source of a Reader, read to its end. It must be closed.
type File struct {
	Table *setio.Table // all rows, if they fit in memory
	stock.Input
	Space stock.Space // has a folder unless they fit

	speller    *stock.Speller
	vocabulary spool.Vocabulary
}

// ReadOne reads a source within a space, which has no folder yet.
func ReadOne(space stock.Space, source setio.Source, isStrict bool) (*File, error) {
	f := &File{Space: space}
	reader := Reader{
		Space: space, Sources: []setio.Source{source}, IsStrict: isStrict, Room: space.Working, KeepIDs: true,
		OpenDir: func() (_ *scratch.Dir, err error) {
			f.Space.Dir, err = scratch.Temporary(source.TempDir)
			return f.Space.Dir, err
		},
	}
	loaded, err := reader.Load()
	switch {
	case err != nil:
		f.Close()
		return nil, err
	case loaded.Stock == nil:
		f.Table = (*setio.Table)(loaded.Tables[0])
		f.Input = stock.Input{Notes: f.Table.Notes(), Reading: f.Table.Reading()}
		f.Rows = int64(f.Table.Relation().Len())
	default:
		f.Input, f.vocabulary = loaded.Stock.Inputs[0], loaded.Stock.Vocabulary
		f.speller = f.Space.NewSpeller(f.vocabulary)
	}
	return f, nil
}

// Close removes the working files.
func (f *File) Close() {
	if f.Space.Dir != nil {
		f.Space.Dir.Close()
	}
}

// Lookup returns the way to the elements of a file that is on disk.
func (f *File) Lookup() (*spool.Lookup, error) { return f.speller.Lookup() }

// EachPart calls each, at least once, with the next rows, until that fails.
func (f *File) EachPart(each func(*setio.Table) error) error {
	if f.Table != nil {
		return each(f.Table)
	}
	whole := &table.Whole{HasOwnIDs: f.HasOwnIDs, HasTexts: f.vocabulary.Len > 0, HasWords: f.vocabulary.HasWords}
	return f.speller.EachPart(f.Span, func(rows *spool.Rows, spelled *rel.Relation) error {
		return each((*setio.Table)(table.New(spelled, *rows.AllIDs(f.TextIDs), table.Report{Whole: whole, Elements: f.Schema})))
	})
}
