package extmem

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

type countQuestion struct{ total int64 }

func (*countQuestion) name(*job) (string, error) { return "count", nil }

func (q *countQuestion) inMemory(j *job, r, s *setio.Table, opts scjoin.Options) (err error) {
	q.total, err = scjoin.Count(j.ctx, r.Relation(), s.Relation(), opts)
	return err
}

func (*countQuestion) joinBlocks(j *job, r, s *block, out *results) error {
	return j.limitedPairsOf(r, s, out, func() sets.Sink { return func(sets.Block) bool { return true } })
}

func (*countQuestion) needs() needs { return numberOfRows }

func (*countQuestion) recordOf([]byte) []byte { return nil }

func (q *countQuestion) conclude(j *job, _ []step) error {
	j.limitCount()
	q.total = j.stats.Join.Pairs
	return nil
}

// limitCount brings the count of pairs down to the limit, for steps that could not stop there.
func (j *job) limitCount() {
	if j.Join.Limit > 0 {
		j.stats.Join.Pairs = min(j.stats.Join.Pairs, j.Join.Limit)
	}
}

// limitedPairsOf is pairsOf, up to the limit. It returns errEnough once that is reached.
func (j *job) limitedPairsOf(r, s *block, out *results, newSink func() sets.Sink) error {
	left := j.Join.Limit - j.stats.Join.Pairs
	if j.Join.Limit == 0 || j.Join.Sort {
		return j.pairsOf(r, s, j.Join.Self, out, newSink)
	}
	if left > 0 {
		if err := j.pairsOf(r, s, j.Join.Self, out, blocks.Through(newSink, blocks.Limit(left))); err != nil || out.pairs < left {
			return err
		}
	}
	out.pairs = left
	return errEnough
}

// A pairsQuestion delivers pairs as they are found. Those that must be sorted, or
// must outlast the process, go to files first, as records of:
//
//	the row of R and the row of S, each as 4 bytes, big-endian
//	the ID and the set of r, then of s; the sets are empty unless they are needed
type pairsQuestion struct {
	part func(r, s *setio.Table) func() sets.Sink
}

func (*pairsQuestion) name(j *job) (string, error) {
	return fmt.Sprint("pairs, sets ", j.NeedSets), nil
}

func (q *pairsQuestion) inMemory(j *job, r, s *setio.Table, opts scjoin.Options) error {
	return scjoin.Blocks(j.ctx, r.Relation(), s.Relation(), opts, q.part(r, s))
}

func (q *pairsQuestion) joinBlocks(j *job, r, s *block, out *results) error {
	if j.Join.Sort || j.Resume != "" {
		return j.storePairs(r, s, out)
	}
	var stopped atomic.Bool
	newSink := q.part(j.tables(r, s))
	if newSink == nil {
		return errNoCallback
	}
	err := j.limitedPairsOf(r, s, out, blocks.Through(newSink, func(next sets.Sink) sets.Sink {
		return func(b sets.Block) bool {
			if !next(b) {
				stopped.Store(true)
			}
			return !stopped.Load()
		}
	}))
	if stopped.Load() {
		return errStopped
	}
	return err
}

func (*pairsQuestion) needs() needs { return eachID }

func (*pairsQuestion) recordOf(pair []byte) []byte { return pair }

// pairAppender returns the function that appends the record of a pair of two blocks.
func (j *job) pairAppender(r, s *block) func(dst []byte, rRow, sRow uint32) []byte {
	appendRow := func(t *table.Table) func(dst []byte, row uint32) []byte {
		if !j.NeedSets {
			return func(dst []byte, row uint32) []byte { return appendSet(t.IDs().Encode(dst, int(row)), nil, nil) }
		}
		flat, texts := t.Relation().Flat(), t.Relation().Dict().Texts()
		return func(dst []byte, row uint32) []byte {
			return appendSet(t.IDs().Encode(dst, int(row)), flat.Row(row), texts)
		}
	}
	rTable, sTable := j.tables(r, s)
	appendR, appendS := appendRow((*table.Table)(rTable)), appendRow((*table.Table)(sTable))
	return func(dst []byte, rRow, sRow uint32) []byte {
		dst = appendNumbers(dst, r.Numbers[rRow], s.Numbers[sRow])
		return appendS(appendR(dst, rRow), sRow)
	}
}

