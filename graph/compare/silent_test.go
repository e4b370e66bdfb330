package compare_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/compare"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/sim"
	"github.com/scjoin/scjoin/graph/trace"
	"github.com/scjoin/scjoin/internal/testkit"
)

var silently = graph.Options{Tau: []string{testkit.Tau, "i"}, Threads: 1, Memory: 1 << 30}

// withTwoSilentLabels builds a graph in which some of the silent steps are named i.
func withTwoSilentLabels(t require.TestingT, o testkit.Graph) *graph.Graph {
	o.Edges = slices.Clone(o.Edges)
	for i, e := range o.Edges {
		if e.Label == testkit.Tau && i%3 == 1 {
			o.Edges[i].Label = "i"
		}
	}
	return graphtest.Build(t, o)
}

func checkSilent(t require.TestingT, o testkit.Graph, u, v int) {
	ctx, g, n := context.Background(), withTwoSilentLabels(t, o), len(o.Labels)
	weak := o.Weak()
	want := map[compare.Relation]testkit.Relation{
		compare.Bisimulation: o.BranchingBisimulation(),
		compare.Simulation:   weak.Simulation(-1),
		compare.Traces:       weak.TraceDominance(-1),
	}
	branching, err := bisim.Compute(ctx, g, graph.Full, silently)
	require.NoError(t, err)
	similar, err := sim.Compute(ctx, g, graph.Full, sim.Options{Options: silently})
	require.NoError(t, err)
	traces, err := trace.Compute(ctx, g, graph.Full, silently)
	require.NoError(t, err)
	require.Equal(t, want[compare.Simulation][[2]int{u, v}], similar.Simulates(v, u), "%v", o)

	for by, p := range map[compare.Relation]*graph.Partition{compare.Bisimulation: branching,
		compare.Simulation: similar.Partition, compare.Traces: traces} {
		require.Equal(t, want[by].Classes(n), graphtest.Classes(p, n), "%s of %v", by, o)
		opts := compare.Options{Options: silently, By: by, Preorder: by != compare.Bisimulation}
		w, err := compare.Nodes(ctx, g, u, v, graph.Full, opts)
		require.NoError(t, err)
		require.Equal(t, want[by][[2]int{u, v}], w == nil, "%s of %d and %d in %v", by, u, v, o)

		summary, err := g.Quotient(p)
		require.NoError(t, err)
		requireAlike(t, g, u, summary, p.Class(u), by)
	}
	smallest, err := similar.Reduce(g)
	require.NoError(t, err)
	requireAlike(t, g, u, smallest, similar.Class(u), compare.Simulation)
}

func requireAlike(t require.TestingT, g *graph.Graph, u int, other *graph.Graph, v int, by compare.Relation) {
	startingAt := func(g *graph.Graph, node int) *graph.Graph {
		var b graph.Builder
		require.NoError(t, g.Scan(context.Background(), &b))
		b.SetInitial(g.Name(node))
		system, err := b.Build(context.Background())
		require.NoError(t, err)
		return system
	}
	w, err := compare.Systems(context.Background(), startingAt(g, u), startingAt(other, v), graph.Full,
		compare.Options{Options: silently, By: by})
	require.NoError(t, err)
	require.Nil(t, w, "the summary by %s differs", by)
}

// systemOf has three nodes. Each bit of a mask is a silent or a visible edge.
func systemOf(mask int) testkit.Graph {
	o := testkit.Graph{Labels: make([]string, 3)}
	for i := range 18 {
		if mask>>i&1 == 1 {
			o.Edges = append(o.Edges, testkit.Edge{From: i % 3, Label: []string{testkit.Tau, "a"}[i/9], To: i / 3 % 3})
		}
	}
	return o
}

