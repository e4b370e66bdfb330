package spool

import (
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A Writer writes one file, which it makes only if there is a row for it. The rows' numbers
// must ascend, and either all rows are merged ones or none is.
type Writer struct {
	Dir     *scratch.Dir
	Name    string
	Weights Weights
	Chunk   int64 // the most weight of a chunk that has several rows
	KeepIDs bool

	written Span
	pending body
	weight  int64
}

// Weights say how much memory a row and an element need for their use, in bytes.
type Weights struct{ Row, Element int64 }

// Of is the scale of the weights. An ID counts twice, for its label in the output.
func (w Weights) Of(s Size) int64 { return w.Row*s.Rows + w.Element*s.Elements + 2*s.IDBytes }

// Add adds row i of rows.
func (w *Writer) Add(rows *Rows, i int) error {
	set, p := rows.Row(uint32(i)), &w.pending
	hasID := w.KeepIDs && rows.IDs.Len() > 0
	weight := w.Weights.Row + w.Weights.Element*int64(len(set))
	if w.weight+weight+2*int64(len(p.ids)) > w.Chunk || hasID != (len(p.ids) > 0) {
		if err := w.flush(); err != nil {
			return err
		}
	}
	w.weight += weight
	p.elements = append(p.elements, set...)
	p.ends = append(p.ends, uint32(len(p.elements)))
	p.numbers = append(p.numbers, rows.Numbers[i])
	if rows.Copies != nil {
		p.copies = append(p.copies, rows.Copies[i])
	}
	if hasID {
		p.ids = rows.IDs.Encode(p.ids, i)
	}
	return nil
}

// AddAll adds all rows.
func (w *Writer) AddAll(rows *Rows) error {
	for i := range rows.Len() {
		if err := w.Add(rows, i); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) flush() (err error) {
	p := &w.pending
	if len(p.numbers) == 0 {
		return nil
	}
	rest := Span{File: w.written.File, From: w.written.To, Merged: len(p.copies) > 0}
	if rest.File == "" {
		if rest.File, err = w.Dir.Start(w.Name + "-*" + Extension); err != nil {
			return err
		}
	}
	h := header{uint32(len(p.numbers)), uint32(len(p.elements)), uint32(len(p.ids)), p.numbers[0], p.sum()}
	h[atOwnSum] = h.sum(rest.File, rest.From)
	w.written.extend(h.span(rest))
	err = w.Dir.Append(rest.File, append([][]byte{mem.Bytes(h[:])}, p.pieces()...)...)
	*p = body{p.numbers[:0], p.ends[:0], p.copies[:0], p.elements[:0], p.ids[:0]}
	w.weight = 0
	return err
}

// Extension ends the name of each file.
const Extension = ".sets"

// Finish returns the file. The Writer then starts another.
func (w *Writer) Finish() (Span, error) {
	err := w.flush()
	file := w.written
	w.written, w.pending = Span{}, body{}
	if err == nil && file.Rows > 0 {
		err = w.Dir.Seal(file.File)
	}
	return file, err
}
