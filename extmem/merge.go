package extmem

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/scjoin/scjoin/internal/join/equal"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/spool"
)

// No partitioning parts equal sets, so many of them would make the number of steps quadratic.
// Where they are common and the question allows it, the first of each within a block stands
// for the others, its copies. For a question about rows, the merging records two things:
//
//	a first row and a count, as a step does, for its pairs with its own copies
//	a first row, isCopy and a copy of it, which sorts after that row's counts
const isCopy = math.MaxUint32

// mergeEqualRows returns the rows of each side that are left to join, and what it has found.
func (j *job) mergeEqualRows() (sides [2]spool.Span, found step, err error) {
	out := &results{dir: j.dir}
	inputs := j.journal.spooled.Inputs
	for side, in := range inputs {
		sides[side] = in.Span
		if j.needs() >= eachRow || j.Join.Limit > 0 || err != nil {
			continue
		}
		var isWorthIt bool
		isWorthIt, err = j.hasManyCopies(in.Span)
		if isWorthIt && err == nil {
			sides[side], err = j.mergeSide(side, out)
		}
	}
	sides[sideS] = sides[len(inputs)-1]
	file, finishErr := out.finish()
	return sides, step{out.pairs, file}, cmp.Or(err, finishErr)
}

// hasManyCopies reports whether at least half of a sample would be merged away.
func (j *job) hasManyCopies(all spool.Span) (bool, error) {
	const mostSample = 2 << 20 // bytes
	var sample rel.Flat
	err := all.Sample(j.ctx, j.dir, min(j.Working/8, mostSample), func(rows *spool.Rows) error {
		sample.Extend(&rows.Flat)
		return nil
	})
	return sample.Len() > 0 && 2*len(equal.Firsts(&sample, j.Threads)) <= sample.Len(), err
}

func (j *job) mergeSide(side int, out *results) (spool.Span, error) {
	spans, err := j.cut(side, j.input(side).Span)
	if err != nil {
		return spool.Span{}, err
	}
	q, isAboutRows := j.question.(*rowsQuestion)
	m := merger{
		out:         out,
		listsCopies: isAboutRows && (q.ownSide() == side || len(j.reader.Sources) == 1),
		pairsCopies: j.Join.Self && !j.Join.Proper && (!isAboutRows || !q.isExtremal()),
	}
	w := j.reader.NewWriter(j.dir, "merged", false)
	var rows spool.Rows
	for i, span := range spans {
		if err := span.Load(j.ctx, j.dir, &rows, j.Threads); err != nil {
			return spool.Span{}, err
		}
		merged := rows
		merged.Copies = m.copiesIn(&rows, j.Threads)
		for row, copies := range merged.Copies {
			if copies == 0 {
				continue
			}
			if err := w.Add(&merged, row); err != nil {
				return spool.Span{}, err
			}
		}
		j.reader.Phase("merging equal sets")(float64(i+1) / float64(len(spans)))
	}
	out.write(m.records) // finish reports a failure
	return w.Finish()
}

// A merger finds the copies in the blocks of one side.
type merger struct {
	out         *results
	listsCopies bool // they have results of their own
	pairsCopies bool // they pair with each other, which the steps leave out with a row's pair with itself
	records     []byte
}

// copiesIn returns for how many rows each stands.
func (m *merger) copiesIn(rows *spool.Rows, threads int) []uint32 {
	copies, classes := make([]uint32, rows.Len()), equal.Merge(&rows.Flat, threads)
	for class := range uint32(classes.Len()) {
		members := classes.Rows(class)
		if set := classes.Set(class); len(rel.WithoutNulls(set)) < len(set) { // it equals no other
			for _, row := range members {
				copies[row] = 1
			}
			continue
		}
		first, others := rows.Numbers[members[0]], uint32(len(members)-1)
		copies[members[0]] = others + 1
		if m.pairsCopies {
			m.out.pairs += int64(others+1) * int64(others)
		}
		if !m.listsCopies || others == 0 {
			continue
		}
		if m.pairsCopies {
			m.record(first, others)
		}
		for _, row := range members[1:] {
			m.record(first, isCopy, rows.Numbers[row])
		}
	}
	return copies
}

func (m *merger) record(numbers ...uint32) {
	m.records = m.out.add(m.records, appendNumbers(make([]byte, 0, 12), numbers...))
}

// spread gives each copy the count of its first row, and returns all counts as one step.
func (q *rowsQuestion) spread(j *job, steps []step) ([]step, error) {
	var (
		out        = &results{dir: j.dir}
		buf        []byte
		row, total uint32
	)
	err := j.eachResult(steps, true, func(record []byte) error {
		if first := binary.BigEndian.Uint32(record); first != row {
			row, total = first, 0
		}
		if count := binary.BigEndian.Uint32(record[4:]); count != isCopy {
			total += count
			buf = out.add(buf, record)
			return nil
		}
		if q.isExtremal() { // its first row beats it
			total = 1
		}
		buf = out.add(buf, appendNumbers(make([]byte, 0, 8), binary.BigEndian.Uint32(record[8:]), total))
		return nil
	})
	out.write(buf) // finish reports a failure
	file, finishErr := out.finish()
	return []step{{Results: file}}, cmp.Or(err, finishErr)
}
