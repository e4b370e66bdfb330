package disk

import (
	"cmp"
	"errors"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A step is a finished join of two blocks.
type step struct {
	Pairs   int64      `json:"pairs"`
	Results spill.File `json:"results,omitzero"`
}

// takeSteps takes those that the journal lacks. Their order is fixed, so that the
// number of those done says where to go on.
func (j *Job) takeSteps() error {
	all, done := j.allSteps(), len(j.journal.steps)
	j.startStats(all)
	lastUse := map[string]int{}
	for i, spans := range all {
		lastUse[spans[0].File], lastUse[spans[1].File] = i, i
	}
	var (
		rows   [2]spill.Rows
		loaded [2]spill.Span
	)
	for i := done; i < len(all); i++ {
		for side, span := range all[i] {
			if span != loaded[side] {
				if err := j.load(span, &rows[side]); err != nil {
					return err
				}
			}
			if i+1 < len(all) && all[i+1][side] != span {
				all[i+1][side].Expect(j.Space.Dir)
			}
		}
		loaded = all[i]
		for _, span := range loaded {
			if lastUse[span.File] == i {
				j.discard(span)
			}
		}
		if err := j.takeStep(&rows[0], &rows[1]); err != nil {
			return err
		}
		j.Space.Phase("joining")(float64(i+1-done) / float64(len(all)-done))
	}
	return nil
}

func (j *Job) load(span spill.Span, rows *spill.Rows) error {
	err := span.Load(j.Space.Ctx, j.Space.Dir, rows, j.Space.Threads)
	if err == nil && j.isShare && j.reducer.Needs().Numbers {
		rows.SortByNumber()
	}
	return err
}

// allSteps returns the blocks of each step, by side.
func (j *Job) allSteps() (all [][2]spill.Span) {
	inner := j.Question.Contained().Index()
	outer := 1 - inner
	for _, part := range j.journal.layout.Partitions {
		for _, kept := range part.Blocks[inner] {
			for _, passing := range part.Blocks[outer] {
				var spans [2]spill.Span
				spans[inner], spans[outer] = kept, passing
				all = append(all, spans)
			}
		}
	}
	return all
}

// discard removes a partition's file that no later step reads, which spares the system from
// writing it out. A folder that may be resumed keeps all that its journal names.
func (j *Job) discard(span spill.Span) {
	if !j.journal.isDurable() && span.File != j.input(question.R).File && span.File != j.input(question.S).File {
		span.Remove(j.Space.Dir)
	}
}

// startStats fills in the figures of the layout, and of the steps that are done.
func (j *Job) startStats(all [][2]spill.Span) {
	outer := j.Question.Contained().Other()
	var rows int64
	for _, spans := range all {
		rows += spans[outer.Index()].Rows
	}
	l := j.journal.layout
	j.Stats.Strategy, j.Stats.Partitions = l.Strategy, len(l.Partitions)
	j.Stats.Joins, j.Stats.Resumed = len(j.journal.steps), len(j.journal.steps)
	j.Stats.Replication = float64(rows) / float64(max(j.input(outer).Rows, 1))
	j.Stats.Join.Pairs = l.Merged.Pairs
	for _, s := range j.journal.steps {
		j.Stats.Join.Pairs += s.Pairs
	}
}

func (j *Job) takeStep(r, s *spill.Rows) error {
	part, err := j.partOf(r, s)
	if err != nil {
		return err
	}
	part.Found = j.Stats.Join.Pairs
	if !j.isShare {
		part.OwnRows = j.input(j.Question.Side).Rows
	}
	out := &resultFile{dir: j.Space.Dir}
	pairs, err := j.reducer.Reduce(j.Space.Ctx, part, out.newPut)
	file, finishErr := out.finish()
	if failure := cmp.Or(j.spellErr, finishErr); failure != nil {
		return failure
	}
	j.Stats.Join.Pairs += pairs
	j.Stats.Joins++
	if err != nil && !errors.Is(err, join.ErrEnough) {
		return err
	}
	sys.CollectGarbage() // so that the next join reuses this one's memory instead of adding to it
	return cmp.Or(j.journal.record(entry{Step: &step{pairs, file}}), err)
}
