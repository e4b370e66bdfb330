package cluster

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/cluster/internal/loopback"
	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/internal/file/rowfile"
)

func TestMain(m *testing.M) { loopback.Main(m) }

func init() {
	register.Function2x0(spell)
	register.Emitter1[string]()
}

func spell(p Pairs, emit func(string)) {
	for _, r := range p.R {
		for _, s := range p.S {
			emit(r + " " + s)
		}
	}
}

func TestInAPipeline(t *testing.T) {
	loopback.Require(t)
	beam.Init()
	p, scope := beam.NewPipelineWithRoot()
	r := Blocks(scope, beam.Create(scope, Set{"full", []string{"egg", "milk", "7"}}, Set{"bare", []string{"egg"}}))
	s := Blocks(scope, beam.Create(scope, Set{"custard", []string{"milk", "egg"}}, Set{"water", nil}, Set{"tea", []string{"tea"}}))
	none := Blocks(scope, beam.CreateList(scope, []Set{}))
	passert.Equals(scope, beam.ParDo(scope, spell, Join(scope, r, s, Options{})), "full custard", "full water", "bare water")
	passert.Equals(scope, Count(scope, r, s, Options{Partitions: 1}), int64(3))
	passert.Equals(scope, Count(scope, none, s, Options{}), int64(0))
	_, err := prism.Execute(t.Context(), p)
	require.NoError(t, err)
}

// A side is the blocks of each partition.
type side map[int][]Block

func both(r, s side, partition int) func(*Block) bool {
	return iterOf(slices.Concat(s[partition], r[partition]))
}

func iterOf[T any](rest []T) func(*T) bool {
	return func(next *T) bool {
		if len(rest) == 0 {
			return false
		}
		*next, rest = rest[0], rest[1:]
		return true
	}
}

func blocksOf(t require.TestingT, rows [][]uint32) (blocks []Block) {
	var f blocksFn
	keep := func(b Block) { blocks = append(blocks, b) }
	for i, row := range rows {
		set := Set{ID: strconv.Itoa(i)}
		for _, e := range row {
			set.Elements = append(set.Elements, []string{"", "word"}[e%7/6]+strconv.Itoa(int(e)))
		}
		require.NoError(t, f.ProcessElement(context.Background(), set, keep))
	}
	require.NoError(t, f.FinishBundle(context.Background(), keep))
	return blocks
}

func plannerOf(t require.TestingT, r, s []Block) planner {
	var (
		holders holdersFn
		pivots  pivotsFn
	)
	holders.StartBundle(nil)
	for _, b := range r {
		require.NoError(t, holders.ProcessElement(b, nil))
	}
	pivots.StartBundle(holders.sum, nil)
	for _, b := range s {
		require.NoError(t, pivots.ProcessElement(b, holders.sum, nil))
	}
	return newPlanner(holders.sum, pivots.sum)
}

func route(t require.TestingT, p plan, blocks []Block, containers bool) side {
	out, f := side{}, routeFn{Containers: containers}
	keep := func(partition int, b Block) { out[partition] = append(out[partition], b) }
	f.StartBundle(context.Background(), p, keep)
	for _, b := range blocks {
		require.NoError(t, f.ProcessElement(context.Background(), b, p, keep))
	}
	require.NoError(t, f.FinishBundle(context.Background(), p, keep))
	return out
}

func requireOracle(t require.TestingT, r, s [][]uint32, partitions int, opts Options) {
	var want []string
	for i, outer := range r {
		for j, inner := range s {
			if !slices.ContainsFunc(inner, func(e uint32) bool { return !slices.Contains(outer, e) }) {
				want = append(want, fmt.Sprint(i, j))
			}
		}
	}
	slices.Sort(want)
	rBlocks, sBlocks := blocksOf(t, r), blocksOf(t, s)
	planner := plannerOf(t, rBlocks, sBlocks)
	for _, strategy := range []func(int) (plan, float64){planner.oneGrid, planner.byPivot} {
		p, _ := strategy(partitions)
		rSide, sSide := route(t, p, rBlocks, true), route(t, p, sBlocks, false)
		var got []string
		for i := range p.partitions() {
			require.NoError(t, (&pairsFn{opts}).ProcessElement(context.Background(), i, both(rSide, sSide, i), func(p Pairs) {
				spell(p, func(pair string) { got = append(got, pair) })
			}))
		}
		slices.Sort(got)
		require.Equal(t, want, got)
	}
}

