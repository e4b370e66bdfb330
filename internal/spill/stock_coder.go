package spill

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Coder writes files of rows in which each element has one code.
//
// That is the work of one dictionary, if it fits in memory. Otherwise it is retired to a lexicon
// whenever it is full, and in the end the rows are written again with the codes that all share.
type Coder struct {
	space    Space
	dict     atomic.Pointer[rel.Dict]
	known    int // the dictionary's texts after the last part
	isPinned bool
	writers  map[int]*RowWriter
	retired  *Lexicon
	drafts   []draft
}

// A draft is some of a file's rows, in the codes of one generation.
type draft struct {
	Span
	file, generation int
}

// sortShare is the part of the memory that sorts retired texts, and that is left for rows.
const sortShare = 8

// NewCoder returns a Coder whose first dictionary is the one given.
func (s Space) NewCoder(dict *rel.Dict) *Coder {
	c := &Coder{space: s, writers: map[int]*RowWriter{}, retired: NewLexicon(s.Ctx, s.Dir, s.Working/sortShare)}
	c.dict.Store(dict)
	c.known = len(dict.Texts())
	return c
}

// Dict returns the dictionary that the next rows must have. Any goroutine may ask.
func (c *Coder) Dict() *rel.Dict { return c.dict.Load() }

// Begin starts a file, under a number of the caller's.
func (c *Coder) Begin(file int, columns Columns) {
	c.writers[file] = c.space.NewWriter("input", columns, 1)
}

// Add adds rows to a file.
func (c *Coder) Add(file int, rows *Rows) error {
	if err := c.writers[file].AddAll(rows); err != nil || c.isPinned {
		return err
	}
	// The parts that are under way may bring as many new texts as this one did.
	known := len(c.Dict().Texts())
	more := c.space.Threads * (known - c.known)
	c.known = known
	if known > 0 && c.Dict().Size(more) > c.space.Working-2*c.space.Working/sortShare {
		return c.retire()
	}
	return nil
}

// Pin keeps the dictionary from being retired, until it is called with false. That is for rows which
// have been coded already, and would have to be coded again.
func (c *Coder) Pin(isPinned bool) { c.isPinned = isPinned }

// endDrafts finishes what has been written in this generation, and returns it by file.
func (c *Coder) endDrafts() (map[int]Span, error) {
	spans := map[int]Span{}
	for _, file := range slices.Sorted(maps.Keys(c.writers)) {
		span, err := c.writers[file].Finish()
		if err != nil {
			return nil, err
		}
		spans[file] = span
		if span.Rows > 0 {
			c.drafts = append(c.drafts, draft{span, file, c.retired.Generations()})
		}
	}
	return spans, nil
}

func (c *Coder) retire() error {
	if _, err := c.endDrafts(); err != nil {
		return err
	}
	entries := c.dict.Swap(c.space.NewDict()).Entries()
	c.known = 0
	defer sys.CollectGarbage()
	return c.retired.Retire(len(entries.Texts), func(dst []byte, i int) []byte {
		return appendKey(dst, entries.Texts[i], entries.Role(rel.FirstText+uint32(i)))
	})
}

// Finish returns the files by their numbers, and their texts.
func (c *Coder) Finish() (files map[int]Span, v Vocabulary, err error) {
	w := newVocabularyWriter(c.space.Dir)
	if c.retired.Generations() > 0 {
		err = c.unify(w)
	} else {
		entries := c.Dict().Entries()
		for i := 0; i < len(entries.Texts) && err == nil; i++ {
			_, err = w.Add(entries.Texts[i], entries.Role(rel.FirstText+uint32(i)))
		}
	}
	if err == nil {
		v, err = w.Finish()
	}
	if err == nil {
		files, err = c.endDrafts()
	}
	c.dict.Store(nil)
	return files, v, err
}

// unify gives the drafts of all generations to their writers again, in the final codes.
func (c *Coder) unify(w *VocabularyWriter) error {
	if err := c.retire(); err != nil {
		return err
	}
	if err := c.retired.Number(c.space.Working/2, func(key []byte) (uint32, error) { return w.Add(parseKey(key)) }); err != nil {
		return err
	}
	report := c.space.Phase("coding elements")
	return c.retired.Tables(func(generation int, codes []uint32) error {
		for ; len(c.drafts) > 0 && c.drafts[0].generation == generation; c.drafts = c.drafts[1:] {
			if err := c.rewrite(c.drafts[0], codes); err != nil {
				return err
			}
		}
		report(float64(generation+1) / float64(c.retired.Generations()))
		return nil
	})
}

func (c *Coder) rewrite(d draft, codes []uint32) error {
	defer d.Remove(c.space.Dir)
	return d.Scan(c.space.Ctx, c.space.Dir, func(rows *Rows) error {
		for i, code := range rows.Elems {
			if rel.IsText(code) {
				rows.Elems[i] = codes[code-rel.FirstText]
			}
		}
		rows.SortRows()
		return c.writers[d.file].AddAll(rows)
	})
}

// appendKey appends an element's key in the lexicon: a tag, the role unless it is plain, and the
// text. So keys and repeats come after the elements that they stem from, as in a dictionary.
func appendKey(dst []byte, text string, role rel.Role) []byte {
	if role == rel.Plain {
		return append(append(dst, plainTag), text...)
	}
	return append(binary.BigEndian.AppendUint32(append(dst, roleTag), uint32(role)), text...)
}

const plainTag, roleTag, roleSize = 'p', 'r', 4

func parseKey(key []byte) (text string, role rel.Role) {
	if key[0] == plainTag {
		return string(key[1:]), rel.Plain
	}
	return string(key[1+roleSize:]), rel.Role(binary.BigEndian.Uint32(key[1:]))
}
