package spill

import (
	"sync"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Speller gives rows from working files a dictionary again. That is the whole vocabulary
// if it is small, and otherwise one of their own elements.
type Speller struct {
	space      Space
	vocabulary Vocabulary

	// Lookup returns the way to the element of a single code.
	Lookup func() (*Lookup, error)
	whole  func() (*rel.Dict, error) // nil if it is too large
}

// NewSpeller returns the Speller of a vocabulary.
func (s Space) NewSpeller(v Vocabulary) *Speller {
	speller := &Speller{space: s, vocabulary: v}
	speller.Lookup = sync.OnceValues(func() (*Lookup, error) { return v.NewLookup(s.Ctx, s.Dir) })
	if v.Weight(v.Len) <= s.Working/4 {
		speller.whole = sync.OnceValues(speller.loadWhole)
	}
	return speller
}

// code returns the code that an element of the vocabulary has in a dictionary.
func (s *Speller) code(dict *rel.Dict, inVocabulary uint32) (uint32, error) {
	lookup, err := s.Lookup()
	if err != nil {
		return 0, err
	}
	text, role, err := lookup.Entry(inVocabulary)
	if err != nil {
		return 0, err
	}
	return dict.CodeEntry(string(text), role), nil
}

func (s *Speller) loadWhole() (*rel.Dict, error) {
	dict := s.space.NewDict()
	for i := range uint32(s.vocabulary.Len) {
		if _, err := s.code(dict, rel.FirstText+i); err != nil {
			return nil, err
		}
	}
	return dict, s.space.Ctx.Err()
}

// Weight returns the memory that spelling adds to one of two relations of some size.
func (s *Speller) Weight(size Size) int64 {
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
	dict := s.space.NewDict()
	pair, err := rel.Recode(rel.Pair{R: a.Flat(), S: b.Flat()}, func(code uint32) (uint32, error) { return s.code(dict, code) })
	if err != nil {
		return nil, nil, err
	}
	return rel.New(*pair.R, dict), rel.New(*pair.S, dict), nil
}

// EachPart calls each, at least once, with as many rows as fit in memory, and their sets with a
// dictionary. It stops if that fails.
func (s *Speller) EachPart(all Span, each func(rows *Rows, spelled *rel.Relation) error) error {
	space := s.space
	weigh := func(size Size) int64 { return space.Weights.Of(size) + s.Weight(size) }
	spans, err := all.Cut(space.Ctx, space.Dir, weigh, space.Working/2)
	if err != nil {
		return err
	}
	if len(spans) == 0 {
		spans = []Span{{}}
	}
	var rows Rows
	for _, span := range spans {
		if err := span.Load(space.Ctx, space.Dir, &rows, space.Threads); err != nil {
			return err
		}
		coded := rows.Relation()
		spelled, _, err := s.Spell(coded, coded)
		if err != nil {
			return err
		}
		if err := each(&rows, spelled); err != nil {
			return err
		}
		sys.CollectGarbage()
	}
	return nil
}
