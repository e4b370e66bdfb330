package store

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/testkit"
)

// A model is a graph by its names. It is also a stream of it.
type model struct {
	labels map[string]string
	edges  map[[3]string]bool
}

func newModel() model { return model{map[string]string{}, map[[3]string]bool{}} }

func modelOf(o testkit.Graph, name func(int) string) model {
	m := newModel()
	for u, label := range o.Labels {
		m.labels[name(u)] = label
	}
	for _, e := range o.Edges {
		m.edges[[3]string{name(e.From), e.Label, name(e.To)}] = true
	}
	return m
}

func edges(list ...[3]string) model {
	m := newModel()
	for _, e := range list {
		m.edges[e] = true
	}
	return m
}

func (m model) Scan(_ context.Context, sink graph.Sink) (err error) {
	for _, e := range slices.SortedFunc(maps.Keys(m.edges), func(a, b [3]string) int { return slices.Compare(a[:], b[:]) }) {
		err = errors.Join(err, sink.Edge([]byte(e[0]), []byte(e[1]), []byte(e[2])))
	}
	for _, name := range slices.Sorted(maps.Keys(m.labels)) {
		err = errors.Join(err, sink.Node([]byte(name), []byte(m.labels[name])))
	}
	return err
}

func (m model) apply(remove, removeNodes, add model) {
	maps.DeleteFunc(m.labels, func(name, _ string) bool { _, gone := removeNodes.labels[name]; return gone })
	maps.DeleteFunc(m.edges, func(e [3]string, _ bool) bool {
		_, hasSource := m.labels[e[0]]
		_, hasTarget := m.labels[e[2]]
		return remove.edges[e] || !hasSource || !hasTarget
	})
	for e := range add.edges {
		m.edges[e], m.labels[e[0]], m.labels[e[2]] = true, m.labels[e[0]]+"", m.labels[e[2]]+""
	}
	for name, label := range add.labels {
		m.labels[name] = cmp.Or(label, m.labels[name])
	}
}

func stored(t require.TestingT, dir string, k int) (rows []string) {
	result, err := Read(context.Background(), dir, k, Options{})
	require.NoError(t, err)
	defer result.Close()
	rows = []string{fmt.Sprint(result.NumNodes(), result.NumEdges(), result.NumClasses())}
	require.NoError(t, result.Each(context.Background(), func(node string, class int) error {
		rows = append(rows, fmt.Sprint(node, ":", class))
		return nil
	}))
	return rows
}

func computed(t require.TestingT, m model, k int, direction graph.Direction) []string {
	g, err := graph.Load(context.Background(), m)
	require.NoError(t, err)
	p, err := bisim.Compute(context.Background(), g, k, graph.Options{Direction: direction})
	require.NoError(t, err)
	rows := []string{fmt.Sprint(g.NumNodes(), g.NumEdges(), p.NumClasses())}
	for u := range g.NumNodes() {
		rows = append(rows, fmt.Sprint(g.Name(u), ":", p.Class(u)))
	}
	return rows
}

