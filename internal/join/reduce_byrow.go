package join

import (
	"iter"
	"math"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// byRow is what the results about each row of one side share. Their records are:
//
//	a row and a count, which is not zero
//	a row, isCopy and a row that it stands for; this sorts after the row's counts
//
// In the end the counts are added up, and laid beside the side's rows.
type byRow struct{ base }

const isCopy = math.MaxUint32

func (byRow) Needs() Needs { return Needs{Numbers: true, OwnRows: true, Finishes: true} }

// split returns a block's rows of one side, and those of the other.
func split(b sets.Block, side question.Side) (own, other []uint32) {
	return question.Pick(side, b.R, b.S), question.Pick(side, b.S, b.R)
}

func (b byRow) ownTable(whole Part) *rel.Table {
	r, s := whole.Tables()
	return question.Pick(b.Side, r, s)
}

func (b byRow) recordOf(pair []byte) []byte {
	return appendNumbers(nil, numberAt(pair, b.Side.Index()), 1)
}

func (b byRow) AddCopies(rows []uint32, isOwn bool, put Put) int64 {
	pairs := b.base.AddCopies(rows, isOwn, put)
	if !isOwn {
		return pairs
	}
	var record []byte
	if pairs > 0 {
		put(appendNumbers(record, rows[0], uint32(len(rows)-1)))
	}
	for _, row := range rows[1:] {
		record = appendNumbers(record[:0], rows[0], isCopy, row)
		put(record)
	}
	return pairs
}

func (b byRow) Rounds(hasCopies bool) []Round {
	if !hasCopies {
		return nil
	}
	return []Round{b.spread}
}

// spread gives each copy the count of its first row.
func (b byRow) spread(pairs int64, sorted Records, put Put) (int64, error) {
	var (
		row, total uint32
		ofCopy     []byte
	)
	return pairs, sorted(func(record []byte) error {
		if RowOf(record) != row {
			row, total = RowOf(record), 0
		}
		if count := numberAt(record, 1); count != isCopy {
			total += count
			put(record)
			return nil
		}
		if b.IsExtremal() { // its first row beats it
			total = 1
		}
		ofCopy = appendNumbers(ofCopy[:0], numberAt(record, 2), total)
		put(ofCopy)
		return nil
	})
}

// eachWithCounts calls each with the next rows of the side, and the sums of their counts.
func eachWithCounts(stored Stored, each func(part *rel.Table, counts []int64) error) error {
	type entry struct{ row, count uint32 }
	var sortErr error
	next, stop := iter.Pull(func(yield func(entry) bool) {
		sortErr = stored.Records(true)(func(record []byte) error {
			if !yield(entry{RowOf(record), numberAt(record, 1)}) {
				return ErrEnough
			}
			return nil
		})
	})
	defer stop()

	e, more := next()
	return stored.OwnRows(func(part *rel.Table, numbers []uint32) error {
		counts := make([]int64, len(numbers))
		for i, number := range numbers {
			for ; more && e.row == number; e, more = next() {
				counts[i] += int64(e.count)
			}
		}
		if sortErr != nil {
			return sortErr
		}
		return each(part, counts)
	})
}
