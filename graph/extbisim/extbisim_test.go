package extbisim

import (
	"context"
	"errors"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/trace"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/testkit"
)

func equalsInMemory(t require.TestingT, stream graph.Stream, k int, opts Options) {
	ctx := context.Background()
	g, err := graph.Load(ctx, stream)
	require.NoError(t, err)
	want, err := bisim.Compute(ctx, g, k, opts.Options)
	require.NoError(t, err)
	got, err := Compute(ctx, stream, k, opts)
	require.NoError(t, err)
	defer got.Close()
	require.Equal(t, []int{want.NumClasses(), g.NumNodes(), g.NumEdges()},
		[]int{got.NumClasses(), got.NumNodes(), int(got.NumEdges())})
	u := 0
	require.NoError(t, got.Each(ctx, func(name string, class int) error {
		if name != g.Name(u) || class != want.Class(u) {
			require.Failf(t, "wrong row", "%s %d, not %s %d", name, class, g.Name(u), want.Class(u))
		}
		u++
		return nil
	}))
	require.Equal(t, g.NumNodes(), u)
}

func TestEqualsInMemoryOnRandomGraphs(t *testing.T) {
	tuning := disk.Defaults()
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		tuning.Working = rapid.SampledFrom([]int64{200, 3000, 1 << 20}).Draw(t, "memory")
		tuning.ChunkItems = rapid.SampledFrom([]int{3, 4, 256}).Draw(t, "chunk")
		tuning.PageItems, tuning.Patience = 4, rapid.IntRange(1, 3).Draw(t, "patience")
		opts := Options{tuning: tuning, TempDir: dir}
		opts.Direction = rapid.SampledFrom([]graph.Direction{"", graph.Backward, graph.Both}).Draw(t, "direction")
		stream := graphtest.Stream{Graph: testkit.DrawGraph(t, 25), Name: graphtest.MixedNames}
		equalsInMemory(t, stream, rapid.SampledFrom([]int{graph.Full, graph.Full, 0, 1, 2, 7}).Draw(t, "k"), opts)
	})
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestEqualsInMemoryOnPublicGraphs(t *testing.T) {
	tuning := disk.Defaults()
	for _, file := range []string{
		"umls.tsv", "Wiki-Vote.txt.gz", "p2p-Gnutella31.txt.gz", "FB15k-237.tsv.gz", "schemaorg.nt.gz",
		"debian-edges.tsv.gz", "cwi_3_14.aut.gz",
		"vasy_0_1.aut.gz", "vasy_1_4.aut.gz", "vasy_8_38.aut.gz", "vasy_10_56.aut.gz", "vasy_18_73.aut.gz", "vasy_25_25.aut.gz",
	} {
		tuning.Working = 200_000
		source := graphio.Source{Path: testkit.DataFile(t, "graphs/"+file)}
		if file == "debian-edges.tsv.gz" {
			source.NodeLabels = &graphio.Source{Path: testkit.DataFile(t, "graphs/debian-nodes.tsv.gz")}
		}
		equalsInMemory(t, source, 3, Options{tuning: tuning, TempDir: t.TempDir()})
	}
}

func TestFaults(t *testing.T) {
	tuning := disk.Defaults()
	tuning.Working = 100
	dir := t.TempDir()
	for n, failed := 1, true; failed; n++ {
		left := n
		tuning.Fault = func(*spill.Dir) error {
			if left--; left == 0 {
				return syscall.ENOSPC
			}
			return nil
		}
		result, err := Compute(t.Context(), graphtest.Stream{Graph: testkit.SocialNetwork()}, 2,
			Options{tuning: tuning, TempDir: dir})
		if failed = left <= 0; failed {
			require.ErrorIs(t, err, syscall.ENOSPC, "write %d", n)
		} else {
			result.Close()
		}
		entries, _ := os.ReadDir(dir)
		require.Empty(t, entries)
	}

	tuning.Fault = nil
	o := testkit.SocialNetwork()
	_, err := Compute(t.Context(), twice{graphtest.Stream{Graph: o},
		graphtest.Stream{Graph: testkit.Graph{Labels: []string{"M", "other"}}}}, 1, Options{tuning: tuning})
	require.EqualError(t, err, `the node "1" has two labels`)
}

