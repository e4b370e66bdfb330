package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/cmd/scjoin/internal/ask"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

var indexCommand = command{
	name:     "index",
	operands: "FILE",
	summary:  "build an index of a set file, for 'scjoin ask'",
	about:    `Reads FILE as join does, and saves its sets and IDs as an index. Every command that reads sets reads that too.`,
	examples: `scjoin index --id-col 1 recipes.txt -o recipes.idx`,
	setup: func(flags *pflag.FlagSet) action {
		var (
			in   inputFlags
			path string
		)
		declareOutput(flags, &path)
		in.declare(flags)
		return func(ctx context.Context, app *app, files []string) error {
			if len(files) != 1 || path == "" {
				return usagef("one file and -o are needed")
			}
			x, err := buildIndex(ctx, app, &in, files[0])
			if err != nil {
				return err
			}
			return app.writeFile(path, x.Save)
		}
	},
}

var askCommand = command{
	name:     "ask",
	operands: "INDEX",
	summary:  "answer requests about one set at a time, over standard input and output",
	about: `Reads a JSON request on each line of standard input, and writes its reply on a line. INDEX is
from 'scjoin index', or any set file. The requests are:

  {"subsets":["a","b"]}, or "supersets" or "equals"; perhaps with "count":true,
      or with "missing", "min_containment" and "top"
  {"add":["a"],"id":"z"}   {"remove":"z"}   {"save":true}`,
	examples: `echo '{"subsets":["egg","rice"]}' | scjoin ask recipes.idx`,
	setup: func(flags *pflag.FlagSet) action {
		var in inputFlags
		in.declare(flags)
		return func(ctx context.Context, app *app, files []string) error {
			if len(files) != 1 || files[0] == "-" {
				return usagef("one index is needed, and standard input is for the requests")
			}
			server, err := ask.Open(files[0])
			if errors.Is(err, ask.ErrNoIndex) {
				server = new(ask.Server)
				server.Index, err = buildIndex(ctx, app, &in, files[0])
			} else if err == nil && in.ignoreCase {
				app.note("a saved index compares elements as it was built to, whatever `IgnoreCase` says")
			}
			if err != nil {
				return err
			}
			warn := sync.OnceFunc(func() {
				if n := server.Unsaved(); n > 0 {
					app.note(message.Count(n, "change") + " to the index will be lost, for want of a save")
				}
			})
			defer warn()
			defer context.AfterFunc(ctx, warn)()
			return server.Serve(ctx, os.Stdin, os.Stdout, sys.Threads(in.threads))
		}
	},
}

func buildIndex(ctx context.Context, app *app, in *inputFlags, path string) (*scjoin.KeyedIndex[string], error) {
	source, err := in.source(path, "")
	if err != nil {
		return nil, err
	}
	if source.Nulls == setio.NeverMatch {
		return nil, usagef("an index cannot hold NULL elements; drop --nulls never-match")
	}
	table, err := app.read(ctx, source, in.newDict())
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
	x, err := scjoin.NewKeyedIndex(rows, scjoin.IndexOptions{IgnoreCase: in.ignoreCase})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source.Path, err)
	}
	return x, ctx.Err()
}
