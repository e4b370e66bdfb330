package cluster

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func init() {
	beam.RegisterDoFn(&stageFn{})
	beam.RegisterDoFn(&ownRowsFn{})
	register.Emitter1[Pairs]()
}

var (
	pairCount       = beam.NewCounter(Namespace, "pairs")
	partitionBytes  = beam.NewDistribution(Namespace, "partition_bytes")
	partitionMicros = beam.NewDistribution(Namespace, "partition_microseconds")
)

// stageFn does the work of one key.
type stageFn struct {
	Job    job
	Output output
}

func (f *stageFn) ProcessElement(ctx context.Context, key int, next func(*Block) bool, _ bool, columns []byte,
	records func(int, Block), pairs func(Pairs), shards func(shard),
) (failure error) {
	defer wordError(&failure)
	t := task{job: f.Job, ctx: ctx, stage: key >> stageShift, next: next, columns: decode[allColumns](columns)}
	t.Question, _ = t.knowing(t.columns) // the plan has checked it
	t.mail = recordMail{stage: t.stage + 1, emit: records, mostBytes: int(f.Job.Options.memory() / waitingShare)}
	isLast := t.stage == f.Job.stages()-1
	if isLast && f.Output.Prefix != "" && f.Job.Question.Result != question.Count {
		return f.Output.shards(ctx, key, shards, t.writeTo)
	}
	found, err := t.run(emitting(pairs))
	if err != nil {
		return err
	}
	done := shard{Partition: key}
	if isLast {
		done.Count = found
	}
	shards(done)
	return nil
}

// emitting returns the output that emits pairs.
func emitting(emit func(Pairs)) join.Output {
	idsOf := func(t *rel.Table, rows []uint32) []string {
		ids := make([]string, len(rows))
		for i, row := range rows {
			ids[i] = t.ID(int(row))
		}
		return ids
	}
	return join.Output{Pairs: func(r, s *rel.Table) func() sets.Sink {
		sink := func(b sets.Block) bool {
			emit(Pairs{idsOf(r, b.R), idsOf(s, b.S)})
			return true
		}
		return func() sets.Sink { return sink }
	}}
}

// A task is a stage's work for one key.
type task struct {
	job
	ctx     context.Context
	stage   int
	next    func(*Block) bool
	mail    recordMail
	columns allColumns
}

// writeTo runs the task with a file for its output, and returns the number of lines.
func (t *task) writeTo(file io.Writer) (lines int64, err error) {
	w, err := setio.NewWriter(file,
		setio.WriteOptions{ShowRColumns: t.Options.ShowRColumns, ShowSColumns: t.Options.ShowSColumns})
	if err != nil {
		return 0, err
	}
	var pairs engine.Counter
	name := string(t.Question.Side)
	_, err = t.run(join.Output{
		Pairs: func(r, s *rel.Table) func() sets.Sink {
			return engine.Through(w.Pairs(r, s), pairs.Wrap)
		},
		Counts: func(part *rel.Table, counts []int64) error {
			lines += int64(len(counts))
			return w.Counts(part, name, counts)
		},
		Rows: func(part *rel.Table, rows []int) error {
			lines += int64(len(rows))
			return w.Rows(part, name, rows)
		},
	})
	return lines + pairs.Total(), cmp.Or(w.Close(), err)
}

func (t *task) reportOf(side question.Side) rel.Report {
	return rel.Report{TextIDs: t.stage > 0, Columns: t.columns.Schemas[side.Index()]}
}

// run returns the number of pairs that the task has found, or kept.
func (t *task) run(out join.Output) (pairs int64, err error) {
	defer t.mail.flush()
	if t.stage == 0 {
		return t.join(out)
	}
	return t.merge(t.reducer(out))
}

