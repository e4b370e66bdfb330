package extmem

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A rowsQuestion has an answer for each row of one side. Each step records a count
// for the rows that have one, as the row and the count in 4 bytes each, big-endian.
// In the end those are sorted, added up, and laid beside the side's rows.
//
// For maximal and minimal rows, what counts is being beaten by another row.
type rowsQuestion struct {
	mode   mode
	side   scjoin.Side
	counts func(*setio.Table, []int64) error // for countBy
	rows   func(*setio.Table, []int) error   // for the others
}

type mode string

const (
	countBy   mode = "count-by"
	matched   mode = "matched"
	unmatched mode = "unmatched"
	maximal   mode = "maximal"
	minimal   mode = "minimal"
)

func (q *rowsQuestion) isExtremal() bool { return q.mode == maximal || q.mode == minimal }

// name has package scjoin check the question, on empty relations.
func (q *rowsQuestion) name(j *job) (string, error) {
	if q.counts == nil && q.rows == nil {
		return "", errNoCallback
	}
	empty, opts := new(sets.Relation), j.Join
	opts.Stats = nil
	_, _, err := q.answer(j.ctx, empty, empty, opts)
	return fmt.Sprint(q.mode, " ", q.side), err
}

func (q *rowsQuestion) answer(ctx context.Context, r, s *sets.Relation, opts scjoin.Options) (counts []int64, rows []int, err error) {
	switch q.mode {
	case countBy:
		counts, err = scjoin.CountBy(ctx, r, s, q.side, opts)
	case matched:
		rows, err = scjoin.Matched(ctx, r, s, q.side, opts)
	case unmatched:
		rows, err = scjoin.Unmatched(ctx, r, s, q.side, opts)
	case maximal:
		rows, err = scjoin.Maximal(ctx, r, opts)
	case minimal:
		rows, err = scjoin.Minimal(ctx, r, opts)
	}
	return counts, rows, err
}

func (q *rowsQuestion) inMemory(j *job, r, s *setio.Table, opts scjoin.Options) error {
	counts, rows, err := q.answer(j.ctx, r.Relation(), s.Relation(), opts)
	if q.side == scjoin.S {
		r = s
	}
	switch {
	case err != nil:
		return err
	case q.mode == countBy:
		return q.counts(r, counts)
	}
	return q.rows(r, rows)
}

func (q *rowsQuestion) joinBlocks(j *job, r, s *block, out *results) error {
	own, other := r, s
	if q.side == scjoin.S {
		own, other = s, r
	}
	var tallies [][]uint32 // one for each thread
	err := j.pairsOf(r, s, j.Join.Self && !q.isExtremal(), out, func() sets.Sink {
		tally := make([]uint32, len(own.Numbers))
		tallies = append(tallies, tally)
		return func(b sets.Block) bool {
			if q.side == scjoin.S {
				b.R, b.S = b.S, b.R
			}
			if q.isExtremal() {
				q.markBeaten(tally, own, other, b.R, b.S)
				return true
			}
			for _, row := range b.R {
				tally[row] += uint32(len(b.S))
			}
			return true
		}
	})
	var buf []byte
	for row, number := range own.Numbers {
		var count uint32
		for _, tally := range tallies {
			count += tally[row]
		}
		if count > 0 {
			buf = out.add(buf, binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(number)<<32|uint64(count)))
		}
	}
	out.write(buf) // finish reports a failure
	return err
}

// markBeaten marks the rows of one block that a rival beats. All these pairs are
// containments, so a rival beats a row if its size differs, or if it comes first.
func (q *rowsQuestion) markBeaten(marks []uint32, own, other *block, rows, rivals []uint32) {
	ownSets, otherSets := (*rel.Relation)(own.Relation()).Flat(), (*rel.Relation)(other.Relation()).Flat()
	smallest, largest := math.MaxInt, 0
	for _, rival := range rivals {
		smallest, largest = min(smallest, otherSets.Size(rival)), max(largest, otherSets.Size(rival))
	}
	for _, row := range rows {
		if size := ownSets.Size(row); smallest != size || largest != size || other.Numbers[rivals[0]] < own.Numbers[row] {
			marks[row] = 1
		}
	}
}

func (q *rowsQuestion) recordOf(pair []byte) []byte {
	row := pair[:4:4]
	if q.side == scjoin.S {
		row = pair[4:8:8]
	}
	return binary.BigEndian.AppendUint32(row, 1)
}

func (q *rowsQuestion) conclude(j *job, steps []step) error {
	var sortErr error
	next, stop := iter.Pull(func(yield func(uint64) bool) {
		sortErr = j.eachResult(steps, true, func(record []byte) error {
			if !yield(binary.BigEndian.Uint64(record)) {
				return errEnough
			}
			return nil
		})
	})
	defer stop()
	in := j.inputs[sideR]
	if q.side == scjoin.S {
		in = j.inputs[sideS]
	}
	var b rowfile.Block
	record, more := next()
	deliver := func(rows *rowfile.Rows) error {
		counts := make([]int64, rows.Len())
		for i, number := range rows.Numbers {
			for ; more && int64(record>>32) == number; record, more = next() {
				counts[i] += int64(uint32(record))
			}
		}
		if err := errors.Join(sortErr, j.ctx.Err()); err != nil {
			return err
		}
		b.Start((*rel.Dict)(j.newDict()), rows.Len(), 0)
		b.Add(rows)
		return q.deliver((*setio.Table)(b.Table(in.TextIDs)), counts)
	}
	if len(in.Files) == 0 {
		return deliver(new(rowfile.Rows))
	}
	for _, file := range in.Files {
		if err := file.Scan(j.dir, deliver); err != nil {
			return err
		}
	}
	return sortErr
}

func (q *rowsQuestion) deliver(part *setio.Table, counts []int64) error {
	if q.mode == countBy {
		return q.counts(part, counts)
	}
	var rows []int
	for row, n := range counts {
		if (n > 0) == (q.mode == matched) {
			rows = append(rows, row)
		}
	}
	return q.rows(part, rows)
}
