package extmem

import (
	"cmp"
	"context"
	"os"
	"reflect"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

// A call is one question about two sources.
type call struct {
	Options
	sources  []setio.Source // R, and S unless that is the same input
	job      *disk.Job
	opened   []*os.File         // copies of streams
	operands []question.Operand // the columns that the conditions name
}

// ask gives one kind of result to an output, and returns the number of pairs. Every call of this
// package comes here.
func (o Options) ask(
	ctx context.Context, r, s setio.Source, result question.Result, side scjoin.Side, out join.Output,
) (int64, error) {
	q, err := question.New(o.Join, result, side)
	if err := cmp.Or(err, o.Check(), fail.Context(ctx)); err != nil {
		return 0, err
	}
	if r.CountCol != "" || s.CountCol != "" {
		r.Multiset, s.Multiset = true, true
	}
	c := &call{Options: o, sources: []setio.Source{r, s}}
	if q.Self || sameSource(r, s) {
		c.sources, s = c.sources[:1], r
	}
	if q.Keyed = r.On != ""; q.Keyed != (s.On != "") {
		return 0, fail.Option("On", "only one of the inputs has a column of keys; give both one, or neither")
	}
	if o.Join.Unique && (!r.ByColumn || !s.ByColumn) {
		return 0, fail.Option("Unique", "{Unique} needs {ByColumn}")
	}
	c.askForColumns(q)
	q.Folding, _ = o.Spelling.Folding(o.IgnoreCase) // which has been checked
	b, err := sys.NewBudget(o.Memory, q.Threads)
	if err != nil {
		return 0, err
	}
	b.Working = cmp.Or(o.tuning.working, b.Working)

	c.job = disk.NewJob(disk.Options{
		Question: q, Output: out, NeedSets: o.NeedSets,
		Strategy: o.Strategy, Names: [2]string{disk.NameOf(r), disk.NameOf(s)},
		Space:   spill.Space{Ctx: ctx, Budget: b, Folding: q.Folding, Progress: o.Progress},
		TempDir: o.TempDir, Fault: o.tuning.fault,
	})
	defer c.close()
	stats, err := c.answer()
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return 0, c.placed(err)
	}
	if o.Stats != nil {
		*o.Stats = stats
	}
	return stats.Join.Pairs, nil
}

// sameSource reports whether two sources are one input, read in one way.
func sameSource(a, b setio.Source) bool {
	a.Progress, b.Progress = nil, nil
	sameReader := a.Reader == nil && b.Reader == nil || reflect.ValueOf(a.Reader).Comparable() && a.Reader == b.Reader
	return sameReader && a.Path == b.Path && reflect.DeepEqual(a.Options, b.Options)
}

func (c *call) close() {
	for _, file := range c.opened {
		_ = file.Close() // it was only read
	}
	c.job.Close(c.Defer)
}

// answer reads the sources, and has the executor answer in whose place the rows have ended up.
func (c *call) answer() (stats Stats, err error) {
	began := time.Now()
	tables, err := c.load()
	if err != nil {
		return stats, err
	}
	loading := time.Since(began)
	if tables != nil {
		stats, err = c.inMemory(tables)
	} else {
		stats, err = c.onDisk()
	}
	stats.Loading, stats.Joining = loading, time.Since(began)-loading
	return stats, err
}

// load returns the tables if they fit in memory. Otherwise the job has the rows.
func (c *call) load() ([]*rel.Table, error) {
	if c.Resume != "" {
		if err := c.resume(); err != nil || c.job.Stock() != nil {
			return nil, err
		}
	}
	reader := disk.Loader{
		Space: c.job.Space, Sources: c.sources, IsStrict: c.Memory > 0, Room: c.room(),
		KeepIDs: c.job.NeedsIDs(), TempDir: c.TempDir, OpenDir: c.job.Dir,
	}
	loaded, err := reader.Load()
	if err == nil && loaded.Stock != nil {
		err = c.job.SetStock(loaded.Stock)
	}
	return loaded.Tables, err
}

// room returns the memory that the rows may take for the work to be done there.
func (c *call) room() int64 {
	working := c.job.Space.Working
	switch q := c.job.Question; {
	case c.Resume != "" || cmp.Or(c.Strategy, Auto) != Auto:
		return 0
	case q.Sort || q.Covers: // which have buffers of their own
		return working * 3 / 4
	}
	return working
}

func (c *call) inMemory(tables []*rel.Table) (Stats, error) {
	r, s := tables[0], tables[len(tables)-1]
	for i, t := range tables {
		c.passOnNotes(i, t.Notes())
	}
	if err := c.checkAlike(r.Report(), s.Report()); err != nil {
		return Stats{}, err
	}
	if err := c.weighElements(disk.CensusOf(r.Relation(), s.Relation())); err != nil {
		return Stats{}, err
	}
	job := join.InMemory{Question: c.job.Question, Setting: c.job.Setting()}
	job.Question.Progress = c.job.Space.Phase("joining")
	stats, err := job.Answer(c.job.Space.Ctx, r, s)
	return Stats{Join: stats, RRows: int64(r.IDs().Len()), SRows: int64(s.IDs().Len())}, err
}

func (c *call) onDisk() (Stats, error) {
	inputs := c.job.Stock().Inputs
	for i, in := range inputs {
		c.passOnNotes(i, in.Notes)
	}
	if err := c.checkAlike(inputs[0].Report(), inputs[len(inputs)-1].Report()); err != nil {
		return Stats{}, err
	}
	if err := c.weighElements(c.job.Census()); err != nil {
		return Stats{}, err
	}
	err := c.job.Answer()
	return c.job.Stats, err
}
