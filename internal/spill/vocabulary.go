package spill

import (
	"context"
	"sort"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Vocabulary is the element of each code from rel.FirstText on, in their order. Its file has
// these columns:
//
//	text  utf8
//	role  uint32  0 for a plain element, 1 for a key, and n for the nth occurrence in a multiset
type Vocabulary struct {
	Range
	Len       int64 `json:"len"`
	TextBytes int64 `json:"text_bytes"`
	HasWords  bool  `json:"has_words"` // some text is no 64-bit integer
}

var vocabularyLayout = arrow.Layout{{Name: "text", Kind: arrow.Strings}, {Name: "role", Kind: arrow.Numbers}}

// entries is a batch of a vocabulary.
type entries struct {
	ends  []uint32 // starts with a zero
	texts []byte
	roles []rel.Role
}

func (e *entries) reset() { *e = entries{append(e.ends[:0], 0), e.texts[:0], e.roles[:0]} }

func (e *entries) add(text string, role rel.Role) {
	e.texts = append(e.texts, text...)
	e.ends = append(e.ends, uint32(len(e.texts)))
	e.roles = append(e.roles, role)
}

func (e *entries) text(i int) []byte { return e.texts[e.ends[i]:e.ends[i+1]] }

func (e *entries) columns() []arrow.Column {
	return []arrow.Column{{Offsets: e.ends, Values: e.texts}, {Values: sys.Bytes(e.roles)}}
}

func (e *entries) read(source arrow.Source, h *arrow.Header) error {
	e.ends = sys.Resize(e.ends, h.Rows+1)
	e.texts = sys.Resize(e.texts, int(h.Columns[0].Values.Size))
	e.roles = sys.Resize(e.roles, h.Rows)
	return h.Read(source, e.columns())
}

// A VocabularyWriter takes elements in the order of their codes.
type VocabularyWriter struct {
	file    fileWriter
	written Vocabulary
	pending entries
}

// newVocabularyWriter starts a vocabulary.
func newVocabularyWriter(dir *Dir) *VocabularyWriter {
	w := &VocabularyWriter{file: fileWriter{dir: dir, name: "texts", layout: vocabularyLayout}}
	w.pending.reset()
	return w
}

var errTooManyTexts = fail.Limit("there are more than 2,147,483,646 distinct elements, which is the limit")

// Add adds an element, and returns its code.
func (w *VocabularyWriter) Add(text string, role rel.Role) (code uint32, err error) {
	const (
		batchBytes = 16 << 10 // a lookup reads a whole batch
		perEntry   = 8
	)
	code = rel.FirstText + uint32(w.written.Len)
	if !rel.IsText(code) {
		return 0, errTooManyTexts
	}
	w.written.Len++
	w.written.TextBytes += int64(len(text))
	w.written.HasWords = w.written.HasWords || rel.IsWord(text)
	w.pending.add(text, role)
	if len(w.pending.texts)+perEntry*len(w.pending.roles) >= batchBytes {
		err = w.flush()
	}
	return code, err
}

func (w *VocabularyWriter) flush() error {
	if len(w.pending.roles) == 0 {
		return nil
	}
	defer w.pending.reset()
	return w.file.write(len(w.pending.roles), w.pending.columns())
}

// Finish returns the vocabulary.
func (w *VocabularyWriter) Finish() (_ Vocabulary, err error) {
	if err = w.flush(); err == nil {
		w.written.Range, err = w.file.finish()
	}
	return w.written, err
}

// Weight returns about how much memory a dictionary needs for sets with so many elements.
func (v Vocabulary) Weight(elements int64) int64 {
	const perText = 104
	return min(elements, v.Len) * (perText + v.TextBytes/max(v.Len, 1))
}

// A Lookup finds the elements of codes in a vocabulary. That is fastest if they ascend.
type Lookup struct {
	dir        *Dir
	vocabulary Vocabulary
	positions  []int64  // of each batch
	firsts     []uint32 // the code with which each starts

	loaded entries
	first  uint32 // the code with which that starts
}

// NewLookup finds the vocabulary's batches.
func (v Vocabulary) NewLookup(ctx context.Context, dir *Dir) (*Lookup, error) {
	l, code := &Lookup{dir: dir, vocabulary: v}, uint32(rel.FirstText)
	return l, v.walk(ctx, dir, vocabularyLayout, func(_ *Pieces, h *arrow.Header) error {
		l.positions, l.firsts = append(l.positions, h.Metadata.At), append(l.firsts, code)
		code += uint32(h.Rows)
		return nil
	})
}

// Entry returns the element of a code. The text is valid until the next call.
func (l *Lookup) Entry(code uint32) (text []byte, role rel.Role, err error) {
	if code < l.first || int(code-l.first) >= len(l.loaded.roles) {
		if err := l.load(sort.Search(len(l.firsts), func(i int) bool { return l.firsts[i] > code }) - 1); err != nil {
			l.loaded.reset()
			return nil, 0, err
		}
	}
	i := int(code - l.first)
	return l.loaded.text(i), l.loaded.roles[i], nil
}

func (l *Lookup) load(batch int) error {
	file, err := l.dir.OpenPieces(l.vocabulary.File)
	if err != nil {
		return err
	}
	defer file.Close()
	h, err := l.vocabulary.header(file, vocabularyLayout, l.positions[batch])
	if err != nil {
		return err
	}
	l.first = l.firsts[batch]
	return l.loaded.read(file, &h)
}
