package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/store"
)

var verifyCommand = command{
	name:     "verify",
	operands: "DIR",
	summary:  "check a graph store for damage",
	about:    `Reads all of the store that 'scjoin bisim --store DIR GRAPH' made, and prints "ok" if it is whole.`,
	examples: "scjoin verify web.store",
	setup: func(flags *pflag.FlagSet) action {
		var opts store.Options
		declareMemory(flags, &opts.Memory)
		declareTempDir(flags, &opts.TempDir)
		return func(ctx context.Context, app *app, operands []string) error {
			if len(operands) != 1 {
				return usagef("one store is needed, not %d", len(operands))
			}
			if err := app.enforce(opts.Memory); err != nil {
				return err
			}
			if err := store.Verify(ctx, operands[0], opts); err != nil {
				return err
			}
			return app.print("ok\n")
		}
	},
}
