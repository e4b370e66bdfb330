package spill

import (
	"context"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Span is the rows in consecutive batches of a file. The zero value has none.
type Span struct {
	Range
	Columns
	Size
}

func (s Span) walk(ctx context.Context, dir *Dir, each func(*Pieces, *arrow.Header) error) error {
	return s.Range.walk(ctx, dir, s.layout(), each)
}

// Cut splits a span into parts that weigh at most so much, or else are one batch.
func (s Span) Cut(ctx context.Context, dir *Dir, weigh Scale, most int64) (parts []Span, err error) {
	err = s.walk(ctx, dir, func(_ *Pieces, h *arrow.Header) error {
		size, last := s.sizeOf(h), len(parts)-1
		if last >= 0 && weigh(parts[last].Plus(size)) <= most {
			parts[last].To, parts[last].Size = h.End(), parts[last].Plus(size)
		} else {
			parts = append(parts, Span{Range{s.File, h.Metadata.At, h.End()}, s.Columns, size})
		}
		return nil
	})
	return parts, err
}

// Scan calls each with the rows of each batch, until that fails.
func (s Span) Scan(ctx context.Context, dir *Dir, each func(*Rows) error) error {
	return s.Sample(ctx, dir, s.To-s.From, each)
}

// Sample is Scan for batches of about so many bytes in all, spread evenly.
func (s Span) Sample(ctx context.Context, dir *Dir, bytes int64, each func(*Rows) error) error {
	var (
		rows  Rows
		taken int64
	)
	share := float64(bytes) / float64(s.To-s.From)
	return s.walk(ctx, dir, func(file *Pieces, h *arrow.Header) error {
		if float64(taken) > share*float64(h.Metadata.At-s.From) {
			return nil
		}
		taken += h.End() - h.Metadata.At
		if err := rows.read(file, s.Columns, []arrow.Header{*h}, 1); err != nil {
			return err
		}
		return each(&rows)
	})
}

// Load reads all of a span into rows.
func (s Span) Load(ctx context.Context, dir *Dir, rows *Rows, threads int) error {
	var headers []arrow.Header
	rows.resize(Size{}, s.Merged)
	return s.walk(ctx, dir, func(file *Pieces, h *arrow.Header) error {
		headers = append(headers, *h)
		if h.End() < s.To {
			return nil
		}
		return rows.read(file, s.Columns, headers, threads)
	})
}

// Expect has the system start to read a span, which will soon be loaded.
func (s Span) Expect(dir *Dir) {
	if file, err := dir.OpenPieces(s.File); err == nil { // or else loading reports it
		file.Expect(s.From, s.To)
		file.Close()
	}
}

// FirstNumber returns the number of the first row, for a message. It is not checked.
func (s Span) FirstNumber(ctx context.Context, dir *Dir) (number uint32, err error) {
	err = s.walk(ctx, dir, func(file *Pieces, h *arrow.Header) error {
		if h.Metadata.At > s.From {
			return nil
		}
		return file.Fill(sys.BytesOf(&number), h.Columns[rowColumn].Values.At)
	})
	return number, err
}
