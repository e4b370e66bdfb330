package disk

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
)

// A LoadedFile is the only source of a Reader, read to its end. It must be closed.
type LoadedFile struct {
	Table *setio.Table // all rows, if they fit in memory
	spill.Input
	Space spill.Space // has a folder unless they fit

	speller    *spill.Speller
	vocabulary spill.Vocabulary
}

// ReadOne reads a source within a space, which has no folder yet.
func ReadOne(space spill.Space, source setio.Source, isStrict bool) (*LoadedFile, error) {
	f := &LoadedFile{Space: space}
	reader := Loader{
		Space: space, Sources: []setio.Source{source}, IsStrict: isStrict, Room: space.Working, KeepIDs: true,
		OpenDir: func() (_ *spill.Dir, err error) {
			f.Space.Dir, err = spill.TemporaryDir(source.TempDir)
			return f.Space.Dir, err
		},
	}
	loaded, err := reader.Load()
	switch {
	case err != nil:
		f.Close()
		return nil, err
	case loaded.Stock == nil:
		f.Table = loaded.Tables[0]
		f.Input = spill.Input{Notes: f.Table.Notes(), Reading: f.Table.Reading()}
		f.Rows = int64(f.Table.Relation().Len())
	default:
		f.Input, f.vocabulary = loaded.Stock.Inputs[0], loaded.Stock.Vocabulary
		f.speller = f.Space.NewSpeller(f.vocabulary)
	}
	return f, nil
}

// Close removes the working files.
func (f *LoadedFile) Close() {
	if f.Space.Dir != nil {
		f.Space.Dir.Close()
	}
}

// Lookup returns the way to the elements of a file that is on disk.
func (f *LoadedFile) Lookup() (*spill.Lookup, error) { return f.speller.Lookup() }

// EachPart calls each, at least once, with the next rows, until that fails.
func (f *LoadedFile) EachPart(each func(*setio.Table) error) error {
	if f.Table != nil {
		return each(f.Table)
	}
	whole := &rel.Whole{HasOwnIDs: f.HasOwnIDs, HasTexts: f.vocabulary.Len > 0, HasWords: f.vocabulary.HasWords}
	return f.speller.EachPart(f.Span, func(rows *spill.Rows, spelled *rel.Relation) error {
		return each(rel.NewTable(spelled, *rows.AllIDs(f.TextIDs), rel.Report{Whole: whole, Elements: f.Schema}))
	})
}
