package spill

import (
	"cmp"
	"context"
	"encoding/binary"
	"sync"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/sys"
)

// RowsExtension ends the name of each file.
const RowsExtension = ".arrow"

// A Range is consecutive batches of a working file.
type Range struct {
	File string `json:"file"`
	From int64  `json:"from"`
	To   int64  `json:"to"`
}

// Remove removes the file.
func (r Range) Remove(dir *Dir) {
	if r.File != "" {
		dir.Remove(File{Name: r.File})
	}
}

// seed ties a batch to its place, and to the machine's byte order.
func seed(file string, at int64) uint32 {
	return sys.Checksum(binary.NativeEndian.AppendUint64([]byte(file), uint64(at)))
}

// header reads that of the batch at a position.
func (r Range) header(file arrow.Source, layout arrow.Layout, at int64) (arrow.Header, error) {
	return layout.ReadHeader(file, arrow.Extent{At: at, Size: r.To - at}, seed(r.File, at))
}

// walk calls each with the header of each batch, until that fails.
func (r Range) walk(ctx context.Context, dir *Dir, layout arrow.Layout, each func(*Pieces, *arrow.Header) error) error {
	if r.From == r.To {
		return nil
	}
	file, err := dir.OpenPieces(r.File)
	if err != nil {
		return err
	}
	defer file.Close()
	for at := r.From; at < r.To; {
		h, err := r.header(file, layout, at)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if err := each(file, &h); err != nil {
			return err
		}
		at = h.End()
	}
	return nil
}

// A fileWriter writes batches to a file, which it makes only if there is one. The file is open
// only during a call, so any number can be under way.
type fileWriter struct {
	dir    *Dir
	name   string
	layout arrow.Layout
	Range
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

func (w *fileWriter) write(rows int, columns []arrow.Column) (err error) {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	data := (*buffer)[:0]
	if w.File == "" {
		if w.File, err = w.dir.Start(w.name + "-*" + RowsExtension); err != nil {
			return err
		}
		data = w.layout.AppendStart(data)
		w.From, w.To = int64(len(data)), int64(len(data))
	}
	start := len(data)
	data = w.layout.AppendBatch(data, rows, columns, seed(w.File, w.To))
	w.To += int64(len(data) - start)
	*buffer = data
	return w.dir.Append(w.File, data)
}

// finish writes the footer, for which it looks at each batch again instead of remembering them.
func (w *fileWriter) finish() (Range, error) {
	written := w.Range
	w.Range = Range{}
	if written.File == "" {
		return written, nil
	}
	var batches []arrow.Header
	err := written.walk(context.Background(), w.dir, w.layout, func(_ *Pieces, h *arrow.Header) error {
		batches = append(batches, arrow.Header{Metadata: h.Metadata, Body: h.Body})
		return nil
	})
	if err == nil {
		err = w.dir.Append(written.File, w.layout.AppendEnd(nil, batches))
	}
	if err == nil {
		err = w.dir.Seal(written.File)
	}
	return written, err
}
