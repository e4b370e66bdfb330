package main

import (
	"context"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/setio"
)

var (
	maximalCommand = cli.Command{
		Name:     "maximal",
		Operands: "FILE",
		Summary:  "list the sets that no other set properly contains",
		About:    "Prints the ID of each row that has no proper superset, in row order. Of equal sets, it\nprints the first.",
		Examples: "scjoin maximal --id-col 1 --show-sets roles.txt   # the roles that cover all others",
		Reads:    setFormats,
		Writes:   cli.ResultFormats,
		New:      func() cli.Action { return &extremalFlags{find: extmem.Maximal} },
	}
	minimalCommand = cli.Command{
		Name:     "minimal",
		Operands: "FILE",
		Summary:  "list the sets that properly contain no other set",
		About:    "Prints the ID of each row that has no proper subset, in row order. Of equal sets, it\nprints the first.",
		Examples: "scjoin minimal --show-sets clauses.txt   # the clauses that no other subsumes",
		Reads:    setFormats,
		Writes:   cli.ResultFormats,
		New:      func() cli.Action { return &extremalFlags{find: extmem.Minimal} },
	}
)

type extremalFlags struct {
	questionFlags
	Input oneInput

	// Give only the number of these sets.
	Count bool `flag:"count" group:"Result" is:"shell"`

	find func(context.Context, setio.Source, extmem.Options, func(*setio.Table, []int) error) error
}

func (e *extremalFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if e.Count && e.Output.Options.ShowSets {
		return errCountShowsNoSets
	}
	source, err := e.Input.source(files)
	if err != nil {
		return err
	}
	return e.answer(ctx, app, source, source, func(out *cli.Output) error {
		return out.Table(func(w *setio.Writer) error { return e.write(ctx, source, w) })
	})
}

func (e *extremalFlags) write(ctx context.Context, source setio.Source, w *setio.Writer) error {
	var count int64
	err := e.find(ctx, source, e.Job, func(part *setio.Table, rows []int) error {
		count += int64(len(rows))
		if e.Count {
			return nil
		}
		return w.Rows(part, "id", rows)
	})
	if err != nil || !e.Count {
		return err
	}
	return w.Count(count)
}
