package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"sync"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/ask"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

var indexCommand = cli.Command{
	Name:     "index",
	Operands: "FILE",
	Summary:  "build an index of a set file, for 'scjoin ask'",
	About:    `Reads FILE as join does, and saves its sets and IDs as an index. Every command that reads sets reads that too.`,
	Examples: `scjoin index --id-col 1 recipes.txt -o recipes.idx`,
	Reads:    setFormats,
	New:      cli.Of[indexFlags],
}

var askCommand = cli.Command{
	Name:     "ask",
	Operands: "INDEX",
	Summary:  "answer requests about one set at a time, over standard input and output",
	About: `Reads a JSON request on each line of standard input, and writes its reply on a line. INDEX is
from 'scjoin index', or any set file. The requests are:

  {"subsets":["a","b"]}, or "supersets" or "equals"; perhaps with "count":true,
      or with "missing", "min_containment", "min_shared" and "top"
  {"overlap":["a","b"],"top":5}, or "jaccard", which also takes "min_similarity"
  {"add":["a"],"id":"z"}   {"remove":"z"}   {"get":"z"}   {"list":true}   {"save":true}`,
	Examples: `echo '{"subsets":["egg","rice"]}' | scjoin ask recipes.idx`,
	Reads:    setFormats,
	New:      cli.Of[askFlags],
}

type indexFlags struct {
	Output string `like:"cli.OutputFlags.Path"`
	Input  oneInput
}

func (f *indexFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if len(files) != 1 || f.Output == "" {
		return cli.Usagef("one file and -o are needed")
	}
	if named, compression := setio.ByExtension(f.Output); named != "" && named != "index" || compression != "" {
		return cli.Usagef("%s: an index is not what this extension says; use .idx", f.Output)
	}
	x, err := buildIndex(ctx, app, f.Input, files)
	if err != nil {
		return err
	}
	return app.WriteFile(f.Output, x.Save)
}

type askFlags struct {
	// Drop the changes that are unsaved at the end. Otherwise they go to INDEX.unsaved, and the status is 1.
	Discard bool `flag:"discard" is:"shell"`

	Input oneInput
}

func (f *askFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if len(files) != 1 || files[0] == "-" {
		return cli.Usagef("one index is needed, and standard input is for the requests")
	}
	server, err := ask.Open(files[0])
	if errors.Is(err, ask.ErrNoIndex) {
		server = new(ask.Server)
		server.Index, err = buildIndex(ctx, app, f.Input, files)
	} else if err == nil {
		err = f.checkFolding(files[0], server.Index.Options())
	}
	if err != nil {
		return err
	}
	rescue := sync.OnceValue(func() error {
		if f.Discard {
			return nil
		}
		return server.Rescue(files[0])
	})
	app.AtExit(func() { _ = rescue() }) // a signal does not wait for Serve, but must wait for this
	defer context.AfterFunc(ctx, func() {
		if err := rescue(); err != nil {
			app.Note("%v", err)
		}
	})()
	if err := app.Ready(); err != nil {
		return err
	}
	err = server.Serve(ctx, os.Stdin, os.Stdout, sys.Threads(app.Threads))
	return cmp.Or(rescue(), err)
}

// checkFolding refuses to compare more loosely than a saved index does.
func (f *askFlags) checkFolding(path string, built scjoin.IndexOptions) error {
	switch folding, err := f.Input.folding(); {
	case folding == rel.Loose && !built.LooseSpelling:
		return cli.Usagef("%s was built to tell spellings apart; build it again with {Spelling=loose}", path)
	case folding == rel.AnyCase && !built.IgnoreCase:
		return cli.Usagef("%s was built to tell letter cases apart; build it again with {IgnoreCase}", path)
	default:
		return err
	}
}

func buildIndex(ctx context.Context, app *cli.App, in oneInput, files []string) (*scjoin.KeyedIndex[string], error) {
	source, err := in.source(files)
	if err != nil {
		return nil, err
	}
	if source.Nulls == setio.NeverMatch {
		return nil, cli.Usagef("an index cannot hold NULL elements; drop {Nulls=never-match}")
	}
	table, err := in.readAlone(ctx, app, source)
	if err != nil {
		return nil, err
	}
	rows := func(yield func(string, []string) bool) {
		for row, all := 0, table.Relation(); row < all.Len() && ctx.Err() == nil; row++ {
			if !all.IsNull(row) && !yield(table.ID(row), all.Elements(row)) {
				return
			}
		}
	}
	opts := scjoin.IndexOptions{IgnoreCase: in.IgnoreCase, LooseSpelling: in.Spelling == extmem.LooseSpelling}
	x, err := scjoin.NewKeyedIndex(rows, opts)
	if err != nil {
		return nil, fail.Errorf("%s: %w", source.Path, err)
	}
	if !table.IDs().Textual() && table.IDs().Len() > 0 {
		x.SetMetadata(`{"integers":true}`) // by which Python gives the IDs their type
	}
	return x, ctx.Err()
}