type twice [2]graph.Stream

func (s twice) Scan(ctx context.Context, sink graph.Sink) error {
	return errors.Join(s[0].Scan(ctx, sink), s[1].Scan(ctx, sink))
}

func TestLateRoundsTouchLittle(t *testing.T) {
	tuning := disk.Defaults()
	o := testkit.Graph{Labels: make([]string, 3000)}
	for u := 1; u < len(o.Labels); u++ {
		o.Edges = append(o.Edges, testkit.Edge{From: u, To: u - 1})
	}
	tuning.Working = 40_000
	equalsInMemory(t, graphtest.Stream{Graph: o}, graph.Full, Options{tuning: tuning})
	result, err := Compute(t.Context(), graphtest.Stream{Graph: o}, graph.Full, Options{tuning: tuning})
	require.NoError(t, err)
	defer result.Close()
	var late int64
	for _, round := range result.Rounds()[10:] {
		late += round.BytesRead
	}
	require.Less(t, late, 30*result.Rounds()[1].BytesRead, "all 3,000 rounds read as much as a few early ones")
}

func tracesOnDisk(t require.TestingT, o testkit.Graph, k int, opts Options) (classes []int) {
	ctx := context.Background()
	result, err := Coarsen(ctx, graphtest.Stream{Graph: o}, k, opts, func(small *graph.Graph, _ []int) (*graph.Partition, error) {
		return trace.Compute(ctx, small, k, graph.Options{})
	})
	require.NoError(t, err)
	defer result.Close()
	classes = []int{}
	require.NoError(t, result.Each(ctx, func(_ string, class int) error {
		classes = append(classes, class)
		return nil
	}))
	return classes
}

func TestTracesOnDisk(t *testing.T) {
	tuning := disk.Defaults()
	rapid.Check(t, func(t *rapid.T) {
		tuning.Working, tuning.PageItems = rapid.SampledFrom([]int64{200, 1 << 20}).Draw(t, "memory"), 4
		o, k := testkit.DrawGraph(t, 12), rapid.IntRange(graph.Full, 3).Draw(t, "k")
		opts := Options{tuning: tuning}
		opts.Direction = rapid.SampledFrom([]graph.Direction{"", graph.Backward, graph.Both}).Draw(t, "direction")
		require.Equal(t, o.Directed(string(opts.Direction)).TraceDominance(k).Classes(len(o.Labels)), tracesOnDisk(t, o, k, opts))
	})
}

// Hawash et al.'s algorithm, as printed, gets each of these wrong.
func TestCounterexamplesToThePaper(t *testing.T) {
	edge := func(from int, label string, to int) testkit.Edge {
		return testkit.Edge{From: from, Label: label, To: to}
	}
	for name, c := range map[string]struct {
		edges []testkit.Edge
		want  []int
	}{
		"a trace that is only a prefix": {
			[]testkit.Edge{edge(0, "a", 1), edge(1, "b", 2), edge(3, "a", 1), edge(3, "a", 2)},
			[]int{0, 1, 2, 0},
		},
		"a cycle of three":     {[]testkit.Edge{edge(0, "a", 1), edge(1, "a", 2), edge(2, "a", 0)}, []int{0, 0, 0}},
		"a loop after an edge": {[]testkit.Edge{edge(0, "a", 1), edge(1, "b", 1), edge(2, "a", 3)}, []int{0, 1, 2, 3}},
	} {
		require.Equal(t, c.want,
			tracesOnDisk(t, testkit.Graph{Labels: make([]string, len(c.want)), Edges: c.edges}, graph.Full, Options{}), name)
	}
}
