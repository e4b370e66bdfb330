package spool

import (
	"cmp"
	"context"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
)

// A chunk is the span of one header.
type chunk struct {
	Span
	sum uint32
}

// walk opens the file, and calls each with the span's chunks until that fails.
func (s Span) walk(ctx context.Context, dir *scratch.Dir, each func(*scratch.Pieces, chunk) error) error {
	if s.Rows == 0 {
		return nil
	}
	file, err := dir.OpenPieces(s.File)
	if err != nil {
		return err
	}
	defer file.Close()
	for rest := s; rest.From < rest.To; {
		if err := ctx.Err(); err != nil {
			return err
		}
		var h header
		if err := file.Fill(mem.Bytes(h[:]), rest.From); err != nil {
			return err
		}
		if h[atOwnSum] != h.sum(s.File, rest.From) {
			return file.Damaged()
		}
		c := chunk{h.span(rest), h[atBodySum]}
		if err := each(file, c); err != nil {
			return err
		}
		rest.From = c.To
	}
	return nil
}

// Cut splits a span into parts that weigh at most so much, or else are one chunk.
func (s Span) Cut(ctx context.Context, dir *scratch.Dir, weigh Scale, most int64) (parts []Span, err error) {
	err = s.walk(ctx, dir, func(_ *scratch.Pieces, c chunk) error {
		if last := len(parts) - 1; last >= 0 && weigh(parts[last].Plus(c.Size)) <= most {
			parts[last].extend(c.Span)
		} else {
			parts = append(parts, c.Span)
		}
		return nil
	})
	return parts, err
}

// Scan calls each with the rows of each chunk, until that fails.
func (s Span) Scan(ctx context.Context, dir *scratch.Dir, each func(*Rows) error) error {
	return s.Sample(ctx, dir, s.To-s.From, each)
}

// Sample is Scan for chunks of about so many bytes in all, spread evenly.
func (s Span) Sample(ctx context.Context, dir *scratch.Dir, bytes int64, each func(*Rows) error) error {
	var (
		rows  Rows
		taken int64
	)
	share := float64(bytes) / float64(s.To-s.From)
	return s.walk(ctx, dir, func(file *scratch.Pieces, c chunk) error {
		if float64(taken) > share*float64(c.From-s.From) {
			return nil
		}
		taken += c.To - c.From
		if err := rows.read(file, c.Span, []chunk{c}, 1); err != nil {
			return err
		}
		return each(&rows)
	})
}

// Load reads all of a span into rows.
func (s Span) Load(ctx context.Context, dir *scratch.Dir, rows *Rows, threads int) error {
	var chunks []chunk
	rows.resize(s)
	return s.walk(ctx, dir, func(file *scratch.Pieces, c chunk) error {
		chunks = append(chunks, c)
		if c.To < s.To {
			return nil
		}
		return rows.read(file, s, chunks, threads)
	})
}

// Expect has the system start to read a span, which will soon be loaded.
func (s Span) Expect(dir *scratch.Dir) {
	if file, err := dir.OpenPieces(s.File); err == nil { // or else loading reports it
		file.Expect(s.From, s.To)
		file.Close()
	}
}

func (r *Rows) resize(s Span) {
	r.Numbers = resize(r.Numbers, s.Rows)
	r.Offsets = resize(r.Offsets, s.Rows+1)
	r.Elems = resize(r.Elems, s.Elements)
	r.Offsets[0] = 0
	if s.Merged {
		r.Copies = resize(r.Copies, s.Rows)
	} else {
		r.Copies = nil
	}
	r.IDs.Reset()
	r.bounds = rel.Bounds{}
}

// resize returns a slice of length n, with a little room for the next use.
func resize[T uint32 | int](s []T, n int64) []T {
	if int64(cap(s)) < n {
		s = mem.Unset[T](int(n + n/16))
	}
	return s[:n]
}

// read fills r with the chunks that make up a span.
func (r *Rows) read(file *scratch.Pieces, whole Span, chunks []chunk, threads int) error {
	before := make([]Size, len(chunks)+1)
	for i, c := range chunks {
		before[i+1] = before[i].Plus(c.Size)
	}
	if before[len(chunks)] != whole.Size {
		return file.Damaged()
	}
	r.resize(whole)
	ids := make([][]byte, len(chunks))
	bounds := make([]rel.Bounds, len(chunks))
	errs := make([]error, len(chunks))
	par.Each(threads, len(chunks), func(_, i int) bool {
		ids[i] = make([]byte, chunks[i].IDBytes)
		bounds[i], errs[i] = r.readChunk(file, chunks[i], before[i], ids[i])
		return errs[i] == nil
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	for i, encoded := range ids {
		r.bounds.Widen(bounds[i])
		if whole.IDBytes > 0 {
			for len(encoded) > 0 {
				encoded = r.IDs.AppendEncoded(encoded)
			}
			r.numberIDs(int(before[i+1].Rows))
		}
	}
	return nil
}

// readChunk reads a chunk into its place, which is after so many others.
func (r *Rows) readChunk(file *scratch.Pieces, c chunk, before Size, ids []byte) (bounds rel.Bounds, err error) {
	offsets := r.Offsets[before.Rows+1:][:c.Rows]
	b := body{
		numbers:  r.Numbers[before.Rows:][:c.Rows],
		ends:     make([]uint32, c.Rows),
		elements: r.Elems[before.Elements:][:c.Elements],
		ids:      ids,
	}
	if c.Merged {
		b.copies = r.Copies[before.Rows:][:c.Rows]
	}
	at := c.From + headerSize
	for _, piece := range b.pieces() {
		if err := file.Fill(piece, at); err != nil {
			return bounds, err
		}
		at += int64(len(piece))
	}
	if b.sum() != c.sum {
		return bounds, file.Damaged()
	}
	var start uint32
	for i, end := range b.ends {
		offsets[i] = int(before.Elements) + int(end)
		bounds.Include(b.elements[start:end])
		start = end
	}
	return bounds, nil
}
