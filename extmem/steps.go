package extmem

import (
	"cmp"
	"errors"
	"sync"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/extsort"
	"github.com/scjoin/scjoin/internal/sys/scratch"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A step is a finished join of two blocks.
type step struct {
	Pairs   int64        `json:"pairs"`
	Results scratch.File `json:"results,omitzero"`
}

// A block is a file in memory.
type block struct {
	rowfile.Block
	*setio.Table
}

func (j *job) load(b *block, side int, file rowfile.File, dict *sets.Dict) error {
	err := file.Load(j.ctx, j.dir, &b.Block, (*rel.Dict)(dict))
	b.Table = (*setio.Table)(b.Block.Table(j.inputs[side].TextIDs))
	return err
}

// joinAll takes the steps that the journal lacks. Their order is fixed, so that the
// number of those done says where to go on.
func (j *job) joinAll() error {
	p, done := j.journal.plan, len(j.journal.steps)
	outer, inner := j.roles()
	var rows int64
	for _, part := range p.Partitions {
		j.stats.Joins += len(part.Files[outer]) * len(part.Files[inner])
		for _, file := range part.Files[outer] {
			rows += int64(file.Rows * len(part.Files[inner]))
		}
	}
	j.stats.Strategy, j.stats.Partitions, j.stats.Resumed = p.Strategy, len(p.Partitions), done
	j.stats.Replication = float64(rows) / float64(max(j.inputs[outer].Rows, 1))
	for _, s := range j.journal.steps {
		j.stats.Join.Pairs += s.Pairs
	}
	var stats scjoin.Stats // names the algorithm even if no step is left
	if _, err := scjoin.Count(j.ctx, new(sets.Relation), new(sets.Relation), j.blockOptions(&stats)); err != nil {
		return err
	}
	j.addStats(stats)

	var loaded [2]block
	number := 0
	for _, part := range p.Partitions {
		for _, kept := range part.Files[inner] {
			var dict *sets.Dict
			texts := 0 // of the block that is kept
			for _, passing := range part.Files[outer] {
				if number++; number <= done {
					continue
				}
				if dict == nil {
					dict = j.newDict()
					if err := j.load(&loaded[inner], inner, kept, dict); err != nil {
						return err
					}
					texts = len((*rel.Dict)(dict).Texts())
				}
				(*rel.Dict)(dict).Truncate(texts)
				if err := j.load(&loaded[outer], outer, passing, dict); err != nil {
					return err
				}
				if err := j.takeStep(&loaded[sideR], &loaded[sideS]); err != nil {
					return err
				}
				j.progress("joining")(float64(number-done) / float64(j.stats.Joins-done))
			}
		}
	}
	return nil
}

func (j *job) takeStep(r, s *block) error {
	out := &results{dir: j.dir}
	err := j.joinBlocks(j, r, s, out)
	file, finishErr := out.finish()
	if j.stats.Join.Pairs += out.pairs; err != nil && !errors.Is(err, errEnough) || finishErr != nil {
		return cmp.Or(finishErr, err)
	}
	if shrink == 0 {
		budget.Collect() // so that the next join reuses this one's memory instead of adding to it
	}
	return cmp.Or(j.journal.record(entry{Step: &step{out.pairs, file}}), err)
}

// blockOptions returns the options for a join of two blocks. What concerns the whole
// result is left to the caller.
func (j *job) blockOptions(stats *scjoin.Stats) scjoin.Options {
	opts := j.Join
	opts.Self, opts.Sort, opts.Limit, opts.Stats = false, false, 0, stats
	opts.Top, opts.Per = 0, ""
	return opts
}

// pairsOf joins two blocks, and counts the pairs into out.
func (j *job) pairsOf(r, s *block, self bool, out *results, newSink func() sets.Sink) error {
	var (
		counter blocks.Counter
		stats   scjoin.Stats
	)
	if newSink = blocks.Through(newSink, counter.Wrap); self {
		newSink = blocks.Through(newSink, blocks.WithoutSameKey(r.Numbers, s.Numbers))
	}
	err := scjoin.Blocks(j.ctx, r.Relation(), s.Relation(), j.blockOptions(&stats), newSink)
	j.addStats(stats)
	out.pairs = counter.Total()
	return err
}

// results is a step's file of records. It is safe for concurrent use.
type results struct {
	dir   *scratch.Dir
	pairs int64

	mu   sync.Mutex
	file *scratch.Writer
	err  error
}

// write adds whole records, and reports whether all is well.
func (r *results) write(records []byte) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.file == nil && r.err == nil && len(records) > 0 {
		r.file, r.err = r.dir.Create("results-*.run", 4096)
	}
	if r.file != nil && r.err == nil {
		_, r.err = r.file.Write(records)
	}
	return r.err == nil
}

// fullBuffer is how many bytes of records are gathered for one write.
const fullBuffer = 64 << 10

// add appends a record to a buffer, which it writes and empties once that is full.
func (r *results) add(buf, record []byte) []byte {
	if buf = extsort.AppendRecord(buf, record); len(buf) > fullBuffer {
		r.write(buf) // finish reports a failure
		return buf[:0]
	}
	return buf
}

func (r *results) finish() (scratch.File, error) {
	if r.file == nil {
		return scratch.File{}, r.err
	}
	return r.file.Finish()
}
