package intake

import (
	"sync"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
)

// A Speller gives rows from working files a dictionary again. That is the whole vocabulary
// if it is small, and otherwise one of their own elements.
type Speller struct {
	reader     *Reader
	dir        *scratch.Dir
	vocabulary spool.Vocabulary
	whole      func() (*rel.Dict, error) // nil if it is too large
}

// NewSpeller returns the Speller of a vocabulary.
func (r *Reader) NewSpeller(dir *scratch.Dir, v spool.Vocabulary) *Speller {
	s := &Speller{reader: r, dir: dir, vocabulary: v}
	if v.Weight(v.Len) <= r.Working/4 {
		s.whole = sync.OnceValues(s.loadWhole)
	}
	return s
}

// OpenVocabulary opens the texts, to look codes up.
func (s *Speller) OpenVocabulary() (*spool.Speller, error) { return s.vocabulary.Open(s.dir) }

func (s *Speller) loadWhole() (*rel.Dict, error) {
	file, err := s.OpenVocabulary()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	dict := s.reader.NewDict()
	return dict, file.Fill(s.reader.ctx, dict, s.vocabulary.Len)
}

// Weight returns the memory that spelling adds to one of two relations of some size.
func (s *Speller) Weight(size spool.Size) int64 {
	if s.whole != nil {
		return s.vocabulary.Weight(s.vocabulary.Len) / 2
	}
	const copied = 4 // bytes of each element
	return s.vocabulary.Weight(size.Elements) + copied*size.Elements
}

// Spell returns two relations, which may be one, with a dictionary that they share.
func (s *Speller) Spell(a, b *rel.Relation) (_, _ *rel.Relation, err error) {
	if s.whole != nil {
		dict, err := s.whole()
		return a.WithDict(dict), b.WithDict(dict), err
	}
	file, err := s.OpenVocabulary()
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	return rel.Respell(rel.Pair{R: a.Flat(), S: b.Flat()}, s.reader.NewDict(), file.Text)
}
