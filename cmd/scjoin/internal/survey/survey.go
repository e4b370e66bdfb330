// Package survey finds the shape of a set file of any size.
package survey

import (
	"context"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/intake"
	"github.com/scjoin/scjoin/pivot"
	"github.com/scjoin/scjoin/setio"
)

// Few is how many of the first rows, and of the commonest elements, a shape has.
const Few = 5

// A Shape is the figures of a file.
type Shape struct {
	Rows, NullSets, DistinctSets int64
	Sizes                        Histogram // of the sets that are not NULL
	Frequencies                  Histogram // of the elements: in how many rows each is
	Commonest                    []Element
	First                        []Row
	Plan                         string // of the tuned join, for the rows that are in memory at once
}

// An Element is a text, and the number of rows that hold it.
type Element struct {
	Text string
	Rows int64
}

// A Row is a set with its ID.
type Row struct {
	ID       string
	Elements []string
	IsNull   bool
}

// A Histogram says how often each value occurs.
type Histogram map[int64]int64

// Values returns those that occur, in order.
func (h Histogram) Values() []int64 { return slices.Sorted(maps.Keys(h)) }

// Totals returns the number of occurrences, and the sum of their values.
func (h Histogram) Totals() (count, sum int64) {
	for value, times := range h {
		count += times
		sum += value * times
	}
	return count, sum
}

// Median returns the middle value, or the higher of two.
func (h Histogram) Median() int64 {
	count, _ := h.Totals()
	var seen int64
	for _, value := range h.Values() {
		seen += h[value]
		if seen > count/2 {
			return value
		}
	}
	return 0
}

// Of returns the shape of a file.
func Of(ctx context.Context, file *intake.File) (*Shape, error) {
	s := &Shape{Sizes: Histogram{}, Frequencies: Histogram{}}
	if file.Table == nil {
		return s, s.onDisk(ctx, file)
	}
	relation := (*rel.Relation)(file.Table.Relation())
	s.addSizes(relation.Flat())
	s.DistinctSets = int64(len(equal.Firsts(relation.Flat(), file.Space.Threads))) - s.NullSets
	for i, f := range rel.Frequencies(relation) {
		s.Frequencies[int64(f.Rows)]++
		if i < Few {
			s.Commonest = append(s.Commonest, Element{relation.Dict().Texts().Text(f.Code), int64(f.Rows)})
		}
	}
	return s, s.addStart(ctx, file.Table)
}

func (s *Shape) addSizes(flat *rel.Flat) {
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
func (s *Shape) addStart(ctx context.Context, part *setio.Table) (err error) {
	r := part.Relation()
	for row := 0; row < r.Len() && len(s.First) < Few; row++ {
		s.First = append(s.First, Row{part.ID(row), r.Elements(row), r.IsNull(row)})
	}
	if s.Plan == "" {
		s.Plan, err = pivot.Explain(ctx, r, r)
	}
	return err
}
