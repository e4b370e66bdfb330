package k2tree_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/packed"
	"github.com/scjoin/scjoin/graph/k2tree"
)

// treeOf returns the adjacency matrix of a file whose structure is K2.
func treeOf(f *k2tree.File) *k2.Forest {
	return (*packed.File)(f).Parts().Store.(*packed.Triples).Forest
}

// bitmapsOf returns the length of the thesis's bitmaps T and L together.
func bitmapsOf(f *k2tree.File) (bits int64) {
	for _, level := range treeOf(f).Levels() {
		bits += int64(level.Len())
	}
	return bits
}

// BenchmarkNeighbours lists the direct and the reverse neighbours of random nodes, in the graph $SCJOIN_GRAPH.
func BenchmarkNeighbours(b *testing.B) {
	path := os.Getenv("SCJOIN_GRAPH")
	if path == "" {
		b.Skip("set SCJOIN_GRAPH to a graph file")
	}
	for _, isPlain := range []bool{true, false} {
		file, err := k2tree.From(b.Context(), graphio.Source{Path: path}, k2tree.Options{Structure: k2tree.K2, Plain: isPlain})
		require.NoError(b, err)
		tree := treeOf(file)
		last := tree.Rows - 1
		for direction, windowOf := range map[string]func(node uint32) k2.Window{
			"direct":  func(node uint32) k2.Window { return k2.Window{Top: node, Bottom: node, Right: last} },
			"reverse": func(node uint32) k2.Window { return k2.Window{Bottom: last, Left: node, Right: node} },
		} {
			b.Run(fmt.Sprintf("plain=%t/direction=%s", isPlain, direction), func(b *testing.B) {
				random, found := rand.New(rand.NewPCG(1, 1)), 0
				for b.Loop() {
					tree.Window(0, windowOf(random.Uint32N(tree.Rows)), func(_, _, _ uint32) bool { found++; return true })
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(max(found, 1)), "ns/neighbour")
				b.ReportMetric(float64(tree.Size())/float64(file.Info().Edges), "bits/edge")
			})
		}
	}
}
