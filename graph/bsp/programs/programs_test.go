package programs

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/testkit"
)

// bothWays runs a program in memory and on disk, which must agree.
func bothWays[S, M any](
	t require.TestingT, g *graph.Graph, program bsp.Program[S, M], direction graph.Direction, threads int,
) ([]S, int64) {
	ctx, opts := context.Background(), bsp.Options{Options: graph.Options{Direction: direction, Threads: threads}}
	states, steps, err := bsp.Run(ctx, g, program, opts)
	require.NoError(t, err)
	onDisk := []S{}
	opts.Memory = 48 << 20
	diskSteps, err := bsp.RunOnDisk(ctx, g, program, opts, func(name string, state S) error {
		require.Equal(t, g.Name(len(onDisk)), name)
		onDisk = append(onDisk, state)
		return nil
	})
	require.NoError(t, err)
	require.Equal(t, states, onDisk)
	require.Len(t, diskSteps, len(steps))
	sum := steps[len(steps)-1].Sum
	require.Equal(t, sum, diskSteps[len(steps)-1].Sum)
	return states, sum
}

type edge struct {
	source, target int
	label          string
}

func build(t require.TestingT, labels []string, edges []edge) *graph.Graph {
	var b graph.Builder
	for u, label := range labels {
		b.AddNode(fmt.Sprint(u), label)
	}
	for _, e := range edges {
		b.AddEdge(fmt.Sprint(e.source), e.label, fmt.Sprint(e.target))
	}
	g, err := b.Build(context.Background())
	require.NoError(t, err)
	return g
}

func ranksByLoop(nodes int, edges []edge, rounds int) []float64 {
	ranks, degrees := slices.Repeat([]float64{1 / float64(nodes)}, nodes), make([]float64, nodes)
	for _, e := range edges {
		degrees[e.source]++
	}
	for range rounds {
		next := slices.Repeat([]float64{0.15 / float64(nodes)}, nodes)
		for _, e := range edges {
			next[e.target] += 0.85 * ranks[e.source] / degrees[e.source]
		}
		for u := range nodes {
			for v := 0; v < nodes && degrees[u] == 0; v++ {
				next[v] += 0.85 * ranks[u] / float64(nodes)
			}
		}
		ranks = next
	}
	return ranks
}

func trianglesByLoop(nodes int, edges []edge) (count int64) {
	has := func(u, v int) bool {
		return slices.ContainsFunc(edges, func(e edge) bool {
			return min(e.source, e.target) == v && max(e.source, e.target) == u
		})
	}
	for u := range nodes {
		for v := range u {
			for w := range v {
				if has(u, v) && has(u, w) && has(v, w) {
					count++
				}
			}
		}
	}
	return count
}

func classesByText(labels []string, edges []edge, k int) (least []uint32) {
	texts := slices.Clone(labels)
	for ; ; k-- {
		least = nil
		for _, text := range texts {
			least = append(least, uint32(slices.Index(texts, text)))
		}
		if k == 0 {
			return least
		}
		for u := range texts {
			var items []string
			for _, e := range edges {
				if e.source == u {
					items = append(items, fmt.Sprint(e.label, ":", least[e.target]))
				}
			}
			slices.Sort(items)
			texts[u] = fmt.Sprint(least[u], slices.Compact(items))
		}
	}
}

func checkAll(t require.TestingT, labels []string, edges []edge, k, threads int) {
	g := build(t, labels, edges)
	ranks, _ := bothWays(t, g, PageRank{k}, graph.Forward, threads)
	for u, want := range ranksByLoop(len(labels), edges, k) {
		require.InDelta(t, want, float64(ranks[u])/One, 1e-12)
	}
	_, triangles := bothWays(t, g, Triangles{}, graph.Both, threads)
	require.Equal(t, trianglesByLoop(len(labels), edges), triangles)
	classes, _ := bothWays(t, g, Bisimulation{K: k}, graph.Backward, threads)
	require.Equal(t, classesByText(labels, edges, k), classes)
	classes, _ = bothWays(t, g, Bisimulation{K: graph.Full}, graph.Backward, threads)
	require.Equal(t, classesByText(labels, edges, len(labels)), classes)
}

func TestEveryGraphOfThreeNodes(t *testing.T) {
	for cells := range 1 << 9 {
		var edges []edge
		for cell := range 9 {
			if cells>>cell&1 != 0 {
				edges = append(edges, edge{source: cell / 3, target: cell % 3})
			}
		}
		checkAll(t, make([]string, 3), edges, 2, 1)
	}
}

func TestRandomGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		label := rapid.SampledFrom([]string{"", "a"})
		labels := rapid.SliceOfN(label, 1, 30).Draw(t, "labels")
		node := rapid.IntRange(0, len(labels)-1)
		anEdge := rapid.Custom(func(t *rapid.T) edge { return edge{node.Draw(t, ""), node.Draw(t, ""), label.Draw(t, "")} })
		edges := rapid.SliceOfNDistinct(anEdge, 0, 60, rapid.ID).Draw(t, "edges")
		checkAll(t, labels, edges, rapid.IntRange(0, 4).Draw(t, "k"), rapid.IntRange(1, 3).Draw(t, "threads"))
	})
}

func TestThePageRankOfTheThesis(t *testing.T) {
	ranks, _ := bothWays(t, build(t, nil, []edge{{1, 2, ""}, {2, 1, ""}, {1, 3, ""}, {3, 1, ""}}), PageRank{1}, graph.Forward, 0)
	for u, want := range []float64{0.617, 0.1917, 0.1917} {
		assert.InDelta(t, want, float64(ranks[u])/One, 0.0005)
	}
}

func TestTheTrianglesOfWikiVote(t *testing.T) {
	g, err := graph.Load(t.Context(), graphio.Source{Path: testkit.DataFile(t, "graphs/Wiki-Vote.txt.gz")})
	require.NoError(t, err)
	_, triangles := bothWays(t, g, Triangles{}, graph.Both, 0)
	assert.EqualValues(t, 608_389, triangles)
}
