package main

import (
	"context"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// questionFlags are what join, maximal and minimal have in common.
type questionFlags struct {
	Job     extmem.Options
	Meaning meaningFlags
	Output  cli.OutputFlags
}

// meaningFlags say when a set meets an element that it does not hold.
type meaningFlags struct {
	// A table of two columns: the first element meets the second, and whatever that meets.
	ImpliesFile string `flag:"implies FILE" group:"Conditions" kind:"input"`

	sets.Meaning
	TempDir string `like:"question.Reading.TempDir"`
}

// load returns the meaning, with the table of implications. That is taken as it is if the input beside it is.
func (f *meaningFlags) load(ctx context.Context, beside setio.Source, memory int64) (m *sets.Meaning, err error) {
	if f.ImpliesFile != "" {
		source := setio.Source{Path: f.ImpliesFile, Options: setio.Options{TempDir: f.TempDir, AsIs: beside.AsIs}}
		source.Memory = memory
		f.Implies, err = source.Implications(ctx)
	}
	return &f.Meaning, err
}

// answer completes the job's options, has write ask the question of two sources, and adds the figures.
func (q *questionFlags) answer(ctx context.Context, app *cli.App, r, s setio.Source, write func(*cli.Output) error) (err error) {
	job, hints := &q.Job, sideHints{app.Flags, [2]setio.Source{r, s}}
	if job.Join.Meaning, err = q.Meaning.load(ctx, r, job.Memory); err != nil {
		return err
	}
	q.Output.Options.Meaning = job.Join.Meaning
	job.NeedSets = job.NeedSets || q.Output.Options.ShowSets
	job.Stats, job.Progress = new(extmem.Stats), app.Phases()
	if !app.Quiet {
		job.Note = func(note fault.Note) { app.Tell(hints.inNote(note)) }
	}
	job.Defer = app.AfterCommit
	app.IsResumable.Store(job.Resume != "")
	if err := job.Check(); err != nil {
		return cli.Misuse(err)
	}
	out, err := q.Output.Create(app)
	if err != nil {
		return err
	}
	if err := write(out); err != nil {
		return hints.inError(err)
	}
	addJoinFigures(&app.Figures, *job.Stats)
	return nil
}

func addJoinFigures(f *cli.Figures, s extmem.Stats) {
	f.Count("pairs", s.Join.Pairs)
	f.Count("r_rows", s.RRows)
	f.Count("s_rows", s.SRows)
	f.Word("algorithm", string(s.Join.Algorithm))
	f.Words("kernels", s.Join.Kernels)
	f.Word("vector", s.Join.Vector)
	f.Count("threads", int64(s.Join.Threads))
	if s.Strategy != "" {
		f.Word("strategy", string(s.Strategy))
		f.Count("partitions", int64(s.Partitions))
		f.Count("block_joins", int64(s.Joins))
		f.Count("resumed_joins", int64(s.Resumed))
		f.Real("replication", s.Replication)
		f.Count("bytes_written", s.BytesWritten)
		f.Count("bytes_read", s.BytesRead)
	}
	f.Seconds("load", s.Loading)
	f.Seconds("join", s.Joining)
}
