package rowfile

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/klauspost/compress/s2"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/file/arrowio"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/scratch"
)

// Weights estimate the memory that rows take in a join, in bytes.
type Weights struct{ Row, Element int64 }

// dictEntry is the weight of an element in a dictionary, besides its text.
const dictEntry = 100

// Of returns the weight of so many rows and elements, and of so much distinct text.
func (w Weights) Of(rows, elements, texts, textBytes int) int64 {
	return w.Row*int64(rows) + w.Element*int64(elements) + dictEntry*int64(texts) + int64(textBytes)
}

// A File is rows that are light enough to be one side of a join in memory.
type File struct {
	scratch.File
	Rows     int   `json:"rows"`
	Elements int   `json:"elements"`
	Weight   int64 `json:"weight"`
}

// Weight returns the weight of some files.
func Weight(files []File) (total int64) {
	for _, f := range files {
		total += f.Weight
	}
	return total
}

// Scan calls each with the file's rows, some at a time, until each fails.
func (f File) Scan(dir *scratch.Dir, each func(*Rows) error) error {
	file, err := dir.Open(f.File)
	if err != nil {
		return err
	}
	defer file.Close()
	return Decode(file, f.Size, each)
}

// Load fills a block with the file's rows. It is faster than Scan, as nothing uses the
// rows until the file has been checked.
func (f File) Load(ctx context.Context, dir *scratch.Dir, b *Block, dict *rel.Dict) error {
	b.Start(dict, f.Rows, f.Elements)
	var decodeErr error
	file, err := dir.OpenWhile(f.File, func(file *os.File) {
		decodeErr = Decode(file, f.Size, func(rows *Rows) error {
			if len(b.Numbers)+rows.Len() > f.Rows {
				return scratch.ErrDamaged
			}
			b.Add(rows)
			return ctx.Err()
		})
	})
	if err != nil {
		return err
	}
	return cmp.Or(decodeErr, file.Close())
}

// A Writer writes rows to as many files as their weight needs.
type Writer struct {
	Dir       *scratch.Dir
	Name      string
	Weights   Weights
	Limit     int64 // the weight of a file
	BatchSize int   // bytes
	MayPack   bool  // there is memory for a compressor

	files   []File
	current File // of all rows since the last file, written or pending
	pending Rows
	waiting int64 // the weight of the pending rows
	shape   shape
	out     *scratch.Writer
	arrow   *column.Writer
	seen    []uint32 // hashes of texts that the current file has
}

// TooHeavy is the error for a row that alone is over a Writer's limit.
type TooHeavy struct{ Row, Weight int64 }

func (e TooHeavy) Error() string {
	return fmt.Sprintf("row %d is too large for the memory budget", e.Row+1)
}

// weigh returns what a row adds to the current file.
func (w *Writer) weigh(rows *Rows, i int) int64 {
	texts, textBytes := 0, 0
	if rows.IDs.Textual() {
		textBytes = 2 * (len(rows.IDs.Text(nil, i)) + 16) // with its label in the output
	}
	from, to := rows.textSpan(i)
	if to > from && w.seen == nil {
		w.seen = make([]uint32, 1+w.BatchSize/4)
	}
	for k := from; k < to; k++ {
		text := rows.texts.Text(nil, k)
		if hash := xxh3.Hash(text); w.seen[hash>>32*uint64(len(w.seen))>>32] != uint32(hash) {
			w.seen[hash>>32*uint64(len(w.seen))>>32] = uint32(hash)
			texts, textBytes = texts+1, textBytes+len(text)
		}
	}
	// Text is copied once more, when its codes are made dense.
	return w.Weights.Of(1, rows.Size(i), texts, textBytes+4*(to-from))
}

// Add adds row i of rows.
func (w *Writer) Add(rows *Rows, i int) error {
	weight := w.weigh(rows, i)
	if w.current.Weight+weight > w.Limit {
		if err := cmp.Or(w.flush(), w.endFile()); err != nil {
			return err
		}
		clear(w.seen)
		weight = w.weigh(rows, i)
		if weight > w.Limit {
			return TooHeavy{rows.Numbers[i], weight}
		}
	}
	w.pending.Append(rows, i)
	w.current.Weight += weight
	w.waiting += weight
	if w.pending.Bytes() >= w.BatchSize {
		return w.flush()
	}
	return nil
}

// AddAll adds all rows. Enough of them without text are written as they are, uncopied.
func (w *Writer) AddAll(rows *Rows) error {
	weight := w.Weights.Of(rows.Len(), len(rows.codes.Elems), 0, 0)
	if len(rows.ends) == 0 && !rows.IDs.Textual() && 8*rows.Bytes() >= w.BatchSize && w.current.Weight+weight <= w.Limit {
		if err := w.flush(); err != nil {
			return err
		}
		w.current.Weight, w.waiting = w.current.Weight+weight, weight
		return w.write(rows)
	}
	for i := range rows.Len() {
		if err := w.Add(rows, i); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) flush() error {
	defer w.pending.Reset()
	return w.write(&w.pending)
}

// write writes rows whose weight is in both current and waiting.
func (w *Writer) write(rows *Rows) (err error) {
	const bufferSize = 4096
	if rows.Len() == 0 {
		return nil
	}
	if needed := w.shape.or(rows.shape()); needed != w.shape {
		// These rows start a new file. Texts that the old one had were not
		// weighed again, so the new one keeps all the weight.
		weight := w.current.Weight
		w.current.Weight -= w.waiting
		if err := w.endFile(); err != nil {
			return err
		}
		w.shape, w.current.Weight = needed, weight
	}
	if w.out == nil {
		if w.out, err = w.Dir.Create(w.Name+"-*.arrow", bufferSize); err != nil {
			return err
		}
		w.arrow = arrowio.NewWriter(w.out, w.shape.columns(), arrowio.Options{Zstd: w.MayPack && rows.packsWell()})
	}
	w.current.Rows += rows.Len()
	w.current.Elements += len(rows.codes.Elems) + rows.texts.Len
	w.waiting = 0
	return w.arrow.Write(rows.vectors(w.shape))
}

// packsWell reports whether compression would pay. It is slower than a disk, so it
// must save much: numbers never shrink enough, and text must halve.
func (r *Rows) packsWell() bool {
	text := r.texts.Data
	return 3*len(text) > r.Bytes() && 2*len(s2.Encode(nil, text)) < len(text)
}

func (w *Writer) endFile() (err error) {
	if w.out != nil {
		if err = w.arrow.Close(); err == nil {
			w.current.File, err = w.out.Finish()
		}
		w.Abandon()
		w.files, w.out = append(w.files, w.current), nil
	}
	w.current = File{}
	return err
}

// Finish returns the files, which hold the rows in the order they were added.
func (w *Writer) Finish() ([]File, error) {
	err := cmp.Or(w.flush(), w.endFile())
	w.pending, w.seen = Rows{}, nil
	return w.files, err
}

// Abandon closes the current file.
func (w *Writer) Abandon() {
	if w.out != nil {
		w.out.Abandon()
	}
}