func TestEverySmallSet(t *testing.T) {
	all := [][]uint32{nil}
	for _, e := range []uint32{0, 1, 2, 6, 13} {
		for _, set := range all {
			all = append(all, append(slices.Clone(set), e))
		}
	}
	for partitions := 1; partitions <= 12; partitions++ {
		requireOracle(t, all, all, partitions, Options{})
	}
}

func TestRandomSets(t *testing.T) {
	rows := rapid.SliceOfN(rapid.SliceOfN(rapid.Uint32Range(0, 20), 0, 6), 0, 40)
	rapid.Check(t, func(t *rapid.T) {
		// The small budget makes a partition take several joins.
		opts := Options{Memory: rapid.SampledFrom([]int64{0, 4000}).Draw(t, "memory")}
		requireOracle(t, rows.Draw(t, "r"), rows.Draw(t, "s"), rapid.IntRange(1, 9).Draw(t, "partitions"), opts)
	})
}

func generate(t *testing.T, spec datagen.Spec) (rows [][]uint32) {
	sets, err := datagen.Sets(spec)
	require.NoError(t, err)
	for set := range sets {
		rows = append(rows, slices.Clone(set))
	}
	return rows
}

func TestBalance(t *testing.T) {
	for name, rows := range map[string][][]uint32{
		"skewed": generate(t, datagen.Spec{Rows: 30000, Size: 3, Domain: 5000, Elements: datagen.Zipf, Seed: 1}),
		"wide":   generate(t, datagen.Spec{Rows: 5000, Size: 200, Domain: 50000, Elements: datagen.Zipf, Seed: 2}),
		"equal":  slices.Repeat([][]uint32{{1, 2}}, 20000),
		"empty":  make([][]uint32, 20000),
	} {
		blocks := blocksOf(t, rows)
		planner := plannerOf(t, blocks, blocks)
		p := planner.best(64, 1<<30)
		loads := make([]int, p.partitions())
		total := 0
		for _, side := range []side{route(t, p, blocks, true), route(t, p, blocks, false)} {
			for i, blocks := range side {
				for _, b := range blocks {
					require.NoError(t, b.scan(func(rows *rowfile.Rows) error {
						loads[i], total = loads[i]+rows.Bytes(), total+rows.Bytes()
						return nil
					}))
				}
			}
		}
		require.InDelta(t, 64, len(loads), 32, name)
		require.LessOrEqual(t, slices.Max(loads), 2*total/len(loads), name)
		tighter := planner.best(64, int64(total/len(loads)/4))
		require.Greater(t, tighter.partitions(), len(loads), name)
	}
}

func TestRetries(t *testing.T) {
	blocks := blocksOf(t, generate(t, datagen.Spec{Rows: 500, Size: 3, Domain: 20, Seed: 3}))
	p := plannerOf(t, blocks, blocks).best(3, 1<<30)
	r, s := route(t, p, blocks, true), route(t, p, blocks, false)
	require.Equal(t, r, route(t, p, blocks, true))

	dir := t.TempDir()
	out := output{filepath.Join(dir, "pairs")}
	lines := func(path string) []string {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return slices.Sorted(strings.Lines(string(data)))
	}
	var (
		kept []shard
		want []string
	)
	for i := range p.partitions() {
		var attempts [2]shard
		for k := range attempts {
			require.NoError(t, (&shardFn{Output: out}).ProcessElement(t.Context(), i, both(r, s, i), true, func(own shard) { attempts[k] = own }))
		}
		require.NotEmpty(t, lines(attempts[0].Path))
		require.Equal(t, lines(attempts[0].Path), lines(attempts[1].Path))
		kept, want = append(kept, attempts[1]), append(want, lines(attempts[1].Path)...)
	}
	require.ErrorContains(t, (&publishFn{out}).ProcessElement(t.Context(), nil, iterOf(kept[1:]), iterOf([]int{1, 0})), "partition 0")
	visible, _ := filepath.Glob(out.Prefix + "*")
	require.Empty(t, visible, "a job that stops here must not look finished")

	for range 2 {
		require.NoError(t, (&publishFn{out}).ProcessElement(t.Context(), nil, iterOf(kept), iterOf([]int{0, 1})))
		var got []string
		for i := range kept {
			got = append(got, lines(out.shard(i, len(kept)))...)
		}
		require.Equal(t, want, got)
		require.Equal(t, []string{fmt.Sprintln(len(want))}, lines(out.summary()))
		entries, _ := os.ReadDir(dir)
		require.Len(t, entries, len(kept)+1)
	}
}
