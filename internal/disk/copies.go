package disk

import (
	"cmp"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// No partitioning parts equal sets, so many of them would make the number of steps quadratic.
// Where they are common and the reducer allows it, the first of each within a block stands
// for the others, its copies.

// mergeEqualRows returns the rows of each side that are left to join, and the partial result among the copies.
func (j *Job) mergeEqualRows() (sides [2]spill.Span, found step, err error) {
	out := &resultFile{dir: j.Space.Dir}
	inputs := j.Stock().Inputs
	for i, in := range inputs {
		sides[i] = in.Span
		if j.reducer.Needs().EachRow || j.isShare || j.Question.HasConditions() || j.Question.LeastShared() > 0 || err != nil {
			continue
		}
		var isWorthIt bool
		if isWorthIt, err = j.hasManyCopies(in.Span); isWorthIt && err == nil {
			m := merger{Job: j, isOwn: len(inputs) == 1 || bothSides[i] == j.Question.Side, put: out.newPut()}
			sides[i], err = m.merge(bothSides[i])
			found.Pairs += m.pairs
		}
	}
	sides[1] = sides[len(inputs)-1]
	file, finishErr := out.finish()
	found.Results = file
	return sides, found, cmp.Or(err, finishErr)
}

// hasManyCopies reports whether at least half of a sample would be merged away.
func (j *Job) hasManyCopies(all spill.Span) (bool, error) {
	const shareOfMemory, mostSample = 8, 2 << 20 // bytes
	var sample rel.Flat
	err := all.Sample(j.Space.Ctx, j.Space.Dir, min(j.Space.Working/shareOfMemory, mostSample), func(rows *spill.Rows) error {
		sample.Extend(&rows.Flat)
		return nil
	})
	return sample.Len() > 0 && 2*len(engine.Firsts(&sample, j.Space.Threads)) <= sample.Len(), err
}

// A merger finds the copies in the blocks of one side.
type merger struct {
	*Job
	isOwn bool // the result is about these rows
	put   join.Put
	pairs int64
}

func (m *merger) merge(side question.Side) (spill.Span, error) {
	spans, err := m.cut(side, m.input(side).Span)
	if err != nil {
		return spill.Span{}, err
	}
	var rows spill.Rows
	w, report := m.Space.NewWriter("merged", spill.Columns{Merged: true}, 1), m.Space.Phase("merging equal sets")
	for i, span := range spans {
		if err := m.load(span, &rows); err != nil {
			return spill.Span{}, err
		}
		merged := rows
		merged.Copies = m.copiesIn(&rows)
		for row, copies := range merged.Copies {
			if copies == 0 {
				continue
			}
			if err := w.Add(&merged, row); err != nil {
				return spill.Span{}, err
			}
		}
		report(float64(i+1) / float64(len(spans)))
	}
	return w.Finish()
}

// copiesIn returns for how many rows each stands.
func (m *merger) copiesIn(rows *spill.Rows) []uint32 {
	var numbers []uint32
	copies, classes := make([]uint32, rows.Len()), engine.MergeEqual(&rows.Flat, m.Space.Threads)
	for class := range uint32(classes.Len()) {
		members, set := classes.Rows(class), classes.Set(class)
		if equalsNoOther := len(members) == 1 || len(rel.WithoutNulls(set)) < len(set); equalsNoOther {
			for _, row := range members {
				copies[row] = 1
			}
			continue
		}
		copies[members[0]], numbers = uint32(len(members)), numbers[:0]
		for _, row := range members {
			numbers = append(numbers, rows.Numbers[row])
		}
		m.pairs += m.reducer.AddCopies(numbers, m.isOwn, m.put)
	}
	return copies
}
