package disk

import (
	"maps"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/internal/spill"
)

// This file tells the question what no join of two blocks can see.

// survey shows the question the cells that it compares. A cluster has done that for all of its workers.
func (j *Job) survey() error {
	for _, side := range bothSides {
		if values, _ := j.Question.Columns(side); len(values) == 0 || j.isShare {
			continue
		}
		j.Question.Survey(side, j.columnsOf(side, new(spill.Rows))) // there may be no rows
		err := j.input(side).Scan(j.Space.Ctx, j.Space.Dir, func(rows *spill.Rows) error {
			j.Question.Survey(side, j.columnsOf(side, rows))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return j.Question.CheckValues()
}

// findKnown gives the question the elements of all rows, if its rank depends on those.
func (j *Job) findKnown() error {
	if !j.Question.RanksByNarrow() || j.Question.Meaning == nil {
		return nil
	}
	const shareOfMemory, perElement = 4, 200 // bytes besides its text, also in a join
	known, room := map[string]bool{}, j.Space.Working/shareOfMemory
	for _, in := range j.Stock().Inputs {
		err := j.speller.EachPart(in.Span, func(_ *spill.Rows, spelled *rel.Relation) error {
			entries := spelled.Dict().Entries()
			for _, code := range new(simd.Sorter).Set(slices.Clone(spelled.Flat().Elems)) {
				if code < rel.NullElement && entries.Role(code) == rel.Plain && !known[entries.Text(code)] {
					known[strings.Clone(entries.Text(code))] = true
					room -= perElement + int64(len(entries.Text(code)))
				}
			}
			if room < 0 {
				return fail.Limit("{Rank=narrow} holds all distinct elements, and needs a larger {Memory}")
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	j.Question.Known = slices.Sorted(maps.Keys(known))
	return nil
}
