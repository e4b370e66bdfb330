package graphs

import (
	"context"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
)

// BenchLayouts prints a row for each layout and number of shards. With a folder, it writes a table and a plot there.
func BenchLayouts(ctx context.Context, app *cli.App, path, dir string, isQuick bool) error {
	g, err := graph.Load(ctx, graphio.Source{Path: path, Note: app.Tell})
	if err != nil {
		return err
	}
	const queries, quickShare = 1 << 14, 16
	opts := LayoutOptions{Queries: queries, Threads: app.Threads, Progress: app.Progress("layouts")}
	if isQuick {
		opts.Queries /= quickShare
	}
	results, err := compareLayouts(ctx, g, opts)
	if err != nil {
		return err
	}
	if dir != "" {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
		if err := app.WriteFile(filepath.Join(dir, "layouts.tsv"), results.WriteTable); err != nil {
			return err
		}
		if err := app.WriteFile(filepath.Join(dir, "layouts.svg"), results.WriteSVG); err != nil {
			return err
		}
	}
	return app.WriteFile("", results.WriteTable)
}