func TestUpdatesEqualARebuild(t *testing.T) {
	sizes := disk.Defaults()
	sizes.SetupCost = 0
	dir, ctx := t.TempDir(), t.Context()
	rapid.Check(t, func(t *rapid.T) {
		sizes.Working = rapid.SampledFrom([]int64{100, 1 << 20, 1 << 20, 1 << 20}).Draw(t, "memory")
		sizes.ChunkItems = rapid.SampledFrom([]int{3, 256}).Draw(t, "chunk")
		var opts Options
		opts.Direction = rapid.SampledFrom([]graph.Direction{"", graph.Backward, graph.Both}).Draw(t, "direction")
		depths := rapid.IntRange(graph.Full, 3)
		m, k := modelOf(testkit.DrawGraph(t, 10), graphtest.MixedNames), depths.Draw(t, "k")
		_, err := (tuning{sizes}).create(ctx, dir, m, k, opts)
		require.NoError(t, err)

		name := rapid.Map(rapid.IntRange(0, 12), graphtest.MixedNames)
		label := rapid.SampledFrom([]string{"", "a", "7", "x", "new"})
		edge := rapid.Custom(func(t *rapid.T) [3]string {
			return [3]string{name.Draw(t, ""), label.Draw(t, ""), name.Draw(t, "")}
		})
		for range 4 {
			remove := edges(rapid.SliceOfN(edge, 0, 1).Draw(t, "absent")...)
			add := edges(rapid.SliceOfN(edge, 0, 3).Draw(t, "add")...)
			for _, e := range slices.SortedFunc(maps.Keys(m.edges),
				func(a, b [3]string) int { return slices.Compare(a[:], b[:]) }) {
				if rapid.IntRange(0, 9).Draw(t, "remove") == 9 {
					remove.edges[e] = true
				}
			}
			add.labels = rapid.MapOfN(name, label, 0, 1).Draw(t, "labels")
			removeNodes := model{labels: rapid.MapOfN(name, rapid.Just(""), 0, 1).Draw(t, "nodes")}
			change := Change{Remove: remove, RemoveNodes: removeNodes, Add: add}
			switch rapid.IntRange(0, 5).Draw(t, "kind") {
			case 4:
				k = depths.Draw(t, "k")
				change = Change{Depth: &k}
			case 5:
				k = depths.Draw(t, "k")
				change.Depth = &k
				fallthrough
			default:
				m.apply(remove, removeNodes, add)
			}
			sizes.SetupCost = rapid.SampledFrom([]int64{1e6, 1e6, 300, 0}).Draw(t, "cost")
			report, err := (tuning{sizes}).update(ctx, dir, change, Options{})
			require.NoError(t, err)
			if sizes.SetupCost == 1e6 && change.Depth == nil && k != graph.Full {
				require.False(t, report.Rebuilt, "a cheap change is made in place")
			}
			require.Equal(t, computed(t, m, k, opts.Direction), stored(t, dir, graph.Full))
			if k > 0 {
				require.Equal(t, computed(t, m, k-1, opts.Direction), stored(t, dir, k-1))
			}
		}
	})
}

func socialNetwork(t *testing.T) (dir string, m model) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "store")
	m = modelOf(testkit.SocialNetwork(), func(u int) string { return fmt.Sprint(u + 1) })
	_, err := Create(t.Context(), dir, m, 2, Options{})
	require.NoError(t, err)
	return dir, m
}

func TestThesisTable3_5(t *testing.T) {
	dir, _ := socialNetwork(t)
	add := edges([3]string{"2", "l", "7"})
	add.labels["7"] = "P"
	report, err := Update(t.Context(), dir, Change{Add: add}, Options{})
	require.NoError(t, err)
	assert.Equal(t, Report{EdgesAdded: 1, NodesAdded: 1, Signatures: 4}, report, "only nodes 2 and 7 are looked at")
	assert.Equal(t, []string{"7 8 4", "1:0", "2:0", "3:1", "4:2", "5:1", "6:3", "7:3"}, stored(t, dir, 1))
	assert.Equal(t, []string{"7 8 5", "1:0", "2:1", "3:2", "4:3", "5:2", "6:4", "7:4"}, stored(t, dir, 2))
}

func TestThesisTable3_6(t *testing.T) {
	dir, _ := socialNetwork(t)
	report, err := Update(t.Context(), dir, Change{Add: edges([3]string{"6", "l", "5"})}, Options{})
	require.NoError(t, err)
	assert.Equal(t, Report{EdgesAdded: 1, Signatures: 3}, report, "node 6, and then nodes 2 and 6")
	for level := 1; level <= 2; level++ {
		assert.Equal(t, []string{"6 8 3", "1:0", "2:0", "3:1", "4:2", "5:1", "6:2"}, stored(t, dir, level))
	}
}

