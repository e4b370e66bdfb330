package extmem

import (
	"cmp"
	"context"
	"errors"
	"os"
	"reflect"
	"slices"
	"time"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/scratch"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A question is what a call wants of a join.
type question interface {
	// name tells questions apart in a resumed folder. It fails if the call is wrong.
	name(j *job) (string, error)
	// inMemory answers from whole tables.
	inMemory(j *job, r, s *setio.Table, opts scjoin.Options) error
	// joinBlocks joins two blocks, and records in out what conclude will need.
	joinBlocks(j *job, r, s *block, out *results) error
	// conclude answers from the steps, once all are done.
	conclude(j *job, steps []step) error
	// recordOf returns what conclude needs for one pair, or nil, given the pair's own record.
	recordOf(pair []byte) []byte
}

// errEnough ends the joins early: the answer needs no more.
var errEnough = errors.New("no more results are needed")

// A job is one call.
type job struct {
	ctx context.Context
	Options
	budget.Budget
	question
	sources [2]setio.Source
	same    bool // both sides are one input
	weights rowfile.Weights
	stats   Stats

	dir     *scratch.Dir
	journal *journal
	inputs  [2]spooled
	opened  []*os.File // copies of streams
}

// The sides, as indexes.
const sideR, sideS = 0, 1

// shrink, if a test sets it, is the working memory whatever the budget.
var shrink int64

func ask(ctx context.Context, r, s setio.Source, opts Options, q question) (err error) {
	if err := opts.Check(); err != nil {
		return err
	}
	j := &job{ctx: ctx, Options: opts, question: q, sources: [2]setio.Source{r, s}, same: opts.Join.Self || sameSource(r, s)}
	if !j.same && (r.On == "") != (s.On == "") {
		return errors.New("only one of the inputs has a column of keys; give both one, or neither")
	}
	if j.Budget, err = budget.New(opts.Memory, opts.Join.Threads); err != nil {
		return err
	}
	if shrink > 0 {
		j.Working = shrink
	}
	j.Join.Threads, j.Join.Progress, j.weights = j.Threads, nil, opts.weights(j.Threads)
	name, err := q.name(j)
	if err != nil {
		return err
	}
	for side := range j.sources {
		source := &j.sources[side]
		if source.Reader != nil {
			source.Path = cmp.Or(source.Path, "input")
		}
		source.Threads, source.TempDir = j.Threads, cmp.Or(source.TempDir, j.TempDir)
	}
	began := time.Now()
	loaded := func() { j.stats.Loading = time.Since(began) }
	release, done, err := j.tryInMemory(loaded)
	defer release()
	if err == nil && !done {
		err = j.onDisk(name, loaded)
	}
	if err = cmp.Or(ctx.Err(), err); err == nil && opts.Stats != nil {
		j.stats.Joining = time.Since(began) - j.stats.Loading
		*opts.Stats = j.stats
	}
	return err
}

// sameSource reports whether two sources are one input, read in one way.
func sameSource(a, b setio.Source) bool {
	a.Progress, b.Progress = nil, nil
	sameReader := a.Reader == nil && b.Reader == nil || reflect.ValueOf(a.Reader).Comparable() && a.Reader == b.Reader
	return sameReader && a.Path == b.Path && reflect.DeepEqual(a.Options, b.Options)
}

// sides returns the sides that are read.
func (j *job) sides() []int {
	if j.same {
		return []int{sideR}
	}
	return []int{sideR, sideS}
}

func (j *job) newDict() *sets.Dict {
	dict := rel.NewDict(j.IgnoreCase)
	if slices.ContainsFunc(j.sources[:len(j.sides())], func(s setio.Source) bool { return s.On != "" || s.Multiset }) {
		dict.UseMarks()
	}
	return (*sets.Dict)(dict)
}

// progress returns the function that reports on a phase.
func (j *job) progress(phase string) func(float64) {
	return func(fraction float64) {
		if j.Progress != nil {
			j.Progress(phase, fraction)
		}
	}
}

func (j *job) note(side int, notes []string) {
	for _, note := range notes {
		if j.Note != nil {
			j.Note(j.sources[side].Path + ": " + note)
		}
	}
}

var errCoversOnDisk = errors.New("not supported: covers on disk; they need a larger --memory, and neither --strategy nor --resume")

// onDisk goes through the phases. Each records its outcome in the journal, and is
// passed over if that has it already.
func (j *job) onDisk(name string, loaded func()) (err error) {
	if j.Join.Covers {
		return errCoversOnDisk
	}
	if j.Join.Top > 0 {
		j.question = &topQuestion{j.question}
	}
	if j.Resume != "" {
		err = j.openResumable(name)
	} else if j.dir, err = scratch.Temporary(j.TempDir); err == nil {
		j.journal = new(journal)
	}
	if err != nil {
		return err
	}
	finished := false
	defer func() {
		for _, file := range j.opened {
			_ = file.Close() // it was only read
		}
		j.journal.close(j.dir, finished)
	}()

	for _, side := range j.sides() {
		if err := j.spool(side); err != nil {
			return err
		}
	}
	if j.same {
		j.inputs[sideS] = j.inputs[sideR]
	}
	loaded()
	if err := j.split(); err != nil {
		return err
	}
	if err = j.joinAll(); err == nil || errors.Is(err, errEnough) {
		err = j.conclude(j, j.journal.steps)
	}
	j.stats.RRows, j.stats.SRows = j.inputs[sideR].Rows, j.inputs[sideS].Rows
	j.stats.BytesWritten, j.stats.BytesRead = j.dir.Written.Load(), j.dir.Read.Load()
	// A consumer that stopped may have failed to write, so what it needs is kept.
	if finished = err == nil; errors.Is(err, errStopped) {
		return nil
	}
	return err
}

// errStopped says that the consumer asked for no more.
var errStopped = errors.New("the consumer stopped")

// addStats adds the figures of one join in memory.
func (j *job) addStats(s scjoin.Stats) {
	kernels := j.stats.Join.Kernels
	for _, name := range s.Kernels {
		if !slices.Contains(kernels, name) {
			kernels = append(kernels, name)
		}
	}
	s.Kernels, s.Pairs = kernels, j.stats.Join.Pairs
	j.stats.Join = s
}
