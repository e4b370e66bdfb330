package intake

import (
	"bytes"
	"encoding/binary"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/sets"
)

// A Coder writes files of rows in which each element has one code.
//
// That is the work of one dictionary, if it fits in memory. Otherwise it is retired whenever
// it is full, and a new generation starts. In the end, an external sort brings each text's
// codes together, and the rows are written again with the codes that all share.
type Coder struct {
	reader  *Reader
	dir     *scratch.Dir
	dict    atomic.Pointer[rel.Dict]
	writers []*spool.Writer

	known   int // the dictionary's texts after the last part
	drafts  []draft
	retired []int           // how many texts each earlier generation had
	byText  *extsort.Sorter // of: a text, its generation, its code there
	sets    rel.Builder
}

// A draft is some of a file's rows, in the codes of one generation.
type draft struct {
	spool.Span
	file, generation int
}

// sortShare is the part of the memory that sorts retired texts, and that is left for rows.
const sortShare = 8

// NewCoder returns a Coder that works in a folder.
func (r *Reader) NewCoder(dir *scratch.Dir) *Coder {
	c := &Coder{reader: r, dir: dir, byText: extsort.New(r.ctx, dir, r.Working/sortShare)}
	c.dict.Store(r.NewDict())
	return c
}

// Dict returns the dictionary with which a part needs no translation. Any goroutine may ask.
func (c *Coder) Dict() *sets.Dict { return (*sets.Dict)(c.dict.Load()) }

// Begin starts the next file.
func (c *Coder) Begin(w *spool.Writer) { c.writers = append(c.writers, w) }

// Add adds rows, which have these numbers, to the file that was last begun.
func (c *Coder) Add(part *table.Table, numbers []uint32) error {
	if len(numbers) == 0 {
		return nil
	}
	rows := spool.Rows{Flat: *part.Relation().Flat(), Numbers: numbers}
	if last := len(numbers) - 1; int(numbers[last]-numbers[0]) != last || !part.IDs().IsOrdinal(int64(numbers[0])+1) {
		rows.IDs = *part.IDs()
	}
	dict := c.dict.Load()
	if own := part.Relation().Dict(); own != dict {
		texts := own.Texts()
		rows.Flat = c.recode(&rows.Flat, func(code uint32) uint32 { return dict.CodeNormal([]byte(texts.Text(code))) })
	}
	if err := c.writers[len(c.writers)-1].AddAll(&rows); err != nil {
		return err
	}
	// The parts that are under way may bring as many new texts as this one did.
	known := len(dict.Texts())
	more := c.reader.Threads * (known - c.known)
	c.known = known
	if known > 0 && dict.Size(more) > c.reader.Working-2*c.reader.Working/sortShare {
		return c.retire()
	}
	return nil
}

// recode returns sets with other codes for their texts. They are valid until the next call.
func (c *Coder) recode(flat *rel.Flat, translate func(code uint32) uint32) rel.Flat {
	c.sets.Reset()
	for row := range uint32(flat.Len()) {
		for _, code := range flat.Row(row) {
			if rel.IsText(code) {
				code = translate(code)
			}
			c.sets.Elems = append(c.sets.Elems, code)
		}
		c.sets.EndSet()
	}
	return c.sets.Flat
}

// endDrafts finishes what has been written in this generation, and returns it by file.
func (c *Coder) endDrafts() (spans []spool.Span, err error) {
	spans = make([]spool.Span, len(c.writers))
	for file, w := range c.writers {
		if spans[file], err = w.Finish(); err != nil {
			return nil, err
		}
		if spans[file].Rows > 0 {
			c.drafts = append(c.drafts, draft{spans[file], file, len(c.retired)})
		}
	}
	return spans, nil
}

func (c *Coder) retire() error {
	if _, err := c.endDrafts(); err != nil {
		return err
	}
	texts := c.dict.Swap(c.reader.NewDict()).Texts()
	var record []byte
	for i, text := range texts {
		record = extsort.AppendRecord(record[:0], text)
		record = binary.BigEndian.AppendUint32(record, uint32(len(c.retired)))
		record = binary.BigEndian.AppendUint32(record, uint32(i))
		if err := c.byText.Add(record); err != nil {
			return err
		}
	}
	c.retired, c.known = append(c.retired, len(texts)), 0
	budget.Collect()
	return nil
}

// Finish returns the files, in the order in which they were begun, and their texts.
func (c *Coder) Finish() (files []spool.Span, v spool.Vocabulary, err error) {
	if len(c.retired) > 0 {
		return c.unify()
	}
	v, err = spool.WriteVocabulary(c.dir, func(add func([]byte) error) error {
		for _, text := range c.dict.Load().Texts() {
			if err := add([]byte(text)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, v, err
	}
	files, err = c.endDrafts()
	return files, v, err
}

// unify is Finish for several generations.
func (c *Coder) unify() (files []spool.Span, v spool.Vocabulary, err error) {
	if err := c.retire(); err != nil {
		return nil, v, err
	}
	byGeneration := extsort.New(c.reader.ctx, c.dir, c.reader.Working/2) // of: a generation, a code there, the final code
	v, err = spool.WriteVocabulary(c.dir, func(add func([]byte) error) error {
		const placeSize = 8
		var last, translation []byte
		code := uint32(rel.FirstText - 1)
		return c.byText.Each(func(record []byte) error {
			text, place := record[:len(record)-placeSize], record[len(record)-placeSize:]
			if !bytes.Equal(text, last) {
				last = append(last[:0], text...)
				code++
				_, lengthSize := binary.Uvarint(text)
				if err := add(text[lengthSize:]); err != nil {
					return err
				}
			}
			translation = binary.BigEndian.AppendUint32(append(translation[:0], place...), code)
			return byGeneration.Add(translation)
		})
	})
	if err == nil {
		err = c.rewrite(byGeneration)
	}
	if err != nil {
		return nil, v, err
	}
	files, err = c.endDrafts()
	return files, v, err
}

// rewrite gives the drafts to their writers again, in the final codes.
func (c *Coder) rewrite(byGeneration *extsort.Sorter) error {
	var (
		generation int
		codes      []uint32 // of this generation, so far
	)
	report := c.reader.Phase("coding elements")
	advance := func() error {
		for ; generation < len(c.retired) && len(codes) == c.retired[generation]; generation++ {
			for ; len(c.drafts) > 0 && c.drafts[0].generation == generation; c.drafts = c.drafts[1:] {
				if err := c.rewriteDraft(c.drafts[0], codes); err != nil {
					return err
				}
			}
			codes = codes[:0]
			report(float64(generation+1) / float64(len(c.retired)))
		}
		return nil
	}
	return byGeneration.Each(func(record []byte) error {
		codes = append(codes, binary.BigEndian.Uint32(record[len(record)-4:]))
		return advance()
	})
}

func (c *Coder) rewriteDraft(d draft, codes []uint32) error {
	defer d.Remove(c.dir)
	return d.Scan(c.reader.ctx, c.dir, func(rows *spool.Rows) error {
		recoded := *rows
		recoded.Flat = c.recode(&rows.Flat, func(code uint32) uint32 { return codes[code-rel.FirstText] })
		return c.writers[d.file].AddAll(&recoded)
	})
}
