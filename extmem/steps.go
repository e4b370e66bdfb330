package extmem

import (
	"cmp"
	"errors"
	"sync"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join/blocks"
	"github.com/scjoin/scjoin/internal/spill/extsort"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/sets"
)

// A step is a finished join of two blocks.
type step struct {
	Pairs   int64        `json:"pairs"`
	Results scratch.File `json:"results,omitzero"`
}

// joinAll takes the steps that the journal lacks. Their order is fixed, so that the
// number of those done says where to go on.
func (j *job) joinAll() error {
	all, done := j.allSteps(), len(j.journal.steps)
	if err := j.startStats(all); err != nil {
		return err
	}
	lastUse := map[string]int{}
	for i, spans := range all {
		lastUse[spans[sideR].File], lastUse[spans[sideS].File] = i, i
	}
	var (
		rows   [2]spool.Rows
		loaded [2]spool.Span
	)
	for i := done; i < len(all); i++ {
		for side, span := range all[i] {
			if span != loaded[side] {
				if err := span.Load(j.ctx, j.dir, &rows[side], j.Threads); err != nil {
					return err
				}
			}
			if i+1 < len(all) && all[i+1][side] != span {
				all[i+1][side].Expect(j.dir)
			}
		}
		loaded = all[i]
		for _, span := range loaded {
			if lastUse[span.File] == i {
				j.discard(span)
			}
		}
		if err := j.takeStep(j.blockOf(sideR, &rows[sideR]), j.blockOf(sideS, &rows[sideS])); err != nil {
			return err
		}
		j.reader.Phase("joining")(float64(i+1-done) / float64(len(all)-done))
	}
	return nil
}

// allSteps returns the blocks of each step, by side.
func (j *job) allSteps() (all [][2]spool.Span) {
	outer, inner := j.roles()
	for _, part := range j.journal.plan.Partitions {
		for _, kept := range part.Blocks[inner] {
			for _, passing := range part.Blocks[outer] {
				var spans [2]spool.Span
				spans[inner], spans[outer] = kept, passing
				all = append(all, spans)
			}
		}
	}
	return all
}

// discard removes a partition's file that no later step reads, which spares the system from
// writing it out. A folder that may be resumed keeps all that its journal names.
func (j *job) discard(span spool.Span) {
	if j.Resume == "" && span.File != j.input(sideR).File && span.File != j.input(sideS).File {
		span.Remove(j.dir)
	}
}

// startStats fills in the figures of the plan, and of the steps that are done.
func (j *job) startStats(all [][2]spool.Span) error {
	outer, _ := j.roles()
	var rows int64
	for _, spans := range all {
		rows += spans[outer].Rows
	}
	p := j.journal.plan
	j.stats.Strategy, j.stats.Partitions = p.Strategy, len(p.Partitions)
	j.stats.Joins, j.stats.Resumed = len(all), len(j.journal.steps)
	j.stats.Replication = float64(rows) / float64(max(j.input(outer).Rows, 1))
	j.stats.Join.Pairs = p.Merged.Pairs
	for _, s := range j.journal.steps {
		j.stats.Join.Pairs += s.Pairs
	}
	var stats scjoin.Stats // names the algorithm even if no step is left
	_, err := scjoin.Count(j.ctx, new(sets.Relation), new(sets.Relation), j.blockOptions(&stats))
	j.addStats(stats)
	return err
}

func (j *job) takeStep(r, s *block) error {
	if j.hasKeys() { // the join must tell them from the other elements
		var err error
		if r.sets, s.sets, err = j.speller.Spell(r.sets, s.sets); err != nil {
			return err
		}
	}
	out := &results{dir: j.dir}
	err := j.joinBlocks(j, r, s, out)
	file, finishErr := out.finish()
	if failure := cmp.Or(j.spellErr, finishErr); failure != nil {
		return failure
	}
	j.stats.Join.Pairs += out.pairs
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	budget.Collect() // so that the next join reuses this one's memory instead of adding to it
	return cmp.Or(j.journal.record(entry{Step: &step{out.pairs, file}}), err)
}

// blockOptions returns the options for a join of two blocks. What concerns the whole
// result is left to the caller.
func (j *job) blockOptions(stats *scjoin.Stats) scjoin.Options {
	opts := j.Join
	opts.Self = false
	opts.Sort, opts.Limit = false, 0
	opts.Stats = stats
	opts.Top, opts.Per = 0, ""
	return opts
}

// pairsOf joins two blocks, and counts the pairs into out.
func (j *job) pairsOf(r, s *block, self bool, out *results, newSink func() sets.Sink) error {
	var stats scjoin.Stats
	counter := blocks.Counter{RCopies: r.Copies, SCopies: s.Copies}
	newSink = blocks.Through(newSink, counter.Wrap)
	if self {
		newSink = blocks.Through(newSink, blocks.WithoutSameKey(r.Numbers, s.Numbers))
	}
	err := scjoin.Blocks(j.ctx, (*sets.Relation)(r.sets), (*sets.Relation)(s.sets), j.blockOptions(&stats), newSink)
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
	buf = extsort.AppendRecord(buf, record)
	if len(buf) > fullBuffer {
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
