package extmem

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/spill/spool"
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
			others := uint32(blocks.Count(b.S, other.Copies))
			for _, row := range b.R {
				tally[row] += others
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
			buf = out.add(buf, appendNumbers(make([]byte, 0, 8), number, count))
		}
	}
	out.write(buf) // finish reports a failure
	return err
}

// markBeaten marks the rows of one block that a rival beats. All these pairs are
// containments, so a rival beats a row if its size differs, or if it comes first.
func (q *rowsQuestion) markBeaten(marks []uint32, own, other *block, rows, rivals []uint32) {
	smallest, largest := math.MaxInt, 0
	for _, rival := range rivals {
		smallest, largest = min(smallest, other.Size(rival)), max(largest, other.Size(rival))
	}
	for _, row := range rows {
		if size := own.Size(row); smallest != size || largest != size || other.Numbers[rivals[0]] < own.Numbers[row] {
			marks[row] = 1
		}
	}
}

func (*rowsQuestion) needs() needs { return idsAtTheEnd }

func (q *rowsQuestion) recordOf(pair []byte) []byte {
	row := pair[:4:4]
	if q.side == scjoin.S {
		row = pair[4:8:8]
	}
	return binary.BigEndian.AppendUint32(row, 1)
}

func (q *rowsQuestion) ownSide() int {
	if q.side == scjoin.S {
		return sideS
	}
	return sideR
}

func (q *rowsQuestion) conclude(j *job, steps []step) (err error) {
	if merged := j.journal.plan.Merged; merged.Results.Name != "" {
		if steps, err = q.spread(j, slices.Concat(steps, []step{merged})); err != nil {
			return err
		}
	}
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
	in := j.input(q.ownSide())
	record, more := next()
	deliver := func(rows *spool.Rows) error {
		counts := make([]int64, rows.Len())
		for i, number := range rows.Numbers {
			for ; more && uint32(record>>32) == number; record, more = next() {
				counts[i] += int64(uint32(record))
			}
		}
		if sortErr != nil {
			return sortErr
		}
		b := j.blockOf(q.ownSide(), rows)
		part, _ := j.tables(b, b)
		err := q.deliver(part, counts)
		return cmp.Or(j.spellErr, err)
	}
	if in.Rows == 0 {
		return deliver(new(spool.Rows))
	}
	return cmp.Or(in.Scan(j.ctx, j.dir, deliver), sortErr)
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
