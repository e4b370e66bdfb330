package disk

import (
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// A Census tells which elements the two sides of a join have, whether their rows are in memory or on disk.
// Its memory is a bit for each text, besides the samples that it returns.
type Census struct {
	texts   int // how many the dictionary has
	element func(code uint32) (element, error)
	// scan calls each with the next rows of a side, until that returns an error.
	scan func(side question.Side, each func(*rel.Flat, rel.Columns) error) error
}

type element struct {
	code uint32
	text string
	role rel.Role
}

// CensusOf returns that of two relations with one dictionary.
func CensusOf(r, s *rel.Relation) Census {
	entries := r.Dict().Entries()
	return Census{
		texts:   len(entries.Texts),
		element: func(code uint32) (element, error) { return element{code, entries.Text(code), entries.Role(code)}, nil },
		scan: func(side question.Side, each func(*rel.Flat, rel.Columns) error) error {
			rows := question.Pick(side, r, s)
			return each(rows.Flat(), rows.Columns())
		},
	}
}

// Census returns that of the job's rows.
func (j *Job) Census() Census {
	speller := j.Space.NewSpeller(j.Stock().Vocabulary)
	return Census{
		texts: int(j.Stock().Vocabulary.Len),
		element: func(code uint32) (element, error) {
			if !rel.IsText(code) {
				return element{code: code, text: strconv.Itoa(int(code))}, nil
			}
			lookup, err := speller.Lookup()
			if err != nil {
				return element{}, err
			}
			text, role, err := lookup.Entry(code)
			return element{code, string(text), role}, err
		},
		scan: func(side question.Side, each func(*rel.Flat, rel.Columns) error) error {
			return j.input(side).Scan(j.Space.Ctx, j.Space.Dir, func(rows *spill.Rows) error {
				return each(&rows.Flat, j.columnsOf(side, rows))
			})
		},
	}
}

// sampleSize is how many distinct elements a sample has at the most, besides those of its last row.
const sampleSize = 1 << 14

var errEnough = errors.New("the sample is full")

// eachRow calls each with the sets of a side, until that returns false.
func (c Census) eachRow(side question.Side, each func(set []uint32) (more bool)) error {
	err := c.scan(side, func(sets *rel.Flat, _ rel.Columns) error {
		for row := range uint32(sets.Len()) {
			if !each(rel.WithoutNulls(sets.Row(row))) {
				return errEnough
			}
		}
		return nil
	})
	return unlessEnough(err)
}

func unlessEnough(err error) error {
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// first returns a sample of the elements of a side: those of so many first rows, or fewer.
func (c Census) first(side question.Side, rows int) (sample []element, err error) {
	seen, codes := newSeenCodes(c.texts), map[uint32]bool{}
	err = c.eachRow(side, func(set []uint32) bool {
		for _, code := range set {
			if seen.add(code) {
				codes[code] = true
			}
		}
		rows--
		return rows > 0 && len(codes) < sampleSize
	})
	if err != nil {
		return nil, err
	}
	for _, code := range slices.Sorted(maps.Keys(codes)) {
		e, err := c.element(code)
		if err != nil {
			return nil, err
		}
		sample = append(sample, e)
	}
	return sample, nil
}

// firstListed returns a sample of the items in a side's column of lists.
func (c Census) firstListed(side question.Side, column string) ([]string, error) {
	items, rows := map[string]bool{}, 0
	err := c.scan(side, func(_ *rel.Flat, columns rel.Columns) error {
		lists, _ := columns.Named(column)
		for row := range lists.Len() {
			for item := range rel.Items(lists.Cell(row)) {
				if !items[string(item)] {
					items[string(item)] = true
				}
			}
			if rows++; rows == sampleSize || len(items) >= sampleSize {
				return errEnough
			}
		}
		return nil
	})
	return slices.Collect(maps.Keys(items)), unlessEnough(err)
}

// find returns the dictionary's elements and keys that pass a test, up to so many.
func (c Census) find(most int, passes func(text string) bool) (found []element, err error) {
	for i := 0; i < c.texts && len(found) < most; i++ {
		e, err := c.element(rel.FirstText + uint32(i))
		if err != nil {
			return nil, err
		}
		if e.role <= rel.Key && passes(e.text) {
			found = append(found, e)
		}
	}
	return found, nil
}

// among returns those of some elements that a side has. It stops at the row with which they are enough.
func (c Census) among(side question.Side, sought []element, enough int) (held []element, err error) {
	seen, missing := newSeenCodes(c.texts), map[uint32]element{}
	for _, e := range sought {
		missing[e.code] = e
	}
	err = c.eachRow(side, func(set []uint32) bool {
		for _, code := range set {
			if !seen.add(code) {
				continue
			}
			if e, isSought := missing[code]; isSought {
				held = append(held, e)
				delete(missing, code)
			}
		}
		return len(missing) > 0 && len(held) < enough
	})
	return held, err
}

// seenCodes spares a scan most of its lookups in a map. It knows all texts that it has seen, and the recent numbers.
type seenCodes struct {
	texts   []uint64
	numbers *[1 << 14]uint32 // each plus one, at the place of its low bits
}

func newSeenCodes(texts int) seenCodes {
	return seenCodes{make([]uint64, texts/64+1), new([1 << 14]uint32)}
}

// add reports whether a code may be new.
func (s seenCodes) add(code uint32) bool {
	if code < rel.FirstText {
		place := &s.numbers[code%uint32(len(s.numbers))]
		isNew := *place != code+1
		*place = code + 1
		return isNew
	}
	word, bit := &s.texts[(code-rel.FirstText)/64], uint64(1)<<(code%64)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	return true
}

// textsOf returns those of the elements that have a role, sorted.
func textsOf(elements []element, role rel.Role) (texts []string) {
	for _, e := range elements {
		if e.role == role {
			texts = append(texts, e.text)
		}
	}
	slices.SortFunc(texts, rel.CompareTexts)
	return slices.Compact(texts)
}
