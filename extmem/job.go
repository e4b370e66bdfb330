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
	"github.com/scjoin/scjoin/internal/spill/intake"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/setio"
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
	// needs says what of the rows the question uses.
	needs() needs
	// recordOf returns what conclude needs for one pair, or nil, given the pair's own record.
	recordOf(pair []byte) []byte
}

// needs is what of the rows a question uses. Each includes those before it.
type needs int

const (
	numberOfRows needs = iota
	idsAtTheEnd        // to lay beside the rows' results
	eachRow            // in the joins, so that equal rows cannot be merged
	eachID             // in the joins
)

// errEnough ends the joins early: the answer needs no more.
var errEnough = errors.New("no more results are needed")

// A job is one call.
type job struct {
	ctx context.Context
	Options
	budget.Budget
	question
	reader *intake.Reader // of R, and of S unless that is the same input
	stats  Stats

	dir      *scratch.Dir
	journal  *journal
	speller  *intake.Speller
	spellErr error
	opened   []*os.File // copies of streams
}

// The sides, as indexes.
const sideR, sideS = 0, 1

var sideNames = [2]string{"R", "S"}

// shrink, if a test sets it, is the working memory whatever the budget.
var shrink int64

func ask(ctx context.Context, r, s setio.Source, opts Options, q question) (err error) {
	if err := cmp.Or(opts.Check(), fail.Context(ctx)); err != nil {
		return err
	}
	j := &job{ctx: ctx, Options: opts, question: q}
	sources := []setio.Source{r, s}
	if opts.Join.Self || sameSource(r, s) {
		sources = sources[:1]
	} else if (r.On == "") != (s.On == "") {
		return fail.Option("On", "only one of the inputs has a column of keys; give both one, or neither")
	}
	if j.Budget, err = budget.New(opts.Memory, opts.Join.Threads); err != nil {
		return err
	}
	if shrink > 0 {
		j.Working = shrink
	}
	j.Join.Threads, j.Join.Progress = j.Threads, nil
	name, err := q.name(j)
	if err != nil {
		return err
	}
	j.reader = intake.New(ctx, intake.Options{
		Sources: sources, Budget: j.Budget, IsStrict: opts.Memory > 0, Weights: opts.weights(j.Threads),
		IgnoreCase: opts.IgnoreCase, TempDir: opts.TempDir, Progress: opts.Progress,
	})
	defer j.reader.Close()
	began := time.Now()
	loaded := func() { j.stats.Loading = time.Since(began) }
	done, err := j.tryInMemory(loaded)
	if err == nil && !done {
		err = j.onDisk(name, loaded)
	}
	err = cmp.Or(ctx.Err(), err)
	if err == nil && opts.Stats != nil {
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

// ofSide returns a side's item, from a list with one for each input that is read.
func ofSide[T any](items []T, side int) T { return items[min(side, len(items)-1)] }

func (j *job) input(side int) intake.Input { return ofSide(j.journal.spooled.Inputs, side) }

func (j *job) note(side int, notes []string) {
	for _, note := range notes {
		if j.Note != nil {
			j.Note(j.reader.Sources[side].Path + ": " + note)
		}
	}
}

var errCoversOnDisk = fail.Limit("not supported: covers on disk; they need a larger `Memory`, and neither `Strategy` nor `Resume`")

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

	if err := j.spool(); err != nil {
		return err
	}
	loaded()
	if err := j.split(); err != nil {
		return err
	}
	if err = j.joinAll(); err == nil || errors.Is(err, errEnough) {
		err = j.conclude(j, j.journal.steps)
	}
	j.stats.RRows, j.stats.SRows = j.input(sideR).Rows, j.input(sideS).Rows
	j.stats.BytesWritten, j.stats.BytesRead = j.dir.Written.Load(), j.dir.Read.Load()
	// A consumer that stopped may have failed to write, so what it needs is kept.
	finished = err == nil
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}

// spool reads the inputs into working files.
func (j *job) spool() error {
	if j.journal.spooled == nil {
		spooled, err := j.reader.Spool(j.dir, j.needs() > numberOfRows)
		if err != nil {
			return err
		}
		if err := j.journal.record(entry{Spooled: spooled}); err != nil {
			return err
		}
	}
	for side, in := range j.journal.spooled.Inputs {
		j.note(side, in.Notes)
	}
	j.speller = j.reader.NewSpeller(j.dir, j.journal.spooled.Vocabulary)
	return nil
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
