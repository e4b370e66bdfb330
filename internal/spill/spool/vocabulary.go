package spool

import (
	"context"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A Vocabulary is the text of each code from rel.FirstText on, in two files. In one, each
// text is followed by its CRC-32C, which starts from the code. The other has the position of
// each text, and of the end, in 8 bytes. All numbers are little-endian.
type Vocabulary struct {
	Texts    scratch.File `json:"texts"`
	Index    scratch.File `json:"index"`
	Len      int64        `json:"len"`
	HasWords bool         `json:"has_words"` // some text is no 64-bit integer
}

const sumSize, positionSize = 4, 8

var errTooManyTexts = fail.Limit("there are more than 2,147,483,646 distinct elements, which is the limit")

// WriteVocabulary stores the texts that produce adds, in the order of their codes.
func WriteVocabulary(dir *scratch.Dir, produce func(add func(text []byte) error) error) (v Vocabulary, err error) {
	const bufferSize = 64 << 10
	texts, err := dir.Create("texts-*"+Extension, bufferSize)
	if err != nil {
		return v, err
	}
	defer texts.Abandon()
	index, err := dir.Create("index-*"+Extension, bufferSize)
	if err != nil {
		return v, err
	}
	defer index.Abandon()
	var position uint64
	mark := func() error {
		_, err := index.Write(binary.LittleEndian.AppendUint64(index.AvailableBuffer(), position))
		return err
	}
	err = produce(func(text []byte) error {
		code := rel.FirstText + uint32(v.Len)
		if !rel.IsText(code) {
			return errTooManyTexts
		}
		if err := mark(); err != nil {
			return err
		}
		v.Len++
		v.HasWords = v.HasWords || table.IsWord(string(text))
		position += uint64(len(text) + sumSize)
		_, err := texts.Write(binary.LittleEndian.AppendUint32(append(texts.AvailableBuffer(), text...), scratch.Continue(code, text)))
		return err
	})
	if err != nil {
		return v, err
	}
	if err := mark(); err != nil {
		return v, err
	}
	if v.Texts, err = texts.Finish(); err != nil {
		return v, err
	}
	v.Index, err = index.Finish()
	return v, err
}

// Weight returns about how much memory a dictionary needs for sets with so many elements.
func (v Vocabulary) Weight(elements int64) int64 {
	const perText = 100
	return min(elements, v.Len) * (perText + v.Texts.Size/max(v.Len, 1))
}

// A Speller looks codes up in a vocabulary. That is fastest if they ascend.
type Speller struct {
	texts, index window
}

// Open opens a vocabulary.
func (v Vocabulary) Open(dir *scratch.Dir) (*Speller, error) {
	texts, err := dir.OpenPieces(v.Texts.Name)
	if err != nil {
		return nil, err
	}
	index, err := dir.OpenPieces(v.Index.Name)
	if err != nil {
		texts.Close()
		return nil, err
	}
	return &Speller{window{file: texts, size: v.Texts.Size}, window{file: index, size: v.Index.Size}}, nil
}

// Close closes the files.
func (s *Speller) Close() {
	s.texts.file.Close()
	s.index.file.Close()
}

// Text returns the text of a code. It is valid until the next call.
func (s *Speller) Text(code uint32) ([]byte, error) {
	at := int64(code-rel.FirstText) * positionSize
	positions, err := s.index.read(at, at+2*positionSize)
	if err != nil {
		return nil, err
	}
	from, to := int64(binary.LittleEndian.Uint64(positions)), int64(binary.LittleEndian.Uint64(positions[positionSize:]))
	if from < 0 || to < from || to-from < sumSize {
		return nil, s.index.file.Damaged()
	}
	record, err := s.texts.read(from, to)
	if err != nil {
		return nil, err
	}
	text := record[:len(record)-sumSize]
	if scratch.Continue(code, text) != binary.LittleEndian.Uint32(record[len(text):]) {
		return nil, s.texts.file.Damaged()
	}
	return text, nil
}

// Fill gives an empty dictionary the first n texts, with their codes.
func (s *Speller) Fill(ctx context.Context, dict *rel.Dict, n int64) error {
	for i := range uint32(n) {
		text, err := s.Text(rel.FirstText + i)
		if err != nil {
			return err
		}
		dict.CodeNormal(text)
	}
	return ctx.Err()
}

// A window is the part of a file that was last read.
type window struct {
	file     *scratch.Pieces
	size, at int64
	data     []byte
}

func (w *window) read(from, to int64) ([]byte, error) {
	const leastRead = 2 << 10 // costs little more than the call itself
	if to > w.size {
		return nil, w.file.Damaged()
	}
	if from < w.at || to > w.at+int64(len(w.data)) {
		w.at, w.data = from, mem.Resize(w.data, int(min(max(to, from+leastRead), w.size)-from))
		if err := w.file.Fill(w.data, from); err != nil {
			w.data = nil
			return nil, err
		}
	}
	return w.data[from-w.at : to-w.at], nil
}
