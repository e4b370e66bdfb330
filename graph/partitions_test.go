package graph_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/sim"
	"github.com/scjoin/scjoin/graph/trace"
	"github.com/scjoin/scjoin/internal/testkit"
)

func agree(t require.TestingT, o testkit.Graph, k int, opts graph.Options) {
	ctx, g, n := context.Background(), graphtest.Build(t, o), len(o.Labels)
	o = o.Directed(string(opts.Direction))
	bisimilar, err := bisim.Compute(ctx, g, k, opts)
	require.NoError(t, err)
	require.Equal(t, o.Bisimulation(k).Classes(n), graphtest.Classes(bisimilar, n))

	similar, err := sim.Compute(ctx, g, k, sim.Options{Options: opts})
	require.NoError(t, err)
	preorder := o.Simulation(k)
	require.Equal(t, preorder.Classes(n), graphtest.Classes(similar.Partition, n))
	require.EqualValues(t, len(preorder), similar.NodePairs())

	sameTraces, err := trace.Compute(ctx, g, k, opts)
	require.NoError(t, err)
	require.Equal(t, o.TraceDominance(k).Classes(n), graphtest.Classes(sameTraces, n))

	for u := range n {
		for v := range n {
			require.Equal(t, preorder[[2]int{u, v}], similar.Simulates(v, u))
			require.True(t, bisimilar.Class(u) != bisimilar.Class(v) || similar.Class(u) == similar.Class(v))
			require.True(t, similar.Class(u) != similar.Class(v) || sameTraces.Class(u) == sameTraces.Class(v))
		}
	}
}

func TestAllSmallGraphs(t *testing.T) {
	for _, o := range testkit.AllGraphs() {
		for _, k := range []int{1, 2, graph.Full} {
			agree(t, o, k, graph.Options{Threads: 1})
		}
	}
}

func TestRandomGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		direction := rapid.SampledFrom([]graph.Direction{"", graph.Forward, graph.Backward, graph.Both}).Draw(t, "direction")
		for _, k := range []int{rapid.IntRange(0, 4).Draw(t, "k"), graph.Full} {
			agree(t, testkit.DrawGraph(t, 14), k,
				graph.Options{Direction: direction, Threads: rapid.IntRange(1, 3).Draw(t, "threads")})
		}
	})
}

// Table 3.1, and Figures 5.1 and 6.1.
func TestThesisSocialNetwork(t *testing.T) {
	g := graphtest.Build(t, testkit.SocialNetwork())
	for k, want := range [][]int{{0, 0, 1, 1, 1, 1}, {0, 0, 1, 2, 1, 3}, {0, 1, 2, 3, 2, 4}} {
		p, err := bisim.Compute(t.Context(), g, k, graph.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, graphtest.Classes(p, 6))
		if k == 1 {
			summary, err := g.Quotient(p)
			require.NoError(t, err)
			assert.Equal(t, []int{4, 5}, []int{summary.NumNodes(), summary.NumEdges()})
			assert.Equal(t, "P", summary.Label(3))
		}
	}
	result, err := sim.Compute(t.Context(), g, 2, sim.Options{})
	require.NoError(t, err)
	var pairs []string
	for u := range 6 {
		for v := range 6 {
			if u != v && result.Simulates(v, u) {
				pairs = append(pairs, fmt.Sprint(u+1, "⪯", v+1))
			}
		}
	}
	assert.Equal(t, []string{"2⪯1", "3⪯5", "5⪯3", "6⪯3", "6⪯4", "6⪯5"}, pairs)
	ordered := 0
	for range result.Order() {
		ordered++
	}
	assert.Equal(t, 5+3, ordered)
}

// Table 6.1: n1 and n5 are 2-similar, but not 2-bisimilar.
func TestThesisSimilarButNotBisimilar(t *testing.T) {
	var b graph.Builder
	for _, e := range [][3]string{{"1", "a", "2"}, {"2", "b", "3"}, {"2", "c", "4"}, {"5", "a", "6"}, {"5", "a", "7"},
		{"6", "b", "8"}, {"7", "b", "9"}, {"7", "c", "10"}} {
		b.AddEdge(e[0], e[1], e[2])
	}
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	for k := 1; k <= 2; k++ {
		result, err := sim.Compute(t.Context(), g, k, sim.Options{})
		require.NoError(t, err)
		assert.Equal(t, []int{0, 1, 2, 2, 0, 3, 1, 2, 2, 2}, graphtest.Classes(result.Partition, 10))
	}
	p, err := bisim.Compute(t.Context(), g, 2, graph.Options{})
	require.NoError(t, err)
	assert.Equal(t, []int{0, 1, 2, 2, 3, 4, 1, 2, 2, 2}, graphtest.Classes(p, 10))
}

func TestTooLargeIsAnError(t *testing.T) {
	// Node 0 may guess that an "a" is the 20th label from the end: 2²⁰ sets of nodes.
	o := testkit.Graph{Labels: make([]string, 21), Edges: []testkit.Edge{{From: 0, Label: "a"}, {From: 0, Label: "b"},
		{From: 0, Label: "a", To: 1}, {From: 20, Label: "end", To: 20}}}
	for u := 1; u < 20; u++ {
		o.Edges = append(o.Edges, testkit.Edge{From: u, Label: "a", To: u + 1}, testkit.Edge{From: u, Label: "b", To: u + 1})
	}
	g := graphtest.Build(t, o)
	_, err := trace.Compute(t.Context(), g, graph.Full, graph.Options{Memory: 1 << 20})
	require.ErrorIs(t, err, trace.ErrTooLarge)
	_, err = trace.Compute(t.Context(), g, 6, graph.Options{Memory: 1 << 20})
	require.NoError(t, err)
	_, err = sim.Compute(t.Context(), g, graph.Full, sim.Options{Options: graph.Options{Memory: 200}})
	require.ErrorIs(t, err, sim.ErrTooLarge)
}

func TestBuilder(t *testing.T) {
	var b graph.Builder
	b.AddEdge("b", "x", "10")
	b.AddEdge("b", "x", "10")
	b.AddEdge("9", "", "09")
	b.AddNode(" b", "spaced")
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	for i, name := range []string{"9", "10", " b", "09", "b"} {
		node, ok := g.Node(name)
		assert.True(t, ok && node == i && g.Name(i) == name, name)
	}
	assert.Equal(t, 2, g.NumEdges())
	assert.Equal(t, []string{"spaced", ""}, []string{g.Label(2), g.Label(4)})

	b.AddNode("n", "one")
	b.AddNode("n", "two")
	_, err = b.Build(t.Context())
	require.EqualError(t, err, `the node "n" has two labels, "one" and "two"`)
}