func TestBranchingOnAllSystemsOfThreeNodes(t *testing.T) {
	const silentLoops = 1<<4 | 1<<8 // that of the first node stands for these
	for mask := range 1 << 18 {
		if mask&silentLoops != 0 {
			continue
		}
		o := systemOf(mask)
		p, err := bisim.Compute(t.Context(), graphtest.Build(t, o), graph.Full, silently)
		require.NoError(t, err)
		require.Equal(t, o.BranchingBisimulation().Classes(3), graphtest.Classes(p, 3), "%v", o)
	}
}

func TestSilentStepsOnAllSmallGraphs(t *testing.T) {
	for _, o := range testkit.AllGraphs() {
		for i, e := range o.Edges {
			if e.Label == "a" {
				o.Edges[i].Label = testkit.Tau
			}
		}
		checkSilent(t, o, 0, 1)
	}
}

func TestSilentStepsOnRandomGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := testkit.DrawGraph(t, 14)
		if len(o.Labels) == 0 {
			return
		}
		if rapid.Bool().Draw(t, "without node labels") {
			clear(o.Labels)
		}
		for i := range o.Edges {
			o.Edges[i].Label = rapid.SampledFrom([]string{testkit.Tau, testkit.Tau, "a", "b"}).Draw(t, "label")
		}
		node := rapid.IntRange(0, len(o.Labels)-1)
		checkSilent(t, o, node.Draw(t, "u"), node.Draw(t, "v"))
	})
}

// Signatures that were written out would have 5,000,000,000 items in the third of these, and the second
// would take a round for each step.
func TestLongChainsOfSilentSteps(t *testing.T) {
	const steps = 100_000
	for _, c := range []struct {
		exit            func(step int) string
		classes, rounds int
	}{
		{func(int) string { return "a" }, 2, 3},
		{func(step int) string { return fmt.Sprint(step % 2) }, steps + 1, 3},
		{func(step int) string { return fmt.Sprint(step) }, steps + 1, 3},
	} {
		var b graph.Builder
		for step := range steps {
			b.AddEdge(fmt.Sprint(step), testkit.Tau, fmt.Sprint(min(step+1, steps-1)))
			b.AddEdge(fmt.Sprint(step), c.exit(step), "end")
		}
		g, err := b.Build(t.Context())
		require.NoError(t, err)
		p, err := bisim.Compute(t.Context(), g, graph.Full, silently)
		require.NoError(t, err)
		assert.Equal(t, c.classes, p.NumClasses())
		assert.LessOrEqual(t, len(p.Rounds()), c.rounds)
	}
}

func TestSilentStepsAreRefusedWhereTheyCannotWork(t *testing.T) {
	g := graphtest.Build(t, systemOf(1))
	_, err := bisim.Compute(t.Context(), g, 2, silently)
	require.ErrorContains(t, err, "Tau")
	_, err = trace.Compute(t.Context(), g, graph.Full, graph.Options{Tau: silently.Tau, Direction: graph.Both})
	require.ErrorContains(t, err, "Tau")
	_, err = extbisim.Compute(t.Context(), g, graph.Full, extbisim.Options{Options: silently})
	require.ErrorContains(t, err, "Tau")
}

// The exits of this chain lead to nodes that part one by one. If each parting had the chain signed
// again, there would be 5,000,000,000 signatures.
func TestALadderOfSilentSteps(t *testing.T) {
	const steps = 100_000
	var b graph.Builder
	for i := range steps {
		b.AddEdge(fmt.Sprint("s", i), testkit.Tau, fmt.Sprint("s", i+1))
		b.AddEdge(fmt.Sprint("s", i), "a", fmt.Sprint("t", i))
		b.AddEdge(fmt.Sprint("t", i), "b", fmt.Sprint("t", i+1))
	}
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	p, err := bisim.Compute(t.Context(), g, graph.Full, silently)
	require.NoError(t, err)
	assert.Equal(t, 2*steps+1, p.NumClasses())
	// The chain parts all at once.
	rounds := p.Rounds()
	assert.Less(t, rounds[len(rounds)-4].Classes, steps+10)
}