// A copy of the folder, taken before any write, is what a kill then would leave.
func TestUpdateIsAtomic(t *testing.T) {
	sizes := disk.Defaults()
	add := edges([3]string{"6", "l", "5"}, [3]string{"new", "w", "1"})
	for name, c := range map[string]struct {
		change Change
		cost   int64
	}{"in place": {Change{Add: add}, 1e6}, "rebuilt": {Change{Add: add}, 0}, "deeper": {Change{Depth: new(4)}, 1e6}} {
		sizes.SetupCost = c.cost
		for n, failed := 1, true; failed; n += 1 + n/6 {
			sizes.Working = 0
			dir, m := socialNetwork(t)
			old, killed, left := stored(t, dir, graph.Full), filepath.Join(t.TempDir(), "killed"), n
			sizes.Working = 4000
			sizes.Fault = func(*spill.Dir) error {
				if left--; left == 0 {
					require.NoError(t, os.CopyFS(killed, os.DirFS(dir)))
					return syscall.ENOSPC
				}
				return nil
			}
			report, err := (tuning{sizes}).update(t.Context(), dir, c.change, Options{})
			if sizes.Fault, failed = nil, left <= 0; !failed {
				require.NoError(t, err)
				require.Equal(t, name == "rebuilt", report.Rebuilt)
				continue
			}
			require.ErrorIs(t, err, syscall.ENOSPC, "%s, write %d", name, n)
			k := 4
			if c.change.Add != nil {
				k = 2
				m.apply(model{}, model{}, add)
			}
			for _, dir := range []string{dir, killed} {
				require.Equal(t, old, stored(t, dir, graph.Full))
				_, err := (tuning{sizes}).update(t.Context(), dir, c.change, Options{})
				require.NoError(t, err)
				require.Equal(t, computed(t, m, k, ""), stored(t, dir, k))
				require.NoFileExists(t, filepath.Join(dir, newName))
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	dir, m := socialNetwork(t)
	held, err := lockFolder(dir, false)
	require.NoError(t, err)
	_, err = Update(t.Context(), dir, Change{Add: m}, Options{})
	require.ErrorIs(t, err, ErrBusy)
	_, err = Create(t.Context(), dir, m, 1, Options{})
	require.ErrorIs(t, err, ErrBusy)
	held.unlock()

	_, err = Read(t.Context(), dir, 3, Options{})
	require.ErrorContains(t, err, "it has the levels 0 to 2")

	other := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(other, "thesis.tex"), nil, 0o666))
	_, err = Create(t.Context(), other, m, 1, Options{})
	require.ErrorContains(t, err, "is not a store")
	_, err = Update(t.Context(), other, Change{Add: m}, Options{})
	require.ErrorIs(t, err, errNoStore)
	entries, _ := os.ReadDir(other)
	assert.Len(t, entries, 1)

	for _, size := range []int64{8300, 100, 0} {
		require.NoError(t, os.Truncate(filepath.Join(dir, databaseName), size))
		_, err = Read(t.Context(), dir, 1, Options{})
		require.ErrorIs(t, err, fault.ErrDamaged)
	}
}

var writeFixture = flag.Bool("write-fixture", false, "write the fixture of the newest version; only ever for a new one")

func fixtureGraph() (m, later model) {
	m = modelOf(testkit.SocialNetwork(), graphtest.MixedNames)
	for i := range 300 {
		m.apply(model{}, model{}, edges([3]string{"hub", fmt.Sprint(i), "0"}))
	}
	return m, edges([3]string{"née", "l", "3"})
}

func copyOfFixture(t *testing.T, version int) (dir string, m model) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "store")
	require.NoError(t, os.CopyFS(dir, os.DirFS(fmt.Sprint("testdata/store-v", version))))
	m, later := fixtureGraph()
	m.apply(model{}, model{}, later)
	return dir, m
}

// Each fixture is a store as its version wrote it, after an update, with a signature of several
// chunks. Every later release must read it and update it.
func TestFixtures(t *testing.T) {
	if *writeFixture {
		dir := fmt.Sprint("testdata/store-v", kv.Version)
		m, later := fixtureGraph()
		_, err := Create(t.Context(), dir, m, 3, Options{})
		require.NoError(t, err)
		_, err = Update(t.Context(), dir, Change{Add: later}, Options{})
		require.NoError(t, err)
	}
	for version := 1; version <= kv.Version; version++ {
		checkFixture(t, version)
	}
}

func checkFixture(t *testing.T, version int) {
	sizes := disk.Defaults()
	t.Helper()
	dir, m := copyOfFixture(t, version)
	require.NoError(t, (tuning{sizes}).verify(t.Context(), dir, Options{}))
	for level := range 4 {
		require.Equal(t, computed(t, m, level, ""), stored(t, dir, level))
	}

	// Twins of stored nodes must find the stored signatures.
	twins := edges([3]string{"twin", "l", "3"})
	for i := range 300 {
		twins.edges[[3]string{"twin hub", fmt.Sprint(i), "0"}] = true
	}
	sizes.SetupCost = 1e6
	report, err := (tuning{sizes}).update(t.Context(), dir, Change{Add: twins}, Options{})
	require.NoError(t, err)
	require.False(t, report.Rebuilt)
	m.apply(model{}, model{}, twins)
	require.Equal(t, computed(t, m, 3, ""), stored(t, dir, 3))
}
