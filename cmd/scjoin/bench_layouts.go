package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
)

// compareLayouts prints a row for each layout and number of shards.
func (b *benchFlags) compareLayouts(ctx context.Context, app *app, files []string) error {
	if len(files) > 0 || len(b.sweeps)+len(b.algorithms) > 0 {
		return usagef("--layouts takes its graph, and no other files, sweeps or algorithms")
	}
	g, err := graph.Load(ctx, graphio.Source{Path: b.layouts, Note: app.note})
	if err != nil {
		return err
	}
	const queries, quickShare = 1 << 14, 16
	opts := graphs.LayoutOptions{Queries: queries, Threads: b.input.threads, Progress: app.progress("layouts")}
	if b.settings.Quick {
		opts.Queries /= quickShare
	}
	results, err := graphs.CompareLayouts(ctx, g, opts)
	if err != nil {
		return err
	}
	if b.dir != "" {
		if err := os.MkdirAll(b.dir, 0o777); err != nil {
			return err
		}
		if err := app.writeFile(filepath.Join(b.dir, "layouts.tsv"), results.WriteTable); err != nil {
			return err
		}
		if err := app.writeFile(filepath.Join(b.dir, "layouts.svg"), results.WriteSVG); err != nil {
			return err
		}
	}
	return app.writeFile("", results.WriteTable)
}
