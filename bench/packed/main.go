// Command packed times K²-trees: joins by class and strategy, and
// SPARQL beside Oxigraph.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
)

const usage = `usage: go run ./packed joins GRAPH
       go run ./packed sparql LIST

LIST is a table with a header, and the columns file, kind and query; rows of the kind "sparql" are run.
Oxigraph needs Node.js and npm`

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	parts := map[string]func(context.Context, string, io.Writer) error{"joins": joins, "sparql": sparql}
	if len(args) < 2 || parts[args[0]] == nil {
		return errors.New(usage)
	}
	for _, path := range args[1:] {
		if err := parts[args[0]](ctx, path, out); err != nil {
			return err
		}
	}
	return nil
}

func pack(ctx context.Context, stream graph.Stream, opts k2tree.Options) (*k2tree.File, error) {
	var data bytes.Buffer
	if err := k2tree.Pack(ctx, &data, stream, opts); err != nil {
		return nil, err
	}
	return k2tree.Load(data.Bytes())
}
