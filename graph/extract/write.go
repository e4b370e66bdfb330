package extract

import (
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// WriteTables runs the rules, and writes the columns source, label, target and weight to edges. Unless
// nodes is nil, it gets the columns node, label and value. The format is TSV, CSV, Arrow or Parquet.
func (r *Rules) WriteTables(ctx context.Context, edges, nodes io.Writer, as graphio.Format) error {
	if edges == nil {
		return fail.Nil("writer of the edges")
	}
	if !slices.Contains([]graphio.Format{graphio.TSV, graphio.CSV, graphio.Arrow, graphio.Parquet}, as) {
		return fail.Argument("cannot write the tables as %q", as)
	}
	text := func(name string) records.Column { return records.Column{Name: name, Kind: records.Text} }
	opts := format.WriteOptions{Format: string(as), Table: true}
	edgeColumns := []records.Column{text("source"), text("label"), text("target"), {Name: "weight", Kind: records.Int}}
	return format.Write(edges, opts, edgeColumns, func(edgeRows records.Encoder) error {
		if nodes == nil {
			return r.run(ctx, tables{edges: edgeRows})
		}
		return format.Write(nodes, opts, []records.Column{text("node"), text("label"), text("value")}, func(nodeRows records.Encoder) error {
			return r.run(ctx, tables{edgeRows, nodeRows})
		})
	})
}

type tables struct{ edges, nodes records.Encoder }

func (t tables) node(name, label, value []byte) error {
	if t.nodes == nil {
		return nil
	}
	t.nodes.Text(name)
	t.nodes.Text(label)
	t.nodes.Text(value)
	return t.nodes.End()
}

func (t tables) edge(source, label, target []byte, weight int) error {
	t.edges.Text(source)
	t.edges.Text(label)
	t.edges.Text(target)
	t.edges.Int(int64(weight))
	return t.edges.End()
}
