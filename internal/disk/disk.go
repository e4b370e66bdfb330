// Package disk is the executor for rows that are in working files. It goes through these phases,
// and records the outcome of each in a journal, so that a job which is resumed can pass over it:
//
//  1. The caller gives it the rows, as a stock.
//  2. split.go routes them to partitions, and cuts those into blocks that fit in memory.
//  3. steps.go joins two blocks at a time, and has the reducer store each partial result.
//  4. results.go sorts those, and has the reducer merge them.
//
// A worker of a cluster uses the first three phases for its partition.
package disk

import (
	"errors"
	"time"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
)

// Options say what a job is.
type Options struct {
	Question question.Question
	Output   join.Output
	NeedSets bool // the output looks at the sets
	Strategy question.Strategy
	Names    [2]string // of the sides, for messages

	// Space needs neither a folder nor weights.
	Space   spill.Space
	TempDir string
	Fault   func(*spill.Dir) error // as in a spill.Dir
}

// A Job answers one question. It must be closed.
type Job struct {
	Options
	Stats           Stats
	HasStartedAgain bool // the work of an earlier release could not be trusted

	reducer    join.Reducer
	rules      *meaning.Rules
	journal    *journal
	speller    *spill.Speller
	spellErr   error
	isShare    bool // of a cluster's join
	isFinished bool
}

// Stats says how a join was done.
type Stats struct {
	Join         question.Stats
	RRows, SRows int64
	Loading      time.Duration // until the inputs were read
	Joining      time.Duration // from then on

	// The rest is zero for a join in memory.
	Strategy                question.Strategy
	Partitions              int
	Joins                   int     // of two blocks, in memory; fewer than planned if the answer needed no more
	Resumed                 int     // the joins that an earlier call had done
	Replication             float64 // how often a row of the containing side was joined, on average
	BytesWritten, BytesRead int64   // of working files
}

// NewJob returns a job that has no folder yet.
func NewJob(o Options) *Job {
	o.Question.Threads = o.Space.Threads
	o.Space.Weights = weightsFor(o.Question)
	j := &Job{Options: o, journal: new(journal), rules: meaning.NewRules(o.Question.Meaning).Within(o.Space.Working)}
	j.Stats.Join = *join.NewStats(o.Question)
	j.reducer = join.ReducerFor(o.Question, j.Setting())
	return j
}

// Setting returns that of the job's reducer.
func (j *Job) Setting() join.Setting {
	return join.Setting{Output: j.Output, Memory: j.Space.Working, NeedSets: j.NeedSets, IsDurable: j.journal.isDurable()}
}

// NeedsIDs reports whether the stock must have the rows' IDs.
func (j *Job) NeedsIDs() bool { return j.reducer.Needs().PairIDs || j.reducer.Needs().OwnRows }

// Dir returns the job's folder. Unless the job is resumable, the first call makes a temporary one.
func (j *Job) Dir() (*spill.Dir, error) {
	if j.Space.Dir != nil {
		return j.Space.Dir, nil
	}
	if err := j.Question.Check(question.Disk); err != nil {
		return nil, err
	}
	dir, err := spill.TemporaryDir(j.TempDir)
	if err == nil {
		j.useDir(dir)
	}
	return dir, err
}

func (j *Job) useDir(dir *spill.Dir) {
	dir.Fault = j.Fault
	j.Space.Dir = dir
}

// Stock returns the rows, or nil if the job has none yet. With one input, that is both sides.
func (j *Job) Stock() *spill.Stock { return j.journal.stock }

// SetStock gives the job its rows.
func (j *Job) SetStock(all *spill.Stock) error { return j.journal.record(entry{Stock: all}) }

func (j *Job) input(side question.Side) spill.Input {
	inputs := j.Stock().Inputs
	return question.Pick(side, inputs[0], inputs[len(inputs)-1])
}

// Answer gives the result to the output.
func (j *Job) Answer() error {
	err := j.reduce()
	if err == nil {
		err = j.finish()
	}
	j.Stats.RRows, j.Stats.SRows = j.input(question.R).Rows, j.input(question.S).Rows
	j.Stats.BytesWritten, j.Stats.BytesRead = j.Space.Dir.Written.Load(), j.Space.Dir.Read.Load()

	// An output that stopped may have failed to write, so what it needs is kept.
	j.isFinished = err == nil
	if errors.Is(err, join.ErrStopped) {
		return nil
	}
	return err
}

// AnswerShare is Answer for some rows of a larger join, which may be in any order. It gives each the
// records of the partial result, and returns the number of pairs.
func (j *Job) AnswerShare(each func(record []byte) error) (pairs int64, err error) {
	j.isShare = true
	if err := j.reduce(); err != nil {
		return 0, err
	}
	return j.Stats.Join.Pairs, j.recordsOf(j.journal.results())(false)(each)
}

func (j *Job) reduce() error {
	j.speller = j.Space.NewSpeller(j.Stock().Vocabulary)
	if err := j.survey(); err != nil {
		return err
	}
	if err := j.findKnown(); err != nil {
		return err
	}
	if err := j.split(); err != nil {
		return err
	}
	if err := j.takeSteps(); !errors.Is(err, join.ErrEnough) {
		return err
	}
	return nil
}

// Close removes the working files. Of a resumable job that is not finished, it keeps what is needed to go on.
// If there is a function to defer with, that is given the removal of a finished one.
func (j *Job) Close(deferWith func(remove func())) {
	dir := j.Space.Dir
	if dir == nil {
		return
	}
	isDeferred := j.isFinished && j.journal.isDurable() && j.journal.header != nil && deferWith != nil
	j.journal.close(dir, j.isFinished && !isDeferred)
	if isDeferred {
		deferWith(func() {
			if finished, err := openJournal(dir.Path); err == nil { // or else another run has it by now
				finished.close(spill.DurableDir(dir.Path), true)
			}
		})
	}
}
