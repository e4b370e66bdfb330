package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/setio"
)

var (
	maximalCommand = command{
		name:     "maximal",
		operands: "FILE",
		summary:  "list the sets that no other set properly contains",
		about:    "Prints the ID of each row that has no proper superset, in row order. Of equal sets, it\nprints the first.",
		examples: "scjoin maximal --id-col 1 --show-sets roles.txt   # the roles that cover all others",
		setup:    extremalSetup(extmem.Maximal),
	}
	minimalCommand = command{
		name:     "minimal",
		operands: "FILE",
		summary:  "list the sets that properly contain no other set",
		about:    "Prints the ID of each row that has no proper subset, in row order. Of equal sets, it\nprints the first.",
		examples: "scjoin minimal --show-sets clauses.txt   # the clauses that no other subsumes",
		setup:    extremalSetup(extmem.Minimal),
	}
)

func extremalSetup(find func(context.Context, setio.Source, extmem.Options, func(*setio.Table, []int) error) error) func(*pflag.FlagSet) action {
	return func(flags *pflag.FlagSet) action {
		q := new(questionFlags)
		count := flags.Bool("count", false, "print only the number of these sets")
		q.declare(flags)
		return func(ctx context.Context, app *app, files []string) error {
			switch {
			case len(files) != 1:
				return usagef("one file is needed, not %d", len(files))
			case *count && q.output.opts.ShowSets:
				return errCountShowsNoSets
			}
			return q.answer(ctx, app, files, tabular(func(r, _ setio.Source, opts extmem.Options, w *setio.Writer) error {
				if !*count {
					return find(ctx, r, opts, func(part *setio.Table, rows []int) error { return w.Rows(part, "id", rows) })
				}
				var n int64
				err := find(ctx, r, opts, func(_ *setio.Table, rows []int) error {
					n += int64(len(rows))
					return nil
				})
				if err != nil {
					return err
				}
				return w.Count(n)
			}))
		}
	}
}
