package extmem

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/top"
)

// A topQuestion asks another question of each row's best pairs. A step records the best
// within its two blocks, so that they sort by row and then from the best on:
//
//	the row, as 4 bytes, big-endian like the other numbers
//	the part of the contained set that is missing, in 64 binary places
//	the complement of the number of shared elements, as 4 bytes
//	the pair, as a pairsQuestion records it
type topQuestion struct{ question }

const rankSize = 4 + 8 + 4

// topWeight returns the memory for a row's best pairs. Few rows have as many as a very high Top allows.
func (o Options) topWeight() int64 {
	const perRow, perPair, mostLikely = 32, 24, 1 << 10
	if o.Join.Top == 0 {
		return 0
	}
	return perRow + perPair*int64(min(o.Join.Top, mostLikely))
}

func appendRank(dst []byte, row uint32, m top.Match) []byte {
	missing := uint64(1<<64 - 1)
	if m.Shared > 0 || m.Size == 0 { // fractions of 32-bit numbers differ within 64 places
		missing, _ = bits.Div64(uint64(m.Size-m.Shared), 0, uint64(max(m.Size, 1)))
	}
	dst = binary.BigEndian.AppendUint32(dst, row)
	dst = binary.BigEndian.AppendUint64(dst, missing)
	return binary.BigEndian.AppendUint32(dst, ^m.Shared)
}

func (q *topQuestion) needs() needs { return max(q.question.needs(), eachRow) }

func (q *topQuestion) joinBlocks(j *job, r, s *block, out *results) error {
	rSets, sSets := r.sets, s.sets
	rKeys, rErr := rSets.Keys()
	sKeys, sErr := sSets.Keys()
	pair, err := rel.Align(rSets.WithoutKeys(rKeys), sSets.WithoutKeys(sKeys), j.Threads)
	if err := cmp.Or(rErr, sErr, err); err != nil {
		return err
	}
	question := top.Question{K: j.Join.Top, PerS: j.Join.Per == scjoin.S, RIsContained: j.Join.Op == scjoin.Within, IsExact: j.rule().Slack == 0}
	best := top.NewCollector(question, pair.R, pair.S)
	if err := j.pairsOf(r, s, j.Join.Self, out, best.NewSink); err != nil {
		return err
	}
	own, appendPair := r, j.pairAppender(r, s)
	if question.PerS {
		own = s
	}
	var record, buf []byte
	for row, number := range own.Numbers {
		for _, m := range best.Best(uint32(row)) {
			rRow, sRow := best.Pair(uint32(row), m)
			record = appendPair(appendRank(record[:0], number, m), rRow, sRow)
			buf = out.add(buf, record)
		}
	}
	out.write(buf) // finish reports a failure
	return nil
}

func (q *topQuestion) conclude(j *job, steps []step) error {
	var (
		out      = &results{dir: j.dir}
		buf, row []byte
		taken    int
	)
	err := j.eachResult(steps, true, func(record []byte) error {
		if !bytes.Equal(record[:4], row) {
			row, taken = append(row[:0], record[:4]...), 0
		}
		taken++
		if taken > j.Join.Top {
			return nil
		}
		out.pairs++
		if needed := q.recordOf(record[rankSize:]); needed != nil {
			buf = out.add(buf, needed)
		}
		return nil
	})
	out.write(buf) // finish reports a failure
	file, finishErr := out.finish()
	if err := cmp.Or(err, finishErr); err != nil {
		return err
	}
	j.stats.Join.Pairs = out.pairs
	return q.question.conclude(j, []step{{out.pairs, file}})
}
