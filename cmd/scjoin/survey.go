package main

import (
	"context"

	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join/pivot"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

// This file finds the shape of a set file of any size.

// few is how many of the first rows, and of the commonest elements, a shape has.
const few = 5

// A shape is the figures of a file.
type shape struct {
	Rows, NullSets, DistinctSets int64
	Sizes                        bench.Histogram // of the sets that are not NULL
	Frequencies                  bench.Histogram // of the elements: in how many rows each is
	Commonest                    []commonElement
	First                        []shownRow
	Plan                         string // of the tuned join, for the rows that are in memory at once
}

// A commonElement is a text, and the number of rows that hold it.
type commonElement struct {
	Text string
	Rows int64
}

// A shownRow is a set with its ID.
type shownRow struct {
	ID       string
	Elements []string
	IsNull   bool
}

// surveyOf returns the shape of a file.
func surveyOf(ctx context.Context, file *disk.LoadedFile) (*shape, error) {
	s := &shape{Sizes: bench.Histogram{}, Frequencies: bench.Histogram{}}
	if file.Table == nil {
		return s, s.onDisk(ctx, file)
	}
	relation := file.Table.Relation()
	s.addSizes(relation.Flat())
	s.DistinctSets = int64(len(engine.Firsts(relation.Flat(), file.Space.Threads))) - s.NullSets
	for i, f := range rel.Frequencies(relation) {
		s.Frequencies[int64(f.Rows)]++
		if i < few {
			s.Commonest = append(s.Commonest, commonElement{relation.Dict().Texts().Text(f.Code), int64(f.Rows)})
		}
	}
	return s, s.addStart(ctx, file.Table)
}

func (s *shape) addSizes(flat *rel.Flat) {
	s.Rows += int64(flat.Len())
	for row := range uint32(flat.Len()) {
		if set := flat.Row(row); rel.IsNull(set) {
			s.NullSets++
		} else {
			s.Sizes[int64(len(rel.WithoutNulls(set)))]++
		}
	}
}

// addStart takes the first rows from a part, and the plan if it is the first.
func (s *shape) addStart(ctx context.Context, part *setio.Table) (err error) {
	r := part.Relation()
	for row := 0; row < r.Len() && len(s.First) < few; row++ {
		s.First = append(s.First, shownRow{part.ID(row), r.Elements(row), r.IsNull(row)})
	}
	if s.Plan == "" {
		s.Plan, err = pivot.Explain(ctx, r, r)
	}
	return err
}
