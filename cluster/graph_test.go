package cluster

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/testkit"
)

func init() {
	Register(programs.PageRank{})
	Register(programs.Triangles{})
	beam.RegisterDoFn(showState)
	beam.RegisterDoFn(showClass)
	beam.RegisterDoFn(showSum)
}

func showState(name string, state int64) string  { return fmt.Sprint(name, " ", state) }
func showClass(name string, state uint32) string { return fmt.Sprint(name, " ", state) }
func showSum(i int, step bsp.Step) string        { return fmt.Sprint(i, " ", step.Sum) }

func runPipeline(t *testing.T, build func(beam.Scope)) (beam.PipelineResult, error) {
	testkit.RequireLoopback(t)
	beam.Init()
	p, scope := beam.NewPipelineWithRoot()
	build(scope)
	return prism.Execute(t.Context(), p)
}

// powerLaw writes a graph as two files. Some names are words, and some nodes have a twin with the same edges.
func powerLaw(t *testing.T, spec datagen.GraphSpec) (graphio.Source, *graph.Graph) {
	spec.Degrees = datagen.Zipf
	edges, err := datagen.Graph(spec)
	require.NoError(t, err)
	name := func(node int) string { return fmt.Sprint([]string{"", "n"}[node%2], node) }
	var files [2][]byte
	for e := range edges {
		file := &files[e.Target%2]
		*file = fmt.Appendf(*file, "%s\tl%d\t%s\n", name(e.Source), e.Label, name(e.Target))
		if e.Source%3 > 0 {
			*file = fmt.Appendf(*file, "twin%d\tl%d\t%s\n", e.Source, e.Label, name(e.Target))
		}
	}
	folder := t.TempDir()
	for i, data := range files {
		require.NoError(t, os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".tsv")), data, 0o600))
	}
	labels := filepath.Join(folder, "_labels.tsv")
	require.NoError(t, os.WriteFile(labels, []byte("4\tred\nn5\tred\nalone\tblue\n"), 0o600))
	source := graphio.Source{Path: folder, NodeLabels: &graphio.Source{Path: labels}}
	g, err := graph.Load(t.Context(), source)
	require.NoError(t, err)
	return source, g
}

func checkOnBeam[S, M any](t *testing.T, program bsp.Program[S, M], direction graph.Direction, show func(string, S) string) {
	source, g := powerLaw(t, datagen.GraphSpec{Nodes: 200, Edges: 1000, Labels: 2, Seed: 1})
	states, steps, err := bsp.Run(t.Context(), g, program, bsp.Options{Options: graph.Options{Direction: direction}})
	require.NoError(t, err)
	var wantStates, wantSums []string
	for u, state := range states {
		wantStates = append(wantStates, show(g.Name(u), state))
	}
	for i, step := range steps {
		wantSums = append(wantSums, showSum(i, step))
	}
	_, err = runPipeline(t, func(scope beam.Scope) {
		states, figures := Supersteps(scope, source, program, len(steps)+2,
			Options{tuning: tuning{BlockLinks: 300, StretchNodes: 25}, Partitions: 5, Direction: direction})
		passert.EqualsList(scope, beam.ParDo(scope, show, states), wantStates)
		passert.EqualsList(scope, beam.ParDo(scope, showSum, figures), wantSums)
	})
	require.NoError(t, err)
}

func TestProgramsGiveWhatTheyGiveInMemory(t *testing.T) {
	checkOnBeam(t, programs.PageRank{Rounds: 3}, graph.Forward, showState)
	checkOnBeam(t, programs.Triangles{}, graph.Both, showState)
	checkOnBeam(t, programs.Bisimulation{K: 2}, graph.Backward, showClass)
}

func TestAProgramThatIsNotDoneFailsTheJob(t *testing.T) {
	source, _ := powerLaw(t, datagen.GraphSpec{Nodes: 20, Edges: 50})
	_, err := runPipeline(t, func(scope beam.Scope) { Supersteps(scope, source, programs.PageRank{Rounds: 3}, 2, Options{}) })
	require.ErrorContains(t, err, "not done after 2 supersteps")
}

func joined(t *testing.T, glob string) string {
	paths, err := filepath.Glob(glob)
	require.NoError(t, err)
	var all strings.Builder
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		all.Write(data)
	}
	return all.String()
}

func checkClasses(t *testing.T, spec datagen.GraphSpec, k int, opts Options) beam.PipelineResult {
	source, g := powerLaw(t, spec)
	classes, err := bisim.Compute(t.Context(), g, k, graph.Options{Direction: opts.Direction})
	require.NoError(t, err)
	var want strings.Builder
	for u := range g.NumNodes() {
		fmt.Fprintf(&want, "%s\t%d\n", g.Name(u), classes.Class(u))
	}
	prefix := filepath.Join(t.TempDir(), "classes")
	result, err := runPipeline(t, func(scope beam.Scope) { WriteClasses(scope, prefix, source, k, opts) })
	require.NoError(t, err)
	require.Equal(t, want.String(), joined(t, prefix+"-*"))
	require.Equal(t, fmt.Sprintln(classes.NumClasses()), joined(t, prefix+".count"))
	return result
}

func TestClassesAreExactWhereHubsAreSplit(t *testing.T) {
	small := tuning{BlockLinks: 1000, StretchNodes: 100, ShardBytes: 300, HelperEdges: 10, HubDegree: 1}
	for seed, direction := range []graph.Direction{graph.Forward, graph.Backward, graph.Both} {
		checkClasses(t, datagen.GraphSpec{Nodes: 500, Edges: 3000, Labels: 1 + seed, Seed: uint64(seed)}, 3,
			Options{Partitions: 3, Direction: direction, tuning: small})
	}
}

func TestNoPartitionOfAPowerLawGraphIsHeavy(t *testing.T) {
	if testing.Short() {
		t.Skip("its input is large")
	}
	result := checkClasses(t, datagen.GraphSpec{Nodes: 40_000, Edges: 200_000, Labels: 4, Seed: 1}, 2, Options{Partitions: 64})
	var heaviest float64
	for _, d := range result.Metrics().AllMetrics().Distributions() {
		if v := d.Result(); d.Name() == "partition_bytes" {
			heaviest = float64(v.Max*v.Count) / float64(v.Sum)
		}
	}
	t.Logf("the heaviest has %.2f times the mean bytes", heaviest)
	require.InDelta(t, 1.25, heaviest, 0.25)
}