func (j *job) storePairs(r, s *block, out *results) error {
	appendPair := j.pairAppender(r, s)
	var buffers []*[]byte
	err := j.limitedPairsOf(r, s, out, func() sets.Sink {
		var record, buf []byte
		buffers = append(buffers, &buf)
		return func(b sets.Block) bool {
			for _, rRow := range b.R {
				for _, sRow := range b.S {
					record = appendPair(record[:0], rRow, sRow)
					buf = extsort.AppendRecord(buf, record)
					if len(buf) > fullBuffer {
						if !out.write(buf) || j.ctx.Err() != nil {
							return false
						}
						buf = buf[:0]
					}
				}
			}
			return true
		}
	})
	for _, buf := range buffers {
		out.write(*buf) // finish reports a failure
	}
	return err
}

// eachResult calls f with the records of all steps, in order of their bytes if sorted.
func (j *job) eachResult(steps []step, sorted bool, f func(record []byte) error) error {
	sorter := extsort.New(j.ctx, j.dir, j.Working*3/4)
	report := j.reader.Phase("collecting results")
	take := f
	if sorted {
		take = sorter.Add
	}
	for i, s := range steps {
		if s.Results.Name != "" {
			if err := extsort.Each(j.dir, s.Results, take); err != nil {
				return err
			}
		}
		report(float64(i+1) / float64(len(steps)))
		if j.Resume == "" && s.Results.Name != "" {
			j.dir.Remove(s.Results)
		}
	}
	return sorter.Each(f)
}

// conclude delivers the stored pairs, in tables that have a row for each.
func (q *pairsQuestion) conclude(j *job, steps []step) error {
	const mostHeld = 1 << 20 // bytes of results that wait for delivery
	var (
		r, s, repeat tableBuilder
		ends         []uint32 // by row of r: where its rows of s end
		last         []byte   // the last record's row of R
		delivered    int64
	)
	dict := j.reader.NewDict()
	r.sets.UseDict(dict)
	s.sets.UseDict(dict)
	flush := func() error {
		dict = j.reader.NewDict()
		newSink := q.part((*setio.Table)(r.take(dict, j.input(sideR).TextIDs)), (*setio.Table)(s.take(dict, j.input(sideS).TextIDs)))
		if len(ends) == 0 {
			return nil
		}
		sink := newSink()
		rows := rel.Sequence(int(ends[len(ends)-1]))
		from := uint32(0)
		for row, to := range ends {
			if !sink(sets.Block{R: []uint32{uint32(row)}, S: rows[from:to]}) {
				return errStopped
			}
			from = to
		}
		ends, repeat = ends[:0], tableBuilder{}
		return j.ctx.Err()
	}
	err := j.eachResult(steps, j.Join.Sort, func(record []byte) error {
		d, into := decoder(record[8:]), &r
		if len(ends) > 0 && bytes.Equal(record[:4], last) {
			into = &repeat
			repeat.sets.UseDict(dict)
		} else {
			ends, last = append(ends, 0), append(last[:0], record[:4]...)
		}
		for _, b := range []*tableBuilder{into, &s} {
			b.addID(&d)
			b.addElements(&d)
			b.sets.EndSet()
		}
		ends[len(ends)-1] = uint32(s.ids.Len())
		delivered++
		if delivered == j.Join.Limit {
			return errEnough
		}
		if r.bytes+s.bytes+repeat.bytes > int(min(j.Working/8, mostHeld)) {
			return flush()
		}
		return nil
	})
	j.limitCount()
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	return flush()
}
