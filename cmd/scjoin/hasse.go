package main

import (
	"bufio"
	"context"
	"fmt"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// drawCovers writes the covers for Graphviz: a node for each row, and an edge for each pair. Covers
// come as one part, from one thread.
func drawCovers(ctx context.Context, source setio.Source, job extmem.Options, out *cli.Output) error {
	w := bufio.NewWriter(out)
	edge := func(b sets.Block) bool {
		for _, from := range b.R {
			for _, to := range b.S {
				if _, err := fmt.Fprintf(w, "  %d -> %d;\n", from+1, to+1); err != nil {
					return false
				}
			}
		}
		return true
	}
	fmt.Fprintln(w, "digraph covers {\n  node [shape=box];")
	job.Join.Sort = true
	err := extmem.Blocks(ctx, source, source, job, func(rows, _ *setio.Table) func() sets.Sink {
		for row := range rows.Relation().Len() {
			label := rows.ID(row)
			if out.Options.ShowSets {
				label += "\n{" + strings.Join(rows.Relation().Elements(row), ", ") + "}"
			}
			fmt.Fprintf(w, "  %d [label=\"%s\"];\n", row+1, records.ForDOT(label))
		}
		return func() sets.Sink { return edge }
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "}")
	if err := w.Flush(); err != nil {
		return err
	}
	return out.Finish()
}
