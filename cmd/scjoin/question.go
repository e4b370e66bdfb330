package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/setio"
)

// questionFlags are what join, maximal and minimal have in common.
type questionFlags struct {
	opts    extmem.Options
	input   inputFlags
	output  outputFlags
	stats   figures
	sets    setFlags
	meaning meaningFlags
	shown   shownFlags
}

var namedAlgorithms = []scjoin.Algorithm{scjoin.Pivot, scjoin.PTSJ, scjoin.PRETTIPlus, scjoin.PRETTI, scjoin.SHJ, scjoin.Nested}

func (q *questionFlags) declare(flags *pflag.FlagSet, prefixes ...string) {
	flags.BoolVar(&q.output.opts.ShowSets, "show-sets", false, "print each row's elements beside its ID")
	flags.BoolVar(&q.output.opts.IntegerElements, "integer-elements", false, "write those as integers, not as texts; any other element is an error")
	q.meaning.declare(flags)
	q.output.declare(flags, false)
	q.input.declare(flags, prefixes...)
	q.sets.declare(flags, prefixes != nil)
	o := &q.opts.Join
	declareAlgorithm(flags, &o.Algorithm)
	flags.Var(oneOf(&o.Enumerator, enum.ByFilter, enum.ByJump, enum.ByTrie, enum.ByPatricia),
		"enum", "the subset `ENUMERATOR` of shj or ptsj: filter, jump, trie or patricia")
	flags.Var((*natural)(&o.SignatureBits), "signature-bits", "the signature length `N` of shj or ptsj (default: by set size)")
	flags.Var(oneOf(&o.ElementOrder, pretti.RareFirst, pretti.FrequentFirst, pretti.Natural),
		"element-order", "the `ORDER` of pretti and pretti+: rare (the default), frequent or natural")
	declareMemory(flags, &q.opts.Memory)
	q.opts.Strategy = extmem.Auto
	flags.Var(oneOf(&q.opts.Strategy, extmem.Auto, extmem.ByBlock, extmem.ByElement, extmem.BySignature),
		"strategy", "the `WAY` to split a join on disk: auto, block, element or signature")
	flags.StringVar(&q.opts.Resume, "resume", "", "keep the work in `DIR`, so that the same command goes on after an interruption")
	q.stats.declare(flags)
}

func declareAlgorithm(flags *pflag.FlagSet, a *scjoin.Algorithm) {
	*a = scjoin.Auto
	flags.Var(oneOf(a, append([]scjoin.Algorithm{scjoin.Auto}, namedAlgorithms...)...),
		"algo", "the join `ALGORITHM`: auto, pivot, ptsj, pretti+, pretti, shj or nested")
}

func declareMemory(flags *pflag.FlagSet, memory *int64) {
	flags.Var((*size)(memory), "memory", "stay within `SIZE`, such as 256MiB, using the disk where that helps")
}

// A question is asked of two sources, and writes its answer.
type question func(r, s setio.Source, opts extmem.Options, out *output) error

// tabular returns the question whose answer goes through a Writer.
func tabular(ask func(r, s setio.Source, opts extmem.Options, w *setio.Writer) error) question {
	return func(r, s setio.Source, opts extmem.Options, out *output) error {
		return out.write(func(w *setio.Writer) error { return ask(r, s, opts, w) })
	}
}

// answer asks a question of the files, and prints the figures.
func (q *questionFlags) answer(ctx context.Context, app *app, files []string, ask question) error {
	r, s, err := q.input.pair(files)
	if err != nil {
		return err
	}
	if err := q.sets.apply(&r, &s, len(files) == 1); err != nil {
		return usageError{err}
	}
	q.shown.apply(&r, &s, &q.output.opts)
	if q.opts.Join.Meaning, err = q.meaning.load(ctx, q.input.tempDir); err != nil {
		return err
	}
	q.output.opts.Meaning = q.opts.Join.Meaning
	hints := sideHints{q.input.flags, [2]setio.Source{r, s}}
	var stats extmem.Stats
	opts := q.opts
	opts.Join.Threads = q.input.threads
	opts.IgnoreCase = q.input.ignoreCase
	opts.TempDir = q.input.tempDir
	opts.NeedSets = q.output.opts.ShowSets || q.output.opts.ShowScore != "" || q.shown != shownFlags{}
	opts.Stats = &stats
	opts.Progress = app.phases()
	app.isResumable.Store(opts.Resume != "")
	if !app.quiet {
		opts.Note = func(note string) { app.note(hints.inNote(note)) }
	}
	if err := opts.Check(); err != nil {
		return usageError{err}
	}
	if err := app.enforce(opts.Memory); err != nil {
		return err
	}
	out, err := q.output.create(app, q.output.path)
	if err != nil {
		return err
	}
	if err := ask(r, s, opts, out); err != nil {
		return hints.inError(err)
	}
	q.stats.join(stats)
	q.stats.print(app)
	return nil
}

func (f *figures) join(s extmem.Stats) {
	f.count("pairs", s.Join.Pairs)
	f.count("r_rows", s.RRows)
	f.count("s_rows", s.SRows)
	f.word("algorithm", string(s.Join.Algorithm))
	f.words("kernels", s.Join.Kernels)
	f.word("vector", s.Join.Vector)
	f.count("threads", int64(s.Join.Threads))
	if s.Strategy != "" {
		f.word("strategy", string(s.Strategy))
		f.count("partitions", int64(s.Partitions))
		f.count("block_joins", int64(s.Joins))
		f.count("resumed_joins", int64(s.Resumed))
		f.real("replication", s.Replication)
		f.count("bytes_written", s.BytesWritten)
		f.count("bytes_read", s.BytesRead)
	}
	f.seconds("load", s.Loading)
	f.seconds("join", s.Joining)
}
