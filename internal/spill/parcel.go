package spill

import (
	"cmp"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Parcel is rows that need no dictionary, so that they can go to another process. It is a file of
// rows and a vocabulary of just their elements, in memory and of one batch each.
type Parcel struct {
	Rows, Vocabulary []byte
	Schema           rel.Schema // of the rows' other columns
}

func (p Parcel) columns() Columns { return Columns{HasIDs: true, Others: NamesOf(p.Schema)} }

// Pack returns a parcel of some rows, whose codes stand for these entries.
func Pack(rows *Rows, from rel.Entries, schema rel.Schema) Parcel {
	packed := *rows
	packed.Flat, from = rel.Extract(&rows.Flat, from)
	packed.IDs = *rows.AllIDs(false) // so that the rows can get other numbers

	p := Parcel{Schema: schema}
	b, e := newBatch(p.columns()), entries{}
	for i := range packed.Len() {
		b.add(&packed, i, true)
	}
	e.reset()
	for i, text := range from.Texts {
		e.add(text, from.Roles[i])
	}
	p.Rows = packFile(p.columns().layout(), packed.Len(), b.columns(p.columns()))
	p.Vocabulary = packFile(vocabularyLayout, len(from.Texts), e.columns())
	return p
}

func packFile(layout arrow.Layout, rows int, columns []arrow.Column) []byte {
	data := layout.AppendBatch(layout.AppendStart(nil), rows, columns, 0)
	h, _ := packedFile(data).header(layout) // it has just been written
	return layout.AppendEnd(data, []arrow.Header{h})
}

// Unpack returns the rows, and the entries that their codes stand for.
func (p Parcel) Unpack() (*Rows, rel.Entries, error) {
	var (
		rows Rows
		e    entries
	)
	ofRows, rowsErr := packedFile(p.Rows).header(p.columns().layout())
	ofEntries, entriesErr := packedFile(p.Vocabulary).header(vocabularyLayout)
	if err := cmp.Or(rowsErr, entriesErr); err != nil {
		return nil, rel.Entries{}, err
	}
	rowsErr = rows.read(packedFile(p.Rows), p.columns(), []arrow.Header{ofRows}, 1)
	if err := cmp.Or(rowsErr, e.read(packedFile(p.Vocabulary), &ofEntries)); err != nil {
		return nil, rel.Entries{}, err
	}
	all, texts := string(e.texts), make(rel.Texts, len(e.roles))
	for i := range texts {
		texts[i] = all[e.ends[i]:e.ends[i+1]]
	}
	return &rows, rel.Entries{Texts: texts, Roles: e.roles}, nil
}

// A packedFile is one of a parcel's files.
type packedFile []byte

func (f packedFile) header(layout arrow.Layout) (arrow.Header, error) {
	start := int64(len(layout.AppendStart(nil)))
	return layout.ReadHeader(f, arrow.Extent{At: start, Size: max(int64(len(f))-start, 0)}, 0)
}

// Fill implements arrow.Source.
func (f packedFile) Fill(piece []byte, at int64) error {
	if at > int64(len(f)) || copy(piece, f[at:]) < len(piece) {
		return f.Damaged()
	}
	return nil
}

// Damaged implements arrow.Source.
func (packedFile) Damaged() error { return fail.Errorf("a block of rows: %w", ErrDamaged) }
