package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/graphs"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
)

// reportDepth is the highest level of a report without -k, as in the thesis.
const reportDepth = 10

// runReport writes the report on some snapshots, and goes on with the last as bisim always does.
func (b *bisimFlags) runReport(ctx context.Context, app *app, files []string) error {
	if b.store != "" || len(files) == 0 {
		return usagef("--report needs one or more graph files, and no --store")
	}
	if b.opts.Tau != nil {
		return usagef("--report goes level by level, so it cannot be used with --tau")
	}
	app.enforceIfItCan(b.opts.Memory)
	k := b.depth.k()
	if k == graph.Full {
		k = reportDepth
	}
	var snapshots []*graphs.Analysis
	analyse := func(path string, g *graph.Graph) error {
		a, err := graphs.Analyse(ctx, path, g, k, b.opts)
		snapshots = append(snapshots, a)
		return err
	}
	last := len(files) - 1
	for _, path := range files[:last] {
		g, err := b.input.load(ctx, app, []string{path})
		if err == nil {
			err = analyse(path, g)
		}
		if err != nil {
			return err
		}
	}
	return b.inMemory(ctx, app, files[last:], func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
		if err := analyse(files[last], g); err != nil {
			return nil, err
		}
		if err := os.MkdirAll(b.report, 0o777); err != nil {
			return nil, err
		}
		for _, file := range graphs.ReportFiles(snapshots) {
			if err := app.writeFile(filepath.Join(b.report, file.Name), file.Write); err != nil {
				return nil, err
			}
		}
		return bisim.Compute(ctx, g, k, opts)
	})
}
