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

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/testkit"
)

func TestMain(m *testing.M) { testkit.MainOnLoopback(m) }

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
	testkit.RequireLoopback(t)
	beam.Init()
	p, scope := beam.NewPipelineWithRoot()
	r := Blocks(scope, beam.Create(scope, Set{"full", []string{"egg", "milk", "7"}}, Set{"bare", []string{"egg"}}))
	s := Blocks(scope,
		beam.Create(scope, Set{"custard", []string{"milk", "egg"}}, Set{"water", nil}, Set{"tea", []string{"tea"}}))
	none := Blocks(scope, beam.CreateList(scope, []Set{}))
	passert.Equals(scope, beam.ParDo(scope, spell, Join(scope, r, s, Options{})), "full custard", "full water", "bare water")
	passert.Equals(scope, Count(scope, r, s, Options{Partitions: 1}), int64(3))
	passert.Equals(scope, Count(scope, none, s, Options{}), int64(0))
	_, err := prism.Execute(t.Context(), p)
	require.NoError(t, err)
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

func blocksOf(rows [][]uint32) (blocks []Block) {
	var f blocksFn
	keep := func(b Block) { blocks = append(blocks, b) }
	for i, row := range rows {
		set := Set{ID: strconv.Itoa(i)}
		for _, e := range row {
			set.Elements = append(set.Elements, []string{"", "word"}[e%7/6]+strconv.Itoa(int(e)))
		}
		f.ProcessElement(context.Background(), set, keep)
	}
	f.FinishBundle(context.Background(), keep)
	return blocks
}

func TestPartitionsWeighAboutTheSame(t *testing.T) {
	if testing.Short() {
		t.Skip("its input is large")
	}
	for name, rows := range map[string][][]uint32{
		"skewed": generate(t, datagen.Spec{Rows: 30000, Size: 3, Domain: 5000, Elements: datagen.Zipf, Seed: 1}),
		"wide":   generate(t, datagen.Spec{Rows: 5000, Size: 200, Domain: 50000, Elements: datagen.Zipf, Seed: 2}),
		"equal":  slices.Repeat([][]uint32{{1, 2}}, 20000),
		"empty":  make([][]uint32, 20000),
	} {
		var (
			loads []int64
			total int64
		)
		blocks := blocksOf(rows)
		for _, partition := range routedHere(t, Options{Partitions: 64}.job(question.Pairs, ""), blocks, blocks) {
			var load int64
			for _, b := range partition {
				rows, _, err := b.unpack()
				require.NoError(t, err)
				load += spill.Weights{Row: 32, Element: 4}.Of(rows.Amount())
			}
			loads, total = append(loads, load), total+load
		}
		require.InDelta(t, 64, len(loads), 32, name)
		require.LessOrEqual(t, slices.Max(loads), 2*total/int64(len(loads)), name)
	}
}

func generate(t *testing.T, spec datagen.Spec) (rows [][]uint32) {
	sets, err := datagen.Sets(spec)
	require.NoError(t, err)
	for set := range sets {
		rows = append(rows, slices.Clone(set))
	}
	return rows
}

func TestRetries(t *testing.T) {
	blocks := blocksOf(generate(t, datagen.Spec{Rows: 500, Size: 3, Domain: 20, Seed: 3}))
	j := Options{Partitions: 3}.job(question.Pairs, "")
	partitions := routedHere(t, j, blocks, blocks)
	require.Equal(t, partitions, routedHere(t, j, blocks, blocks))

	dir := t.TempDir()
	out := j.Options.output(filepath.Join(dir, "pairs"))
	lines := func(path string) []string {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return slices.Sorted(strings.Lines(string(data)))
	}
	var (
		kept []shard
		want []string
	)
	for i := range len(partitions) {
		var attempts [2]shard
		for k := range attempts {
			require.NoError(t,
				(&stageFn{j, out}).ProcessElement(t.Context(), i, iterOf(partitions[i]), true, encode(allColumns{}), nil, nil,
					func(own shard) { attempts[k] = own }))
		}
		require.NotEmpty(t, lines(attempts[0].Path))
		require.Equal(t, lines(attempts[0].Path), lines(attempts[1].Path))
		kept, want = append(kept, attempts[1]), append(want, lines(attempts[1].Path)...)
	}
	require.ErrorContains(t, (&publishFn{Output: out}).ProcessElement(t.Context(), nil, iterOf(kept[1:]), iterOf([]int{1, 0})),
		"partition 0")
	visible, _ := filepath.Glob(out.Prefix + "*")
	require.Empty(t, visible, "a job that stops here must not look finished")

	for range 2 {
		require.NoError(t, (&publishFn{Output: out}).ProcessElement(t.Context(), nil, iterOf(kept), iterOf([]int{0, 1})))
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
