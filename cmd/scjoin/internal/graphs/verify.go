package graphs

import (
	"context"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph/store"
)

var verifyCommand = cli.Command{
	Name:     "verify",
	Operands: "DIR",
	Summary:  "check a graph store for damage",
	About:    `Reads all of the store that 'scjoin bisim --store DIR GRAPH' made, and prints "ok" if it is whole.`,
	Examples: "scjoin verify web.store",
	New:      cli.Of[verifyFlags],
}

type verifyFlags struct{ Options store.Options }

func (f *verifyFlags) Run(ctx context.Context, app *cli.App, operands []string) error {
	if len(operands) != 1 {
		return cli.Usagef("one store is needed, not %d", len(operands))
	}
	if err := store.Verify(ctx, operands[0], f.Options); err != nil {
		return err
	}
	return app.Print("ok\n")
}
