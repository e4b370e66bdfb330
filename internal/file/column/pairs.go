package column

import (
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// A PairEncoder gathers one thread's pairs of rows as two Coded columns. A row's ID
// enters a batch's dictionary once, however many of its pairs the batch has.
type PairEncoder struct {
	gatherer
	sides [2]pairSide
}

type pairSide struct {
	ids        *rel.IDs
	dictionary Vector
	rows       []uint32 // in the dictionary
	places     []uint32 // by row: its index in the dictionary plus one, or zero
}

// NewPairEncoder returns an encoder for a Writer of two columns, whose Output takes Coded
// vectors. The IDs of each side are distinct.
func (w *Writer) NewPairEncoder(left, right *rel.IDs) *PairEncoder {
	e := &PairEncoder{gatherer: gatherer{w: w, vectors: make([]Vector, 2)}}
	for i, ids := range []*rel.IDs{left, right} {
		e.sides[i] = pairSide{ids: ids, places: sys.Make[uint32](ids.Len())}
	}
	e.reset()
	return e
}

func (e *PairEncoder) reset() {
	for i := range e.sides {
		side := &e.sides[i]
		for _, row := range side.rows {
			side.places[row] = 0
		}
		side.rows = side.rows[:0]
		side.dictionary.Reset(formOf(e.w.columns[i].Kind))
		e.vectors[i].Reset(Coded)
		e.vectors[i].Dictionary = &side.dictionary
	}
}

func (s *pairSide) enter(row uint32) {
	if s.dictionary.Form == Texts {
		s.dictionary.AddText(s.ids.Text(nil, int(row)))
	} else {
		s.dictionary.AddInt(s.ids.Int(int(row)))
	}
	s.rows = append(s.rows, row)
	s.places[row] = uint32(len(s.rows))
}

// pairStep is how many pairs are added between two looks at the batch's size.
const pairStep = 1024

// Product adds a record for each pair of a row in left and a row in right.
func (e *PairEncoder) Product(left, right []uint32) error {
	// The inner loop runs over the longer list, and the other column has runs.
	lists, inner := [2][]uint32{left, right}, 1
	if len(left) > len(right) {
		inner = 0
	}
	for _, fixed := range lists[1-inner] {
		for rows := range slices.Chunk(lists[inner], pairStep) {
			e.addRun(1-inner, fixed, len(rows))
			e.addRows(inner, rows)
			const indexBytes = 2 * 4
			e.size = indexBytes*e.vectors[0].Len + len(e.sides[0].dictionary.Data) + len(e.sides[1].dictionary.Data)
			if e.size < e.w.batchSize {
				continue
			}
			if err := e.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *PairEncoder) addRun(column int, row uint32, n int) {
	side := &e.sides[column]
	if side.places[row] == 0 {
		side.enter(row)
	}
	index, indexes := side.places[row]-1, e.vectors[column].GrowSmall(n)
	for i := range indexes {
		indexes[i] = index
	}
}

func (e *PairEncoder) addRows(column int, rows []uint32) {
	side := &e.sides[column]
	indexes := e.vectors[column].GrowSmall(len(rows))
	for i, row := range rows {
		if side.places[row] == 0 {
			side.enter(row)
		}
		indexes[i] = side.places[row] - 1
	}
}

// Flush writes the pairs gathered so far.
func (e *PairEncoder) Flush() error {
	defer e.reset()
	return e.write()
}