// join answers for a partition. Its blocks go through the worker's disk, so that one that is
// heavier than planned takes several joins rather than more memory.
func (t *task) join(out join.Output) (pairs int64, err error) {
	share := disk.NewJob(disk.Options{
		Question: t.Question, Output: out, Strategy: question.ByBlock,
		Names: [2]string{"R", "S"}, Space: spaceOf(t.ctx, t.Options.working()),
	})
	defer share.Close(nil)
	if _, err := share.Dir(); err != nil {
		return 0, err
	}
	filler := share.Space.NewFiller(share.Space.NewDict(),
		spill.FillOptions{Inputs: 2, KeepIDs: share.NeedsIDs(), KeepNumbers: true})
	for b := (Block{}); t.next(&b); {
		share.Question.Keyed = share.Question.Keyed || b.HasKeys
		rows, entries, err := b.unpack()
		if err == nil {
			err = filler.AddRows(b.Side.Index(), rows, entries, t.reportOf(b.Side))
		}
		if err != nil {
			return 0, err
		}
	}
	all, err := filler.Finish()
	if err == nil {
		err = share.SetStock(all)
	}
	if err != nil {
		return 0, err
	}

	start := time.Now()
	pairs, err = share.AnswerShare(func(record []byte) error {
		t.mail.put(record)
		return nil
	})
	pairCount.Inc(t.ctx, pairs)
	partitionBytes.Update(t.ctx, share.Space.Weights.Of(all.Inputs[0].Plus(all.Inputs[1].Size)))
	partitionMicros.Update(t.ctx, time.Since(start).Microseconds())
	return pairs, err
}

// merge takes the records about a range of rows through a round, or to the finish.
func (t *task) merge(reducer join.Reducer) (pairs int64, err error) {
	dir, err := spill.TemporaryDir("")
	if err != nil {
		return 0, err
	}
	defer dir.Close()
	var kept spill.Rows
	sorter := spill.NewSorter(t.ctx, dir, t.Options.working())
	for b := (Block{}); t.next(&b) && err == nil; {
		if b.Records != nil {
			err = spill.EachRecordIn(b.Records, sorter.Add)
			continue
		}
		var rows *spill.Rows
		if rows, _, err = b.unpack(); err == nil {
			kept.AddAll(rows)
		}
	}
	if err != nil {
		return 0, err
	}

	if rounds := reducer.Rounds(false); t.stage <= len(rounds) {
		return rounds[t.stage-1](0, sorter.Each, t.mail.put)
	}
	kept.SortByNumber()
	return reducer.Finish(t.ctx, join.Stored{
		Records: func(bool) join.Records { return sorter.Each },
		OwnRows: func(each func(*rel.Table, []uint32) error) error {
			own := rel.LazyTable(kept.Relation, *kept.AllIDs(true), kept.Cells, t.reportOf(t.Question.Side))
			return each(own, kept.Numbers)
		},
		Reports: [2]rel.Report{t.reportOf(question.R), t.reportOf(question.S)},
		NewDict: func() *rel.Dict { return rel.NewDict(rel.AsWritten) },
	})
}

// recordMail sorts records into blocks for the keys of a stage.
type recordMail struct {
	stage     int
	emit      func(int, Block)
	mostBytes int

	waiting map[int][]byte
	bytes   int
}

// put is a join.Put.
func (m *recordMail) put(record []byte) bool {
	if m.waiting == nil {
		m.waiting = map[int][]byte{}
	}
	key := keyOfRow(m.stage, join.RowOf(record))
	before := len(m.waiting[key])
	m.waiting[key] = spill.AppendRecord(m.waiting[key], record)
	m.bytes += len(m.waiting[key]) - before
	if len(m.waiting[key]) >= blockBytes {
		m.send(key)
	}
	if m.bytes > m.mostBytes {
		m.flush()
	}
	return true
}

func (m *recordMail) send(key int) {
	m.emit(key, Block{content{Records: m.waiting[key]}})
	m.bytes -= len(m.waiting[key])
	delete(m.waiting, key)
}

func (m *recordMail) flush() {
	for _, key := range slices.Sorted(maps.Keys(m.waiting)) {
		m.send(key)
	}
}
