package cluster

import (
	"context"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func init() {
	beam.RegisterDoFn(&listFn{})
	beam.RegisterDoFn(&readFn{})
	beam.RegisterDoFn(&numberFn{})
	register.Emitter1[piece]()
}

// Read returns the sets of the files that match a glob, or that are in a folder, as a PCollection<Block>.
// The glob's file system must be registered with Beam, and opts.Progress is not used. A wildcard does not
// match a name that starts with . or _.
//
// Several workers read a large file if it is Parquet, or lines or JSON Lines that are not compressed. Where
// several files match, rows without IDs of their own go by their file and their number in it, as in
// "data/part-1.txt:17". The rows of a long table are grouped across all files.
func Read(scope beam.Scope, glob string, opts setio.Options) beam.PCollection {
	return read(scope.Scope("scjoin.Read"), glob, opts, usualPieceBytes)
}

func read(scope beam.Scope, glob string, opts setio.Options, pieceBytes int64) beam.PCollection {
	pieces := beam.Reshuffle(scope, beam.ParDo(scope, &listFn{opts, newOrigin(), pieceBytes}, beam.Create(scope, glob)))
	named, unnamed, long, extents := beam.ParDo4(scope, &readFn{opts}, pieces)
	withIDs := beam.ParDo(scope, &numberFn{}, unnamed, beam.SideInput{Input: extents})

	return beam.Reshuffle(scope, beam.Flatten(scope, named, withIDs, grouped(scope, long)))
}

type listFn struct {
	Reading    setio.Options
	Origin     string
	PieceBytes int64
}

func (f *listFn) ProcessElement(ctx context.Context, glob string, emit func(piece)) (failure error) {
	defer wordError(&failure)
	if f.Reading.ByColumn {
		return question.ColumnsOnACluster.Err()
	}
	paths, err := matching(ctx, glob)
	if err != nil {
		return err
	}
	for i, path := range paths {
		p := piece{Path: path, OfSeveral: len(paths) > 1}
		if err := p.split(ctx, f.Reading, f.PieceBytes); err != nil {
			return fail.Errorf("%s: %w", path, err)
		}
		for ; p.Number < p.Count; p.Number++ {
			p.Origin = fmt.Sprintf("%s %09d %09d", f.Origin, i, p.Number)
			emit(p)
		}
	}
	return nil
}

// An extent is what a piece adds to the numbers of the rows after it.
type extent struct {
	Path         string
	Number, Size int64
}

// An unnumbered block has its rows' numbers within its piece for IDs.
type unnumbered struct {
	Piece piece
	Block []byte
}

type readFn struct{ Reading setio.Options }

func (f *readFn) ProcessElement(
	ctx context.Context, p piece, named func(Block), unnamed func(unnumbered), long func(Block), extents func(extent),
) (failure error) {
	defer wordError(&failure)
	var r pieceReading
	opts := f.Reading
	like := Block{content{HasKeys: opts.On != "", IsMultiset: opts.Multiset, Origin: p.Origin}}
	take := func(part *setio.Table) error { //nolint:unparam // Scan sets the signature
		for _, note := range part.Notes() {
			log.Warn(ctx, worded(note))
		}
		rows := r.own(part)
		if rows.Len() == 0 {
			return nil
		}
		entries := part.Relation().Dict().Entries()
		like.Parcel.Schema = part.Report().Columns
		switch {
		case part.Report().Ungrouped:
			long(like.with(rows, entries))
		case part.Report().Named || p.Number == 0 && !p.OfSeveral:
			named(like.with(rows, entries))
		default:
			rows.AllIDs(false).Shift(-r.before)
			unnamed(unnumbered{p, encodeBlock(like.with(rows, entries))})
		}
		return nil
	}
	err := withFile(ctx, p.Path, func(file io.Reader) error {
		in, err := r.open(p, file)
		if err != nil {
			return fail.Errorf("%s: %w", p.Path, err)
		}
		return setio.Source{Path: p.Path, Reader: in, Options: opts}.Scan(ctx, sets.NewDict, take)
	})
	if p.Count > 1 {
		extents(extent{p.Path, p.Number, r.extent(p)})
	}
	return r.placed(p, err)
}

// own returns the rows of a part that are not of the head.
func (r *pieceReading) own(part *rel.Table) *spill.Rows {
	rows := spill.RowsOf(part, uint32(r.rows))
	if skipped := int(min(r.toSkip, int64(rows.Len()))); skipped > 0 {
		rest := new(spill.Rows)
		for i := skipped; i < rows.Len(); i++ {
			rest.Add(rows, i)
		}
		rows = rest
		r.toSkip -= int64(skipped)
	}
	r.rows += int64(rows.Len())
	return rows
}

// numberFn gives rows their numbers in their file.
type numberFn struct{}

func (*numberFn) ProcessElement(u unnumbered, next func(*extent) bool, emit func(Block)) error {
	var before int64
	for e := (extent{}); u.Piece.Number > 0 && next(&e); {
		if e.Path == u.Piece.Path && e.Number < u.Piece.Number {
			before += e.Size
		}
	}
	block := decodeBlock(u.Block)
	rows, entries, err := block.unpack()
	if err != nil {
		return err
	}
	rows.IDs.Shift(before)
	if u.Piece.OfSeveral {
		rows.IDs = qualified(u.Piece.Path, &rows.IDs)
	}
	emit(block.with(rows, entries))
	return nil
}

func qualified(path string, numbers *rel.IDs) (ids rel.IDs) {
	var id []byte
	for i := range numbers.Len() {
		id = fmt.Appendf(id[:0], "%s:%d", path, numbers.Int(i))
		ids.AppendText(id)
	}
	return ids
}
