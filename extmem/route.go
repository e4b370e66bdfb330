package extmem

import (
	"cmp"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/par"
)

// A routing copies each row of a side to some partitions, a batch at a time. First each thread
// finds the targets of some of the rows, and then it writes those of some of the partitions.
type routing struct {
	targets func(dst []int, set []uint32) []int
	writers []*spool.Writer // by partition; nil where no rows are wanted
	batch   spool.Rows
	found   [][]delivery // by the thread that found them
}

type delivery struct{ partition, row uint32 }

// route returns a file for each of n partitions. It is empty for those that are not wanted.
func (j *job) route(side int, all spool.Span, n int, targets func([]int, []uint32) []int, isWanted func(p int) bool) ([]spool.Span, error) {
	const mostBatch = 4 << 20 // of weight; it stays in the cache from one phase to the next
	r := routing{targets: targets, writers: make([]*spool.Writer, n), found: make([][]delivery, j.Threads)}
	files, wanted := make([]spool.Span, n), 0
	for p := range r.writers {
		if isWanted(p) {
			r.writers[p] = j.reader.NewWriter(j.dir, "part", j.needs() == eachID)
			r.writers[p].Chunk = min(r.writers[p].Chunk, j.Working/int64(n))
			wanted++
		}
	}
	if wanted == 0 {
		return files, nil
	}
	batches, err := all.Cut(j.ctx, j.dir, j.weigh, min(j.Working/8, mostBatch))
	if err != nil {
		return nil, err
	}
	report, errs := j.reader.Phase("partitioning "+sideNames[side]), make([]error, j.Threads)
	for i, batch := range batches {
		if err := batch.Load(j.ctx, j.dir, &r.batch, j.Threads); err != nil {
			return nil, err
		}
		par.Do(j.Threads, r.find)
		par.Do(j.Threads, func(thread int) { errs[thread] = r.write(thread) })
		if err := cmp.Or(errs...); err != nil {
			return nil, err
		}
		report(float64(i+1) / float64(len(batches)))
	}
	for p, w := range r.writers {
		if w == nil {
			continue
		}
		if files[p], err = w.Finish(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func (r *routing) find(thread int) {
	var targets []int
	found := r.found[thread][:0]
	// A partition takes a row only if that is above its mark, so once at the most.
	marks := make([]uint32, len(r.writers))
	for p, w := range r.writers {
		if w == nil {
			marks[p] = math.MaxUint32
		}
	}
	for row, end := r.batch.Span(len(r.found), thread); row < end; row++ {
		targets = r.targets(targets[:0], r.batch.Row(row))
		n := len(found)
		found = slices.Grow(found, len(targets))[:n+len(targets)]
		for _, p := range targets { // without a branch, which would often be mispredicted
			found[n] = delivery{uint32(p), row}
			if marks[p] <= row {
				n++
			}
			marks[p] = max(marks[p], row+1)
		}
		found = found[:n]
	}
	r.found[thread] = found
}

func (r *routing) write(thread int) error {
	threads := uint32(len(r.found))
	for _, found := range r.found {
		for _, d := range found {
			if d.partition%threads != uint32(thread) {
				continue
			}
			if err := r.writers[d.partition].Add(&r.batch, int(d.row)); err != nil {
				return err
			}
		}
	}
	return nil
}
