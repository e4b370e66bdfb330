package graphs

import (
	"context"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
)

// reportDepth is the highest level of a report without -k, as in the thesis.
const reportDepth = 10

// runReport writes the report on some snapshots, and goes on with the last as bisim always does.
func (b *bisimFlags) runReport(ctx context.Context, app *cli.App, files []string) error {
	if b.Store != "" || len(files) == 0 {
		return cli.Usagef("{Report} needs one or more graph files, and no {Store}")
	}
	if b.Options.Tau != nil {
		return cli.Usagef("{Report} goes level by level, so it cannot be used with {Tau}")
	}
	k := b.Depth.k()
	if k == graph.Full {
		k = reportDepth
	}
	var snapshots []*Analysis
	add := func(path string, g *graph.Graph) error {
		a, err := analyse(ctx, path, g, k, b.Options)
		snapshots = append(snapshots, a)
		return err
	}
	last := len(files) - 1
	for _, path := range files[:last] {
		g, err := b.Input.load(ctx, app, []string{path})
		if err == nil {
			err = add(path, g)
		}
		if err != nil {
			return err
		}
	}
	return b.inMemory(ctx, app, files[last:], func(g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
		if err := add(files[last], g); err != nil {
			return nil, err
		}
		if err := os.MkdirAll(b.Report, 0o777); err != nil {
			return nil, err
		}
		for _, file := range reportFiles(snapshots) {
			if err := app.WriteFile(filepath.Join(b.Report, file.Name), file.Write); err != nil {
				return nil, err
			}
		}
		return bisim.Compute(ctx, g, k, opts)
	})
}
