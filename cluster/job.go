package cluster

import (
	"cmp"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// A job is the executor for a cluster. It answers a question in stages, with a shuffle before each:
//
//	the join     of each partition, by the executor for the disk
//	each round   that the reducer has, for a range of rows at a time
//	the finish   if the reducer has one, likewise
//
// All but the last stage emit the records of partial results. The last gives the result.
type job struct {
	Question question.Question
	Options  Options
}

func (j job) check() error {
	_, err := question.New(j.Options.Join, j.Question.Result, j.Question.Side)
	return cmp.Or(j.Options.checkWork(), err, j.Question.Check(question.Cluster))
}

func (j job) reducer(out join.Output) join.Reducer {
	return join.ReducerFor(j.Question, join.Setting{Output: out, Memory: j.Options.working()})
}

// stages returns their number.
func (j job) stages() int {
	reducer := j.reducer(join.Output{})

	stages := 1 + len(reducer.Rounds(false))
	if reducer.Needs().Finishes {
		stages++
	}
	return stages
}

// A key has its stage in its high bits, and below them a partition or a range of rows.
const (
	stageShift = 24
	rangeBits  = 18
	ranges     = 1 << (32 - rangeBits)
)

func keyOfRow(stage int, row uint32) int { return stage<<stageShift | int(row>>rangeBits) }

// An outcome is what the stages of a job emit.
type outcome struct {
	pairs  beam.PCollection // of Pairs, unless they go to files
	shards beam.PCollection // a shard at least for each key that has been done
	due    beam.PCollection // the keys that must be
}

// answer adds the job's stages. Without a prefix, the output is no file.
func (j job) answer(scope beam.Scope, r, s beam.PCollection, out output, claim beam.SideInput) outcome {
	needs := j.reducer(join.Output{}).Needs()
	isOne := j.Question.Self || r == s
	if needs.Numbers {
		r = numbered(scope.Scope("r"), r)
	}
	if isOne {
		s = r
	} else if needs.Numbers {
		s = numbered(scope.Scope("s"), s)
	}

	var (
		pairs       beam.PCollection
		shards, due []beam.PCollection
	)
	columns := j.columns(scope, r, s)
	blocks := j.routed(scope, r, s, columns)
	for stage := range j.stages() {
		scope := scope.Scope(fmt.Sprint("stage ", stage))
		if stage == j.stages()-1 && needs.OwnRows {
			ownRows := beam.ParDo(scope, &ownRowsFn{Job: j}, question.Pick(j.Question.Side, r, s))
			blocks = beam.Flatten(scope, blocks, ownRows)
		}
		due = append(due, beam.DropValue(scope, blocks))
		var done beam.PCollection
		blocks, pairs, done = beam.ParDo3(scope, &stageFn{j, out}, beam.GroupByKey(scope, blocks), claim, columns)
		shards = append(shards, done)
	}
	return outcome{pairs, beam.Flatten(scope, shards...), beam.Flatten(scope, due...)}
}

// ownRowsFn sends the IDs of the rows that the result is about to the last stage.
type ownRowsFn struct {
	Job    job
	outbox *outbox
}

func (f *ownRowsFn) StartBundle(func(int, Block)) {
	f.outbox = newOutbox(keyOfRow(f.Job.stages()-1, 0), ranges, f.Job.Options.memory())
}

func (f *ownRowsFn) ProcessElement(b Block, emit func(int, Block)) error {
	rows, _, err := b.unpack()
	if err != nil {
		return err
	}
	rows.Flat = rel.Flat{Offsets: make([]int, rows.Len()+1)}
	byRange := func(dst []int, rows *spill.Rows, row uint32) []int {
		return append(dst, keyOfRow(0, rows.Numbers[row]))
	}
	return f.outbox.add(b, rows, rel.Entries{}, byRange, emit)
}

func (f *ownRowsFn) FinishBundle(emit func(int, Block)) { f.outbox.flush(emit) }
