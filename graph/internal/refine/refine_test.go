package refine

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/internal/testkit"
)

func compute(ctx context.Context, g *graph.Graph, k int, opts graph.Options) (*graph.Partition, error) {
	r, err := Run(ctx, &g.Parts().Shape, k, Options{Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	return r.Partition(), nil
}

// Graphs of this size have rounds that touch only some nodes.
func TestLateRoundsAndCollisions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o, k := testkit.DrawGraph(t, 50), rapid.SampledFrom([]int{graph.Full, 3, 9}).Draw(t, "k")
		weakSeeds := rapid.Uint64Range(0, 2).Draw(t, "weak seeds")
		r, err := Run(context.Background(), &graphtest.Build(t, o).Parts().Shape, k, Options{weakSeeds: weakSeeds})
		require.NoError(t, err)
		p := r.Partition()
		require.Equal(t, o.Bisimulation(k).Classes(len(o.Labels)), graphtest.Classes(p, len(o.Labels)))
	})
}

func TestPathIsNotQuadratic(t *testing.T) {
	const n = 1_000_000
	path := digraph.FromLinks(n, func(yield func([]digraph.Link)) {
		for u := range uint32(n - 1) {
			yield([]digraph.Link{{Source: u, Target: u + 1}})
		}
	})
	r, signatures := newRefiner(&path, 1), 0
	for r.findWork(true); len(r.work) > 0; r.findWork(false) {
		signatures += len(r.work)
		require.Less(t, signatures, 4*n)
		require.NoError(t, r.group(t.Context()))
		r.split()
	}
	assert.Len(t, r.sizes, n)
}

// The graph is large enough to be shared out. Each class is checked against its definition.
func TestThreadsChangeNothing(t *testing.T) {
	edges, err := datagen.Graph(datagen.GraphSpec{Nodes: 100_000, Edges: 200_000, Labels: 2})
	require.NoError(t, err)
	var b graph.Builder
	for e := range edges {
		b.AddEdge(strconv.Itoa(e.Source), strconv.Itoa(e.Label), strconv.Itoa(e.Target))
	}
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	want := make([]int, g.NumNodes())
	for k := 1; k <= 3; k++ {
		next, known := make([]int, len(want)), map[string]int{}
		for u := range want {
			var moves []string
			for label, v := range g.Edges(u) {
				moves = append(moves, label+":"+strconv.Itoa(want[v]))
			}
			slices.Sort(moves)
			signature := strings.Join(slices.Compact(moves), " ")
			if _, ok := known[signature]; !ok {
				known[signature] = len(known)
			}
			next[u] = known[signature]
		}
		want = next
		for _, threads := range []int{1, 4} {
			p, err := compute(t.Context(), g, k, graph.Options{Threads: threads})
			require.NoError(t, err)
			require.True(t, slices.Equal(want, graphtest.Classes(p, len(want))))
		}
	}
}
