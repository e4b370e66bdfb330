package extract

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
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
	edgeColumns := []records.Column{text("source"), text("label"), text("target"), {Name: "weight", Kind: records.Int}}
	return writeTable(edges, as, edgeColumns, func(edgeRows records.Encoder) error {
		if nodes == nil {
			return r.run(ctx, tables{edges: edgeRows})
		}
		return writeTable(nodes, as, []records.Column{text("node"), text("label"), text("value")},
			func(nodeRows records.Encoder) error {
				return r.run(ctx, tables{edgeRows, nodeRows})
			})
	})
}

// writeTable gives TSV a header, but no quotes: in a graph's TSV those would be read as part of a name.
func writeTable(w io.Writer, as graphio.Format, columns []records.Column, produce func(records.Encoder) error) error {
	if as == graphio.TSV {
		var names []string
		for _, c := range columns {
			names = append(names, c.Name)
		}
		if _, err := fmt.Fprintln(w, strings.Join(names, "\t")); err != nil {
			return err
		}
	}
	return format.Write(w, format.WriteOptions{Format: as}, columns, produce)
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
