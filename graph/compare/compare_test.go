package compare_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/compare"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/sim"
	"github.com/scjoin/scjoin/internal/testkit"
)

func Example() {
	machine := func(edges ...[3]string) *graph.Graph {
		var b graph.Builder
		b.SetInitial("idle")
		for _, e := range edges {
			b.AddEdge(e[0], e[1], e[2])
		}
		g, err := b.Build(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		return g
	}
	fair := machine([3]string{"idle", "coin", "paid"}, [3]string{"paid", "tea", "idle"}, [3]string{"paid", "coffee", "idle"})
	fickle := machine([3]string{"idle", "coin", "a"}, [3]string{"idle", "coin", "b"}, [3]string{"a", "tea", "idle"},
		[3]string{"b", "coffee", "idle"})
	witness, err := compare.Systems(context.Background(), fair, fickle, graph.Full, compare.Options{By: compare.Simulation})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(witness.OfFirst, witness)
	// Output: true <coin>(<coffee>true && <tea>true)
}

// follow returns where an edge leads from some nodes.
func follow(g testkit.Graph, from []int, label string, isBackward bool) (to []int) {
	for _, e := range g.Edges {
		if isBackward {
			e.From, e.To = e.To, e.From
		}
		if e.Label == label && slices.Contains(from, e.From) {
			to = append(to, e.To)
		}
	}
	return to
}

func holds(g testkit.Graph, f *compare.Formula, node int) bool {
	switch f.Kind {
	case compare.Has:
		return g.Labels[node] == f.Label
	case compare.Not:
		return !holds(g, f.Parts[0], node)
	}
	return slices.ContainsFunc(follow(g, []int{node}, f.Label, f.Backward), func(target int) bool {
		return !slices.ContainsFunc(f.Parts, func(part *compare.Formula) bool { return !holds(g, part, target) })
	})
}

func depthOf(f *compare.Formula) (depth int) {
	for _, part := range f.Parts {
		depth = max(depth, depthOf(part))
	}
	if f.Kind == compare.Can {
		depth++
	}
	return depth
}

func hasTrace(g testkit.Graph, trace []compare.Step, node int) bool {
	nodes := []int{node}
	for i, step := range trace {
		if i > 0 {
			nodes = follow(g, nodes, step.Label, step.Backward)
		}
		nodes = slices.DeleteFunc(nodes, func(u int) bool { return g.Labels[u] != step.NodeLabel })
	}
	return len(nodes) > 0
}

func check(t require.TestingT, o testkit.Graph, k int, opts compare.Options) {
	g, directed := graphtest.Build(t, o), o.Directed(string(opts.Direction))
	relation := map[compare.Relation]func(int) testkit.Relation{
		compare.Bisimulation: directed.Bisimulation,
		compare.Simulation:   directed.Simulation,
		compare.Traces:       directed.TraceDominance,
	}[opts.By]
	byDepth := map[int]testkit.Relation{}
	areAlike := func(u, v, k int) bool {
		if byDepth[k] == nil {
			byDepth[k] = relation(k)
		}
		return byDepth[k][[2]int{u, v}] && (opts.Preorder || byDepth[k][[2]int{v, u}])
	}
	for u := range o.Labels {
		for v := range o.Labels {
			w, err := compare.Nodes(context.Background(), g, u, v, k, opts)
			require.NoError(t, err)
			require.Equal(t, areAlike(u, v, k), w == nil)
			if w == nil {
				continue
			}
			has, depth := func(node int) bool { return hasTrace(o, w.Trace, node) }, len(w.Trace)-1
			if opts.By != compare.Traces {
				has, depth = func(node int) bool { return holds(o, w.Formula, node) }, depthOf(w.Formula)
			}
			require.Equal(t, []bool{w.OfFirst, !w.OfFirst}, []bool{has(u), has(v)}, w)
			require.True(t, w.OfFirst || !opts.Preorder)
			require.True(t, depth == 0 || areAlike(u, v, depth-1), "%v is not of least depth", w)
			require.False(t, opts.By == compare.Simulation && strings.Contains(w.String(), "!"))
		}
	}
}

var questions = []compare.Options{
	{By: compare.Bisimulation}, {By: compare.Simulation}, {By: compare.Traces},
	{By: compare.Simulation, Preorder: true}, {By: compare.Traces, Preorder: true},
}

func TestAllSmallGraphs(t *testing.T) {
	for i, o := range testkit.AllGraphs() {
		check(t, o, graph.Full, questions[i%len(questions)])
	}
}

func TestRandomGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o, k := testkit.DrawGraph(t, 9), rapid.SampledFrom([]int{graph.Full, graph.Full, 0, 1, 3}).Draw(t, "k")
		direction := rapid.SampledFrom([]graph.Direction{"", "", graph.Backward, graph.Both}).Draw(t, "direction")
		for _, opts := range questions {
			opts.Direction = direction
			check(t, o, k, opts)
		}
	})
}

// Each rung has three nodes that each lead to two of the next, so a formula as a tree doubles at each.
func TestSharedPartsAreNamed(t *testing.T) {
	const rungs = 40
	o := testkit.Graph{Labels: make([]string, 3*rungs)}
	copy(o.Labels, []string{"x", "y", "z"})
	for u := 3; u < len(o.Labels); u++ {
		o.Edges = append(o.Edges, testkit.Edge{From: u, To: u - 3}, testkit.Edge{From: u, To: u - 3 - u%3 + (u+1)%3})
	}
	g := graphtest.Build(t, o)
	w, err := compare.Nodes(t.Context(), g, 3*rungs-1, 3*rungs-2, graph.Full, compare.Options{By: compare.Simulation})
	require.NoError(t, err)
	assert.Contains(t, w.String(), "\nwhere F1 = ")
	assert.Less(t, len(w.String()), 200*rungs)

	_, err = compare.Nodes(t.Context(), g, 3*rungs-1, 3*rungs-2, graph.Full, compare.Options{Options: graph.Options{Memory: 500}})
	require.ErrorIs(t, err, fault.ErrLimit)
}

func TestAReducedSystemIsSimilarAndHasNothingToSpare(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		var b graph.Builder
		b.SetInitial("0")
		b.AddNode("0", "")
		require.NoError(t, graphtest.Stream{Graph: testkit.DrawGraph(t, 12)}.Scan(ctx, &b))
		g, err := b.Build(ctx)
		require.NoError(t, err)
		result, err := sim.Compute(ctx, g, graph.Full, sim.Options{})
		require.NoError(t, err)
		small, err := result.Reduce(g)
		require.NoError(t, err)
		w, err := compare.Systems(ctx, g, small, graph.Full, compare.Options{By: compare.Simulation})
		require.NoError(t, err)
		require.Nil(t, w)

		own, err := sim.Compute(ctx, small, graph.Full, sim.Options{})
		require.NoError(t, err)
		require.Equal(t, small.NumNodes(), own.NumClasses())
		for u := range small.NumNodes() {
			for label, v := range small.Edges(u) {
				for other, x := range small.Edges(u) {
					require.False(t, label == other && v != x && own.Simulates(v, x))
				}
			}
		}
	})
}
