package extmem

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

var strategies = []Strategy{Auto, ByBlock, ByElement, BySignature}

// roomFor returns the working memory in which a block holds a few rows, one of which is long.
func roomFor(rows, longest int, opts Options) int64 {
	q, _ := question.New(opts.Join, question.Pairs, "")
	job := disk.NewJob(disk.Options{Question: q, Space: spill.Space{Budget: sys.Budget{Threads: 2}}})
	return 2 * (job.Space.Weights.Of(spill.Size{Rows: int64(rows), Elements: int64(longest)}) + 150*int64(longest) + 200)
}

// A file makes a fresh stream of some rows each time.
type file func() setio.Source

// asFile writes rows as JSON Lines, with text or numbers as elements and IDs, or as a
// long table in which the rows are interleaved. It also returns the IDs.
func asFile(rows testkit.Rows, words bool, layout string) (file, []string) {
	var (
		text strings.Builder
		ids  []string
		opts = setio.Options{Format: setio.JSONLines}
	)
	element := func(e int64) string {
		if words && e%2 == 0 {
			return fmt.Sprintf(`"w%d"`, e)
		}
		return fmt.Sprint(e)
	}
	for i, row := range rows {
		id, items := fmt.Sprint(i+1), make([]string, len(row))
		for k, e := range row {
			items[k] = element(e)
		}
		switch set := "[" + strings.Join(items, ",") + "]"; {
		case layout == "plain":
			fmt.Fprintln(&text, set)
		case layout == "long":
			id = fmt.Sprint(1000 - i)
			fmt.Fprintf(&text, `{"id":%s,"e":%s}`+"\n", id, append(items, "null")[0])
		case i > 2*len(rows)/3: // the IDs turn out to be text only late
			id = "row " + id
			fmt.Fprintf(&text, `{"id":%q,"set":%s}`+"\n", id, set)
		default:
			id = fmt.Sprint(-7 * i)
			fmt.Fprintf(&text, `{"id":%s,"set":%s}`+"\n", id, set)
		}
		ids = append(ids, id)
	}
	if layout == "long" {
		opts.ElementCol = "e"
		for i := len(rows) - 1; i >= 0; i-- {
			for _, e := range rows[i] {
				fmt.Fprintf(&text, `{"id":%s,"e":%s}`+"\n", ids[i], element(e))
			}
		}
	}
	return func() setio.Source { return setio.Source{Reader: strings.NewReader(text.String()), Options: opts} }, ids
}

func joined(t require.TestingT, r, s file, opts Options) (pairs []string) {
	require.NoError(t, Join(context.Background(), r(), s(), opts, func(r, s string) bool {
		pairs = append(pairs, r+"→"+s)
		return true
	}))
	return pairs
}

// collect returns the callback that gathers the IDs of rows.
func collect(ids *[]string) func(*setio.Table, []int) error {
	return func(part *setio.Table, rows []int) error {
		for _, row := range rows {
			*ids = append(*ids, part.ID(row))
		}
		return nil
	}
}

func pick(ids []string, rows []int) (picked []string) {
	for _, row := range rows {
		picked = append(picked, ids[row])
	}
	return picked
}

func TestEveryStrategyAgreesWithTheOracle(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	rapid.Check(t, func(t *rapid.T) {
		rRows, sRows := testkit.Relations(t, 70)
		o := rapid.SampledFrom(testkit.Operators).Draw(t, "operator")
		opts := Options{TempDir: dir, Strategy: rapid.SampledFrom(strategies).Draw(t, "strategy"),
			Stats: new(Stats), Join: scjoin.Options{
				Op: scjoin.Op(o.Op), Missing: o.Missing, Distance: o.Distance, Proper: o.Proper,
				Self: rapid.Bool().Draw(t, "self"), Threads: rapid.IntRange(1, 2).Draw(t, "threads"),
				Algorithm: rapid.SampledFrom([]scjoin.Algorithm{"", "", "", scjoin.PTSJ, scjoin.PRETTIPlus}).Draw(t, "algorithm"),
			}}
		if opts.Check() != nil {
			opts.Join.Algorithm = scjoin.Nested
		}
		if opts.Join.Self {
			sRows = rRows
		}
		// A block holds the largest row, and a few others.
		longest := len(slices.MaxFunc(append(slices.Concat(rRows, sRows), nil), func(a, b []int64) int {
			return len(a) - len(b)
		}))
		opts.tuning.working = roomFor(6, longest, opts)

		words, layouts := rapid.Bool().Draw(t, "words"), rapid.SampledFrom([]string{"plain", "named", "long"})
		r, rIDs := asFile(rRows, words, layouts.Draw(t, "layout of R"))
		s, sIDs := asFile(sRows, words, layouts.Draw(t, "layout of S"))
		pairs := testkit.Pairs(rRows, sRows, o.Match)
		if opts.Join.Self {
			pairs, sIDs = testkit.WithoutSelf(pairs), rIDs
		}
		var want []string
		for _, p := range pairs {
			want = append(want, rIDs[p.R]+"→"+sIDs[p.S])
		}

		n, err := Count(ctx, r(), s(), opts)
		require.NoError(t, err)
		require.EqualValues(t, len(want), n)
		if opts.Strategy != Auto {
			require.Equal(t, opts.Strategy, opts.Stats.Strategy)
		}
		require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(joined(t, r, s, opts))))

		for side, ids := range map[scjoin.Side][]string{scjoin.R: rIDs, scjoin.S: sIDs} {
			wantCounts, counts := testkit.CountBy(pairs, string(side), len(ids)), []int64{}
			require.NoError(t, CountBy(ctx, r(), s(), side, opts, func(_ *setio.Table, part []int64) error {
				counts = append(counts, part...)
				return nil
			}))
			require.Equal(t, wantCounts, counts)
			var got []string
			find, wanted := Matched, rapid.Bool().Draw(t, "matched")
			if !wanted {
				find = Unmatched
			}
			require.NoError(t, find(ctx, r(), s(), side, opts, collect(&got)))
			require.Equal(t, pick(ids, testkit.Matched(wantCounts, wanted)), got)
		}

		limited := opts
		limited.Join.Limit = int64(1 + len(want)/2)
		some := joined(t, r, s, limited)
		require.Len(t, some, min(len(want), 1+len(want)/2))
		limited.Join.Sort = true
		require.True(t, slices.Equal(want[:len(some)], joined(t, r, s, limited)))
		limited.Join.Limit = 0
		require.Equal(t, want, joined(t, r, s, limited))

		opts.Join = scjoin.Options{}
		var maximal, minimal []string
		require.NoError(t, Maximal(ctx, r(), opts, collect(&maximal)))
		require.NoError(t, Minimal(ctx, r(), opts, collect(&minimal)))
		require.Equal(t, pick(rIDs, testkit.Extremal(rRows, true)), maximal)
		require.Equal(t, pick(rIDs, testkit.Extremal(rRows, false)), minimal)
	})
	assert.Empty(t, leftIn(t, dir))
}

func TestSkew(t *testing.T) {

	for name, rows := range testkit.Extremes() {
		f, _ := asFile(rows, false, "plain")
		for _, strategy := range strategies {
			n, err := Count(t.Context(), f(), f(),
				Options{Strategy: strategy, TempDir: t.TempDir(), tuning: tuning{working: 8 << 10}})
			if name == "one huge set" {
				require.Contains(t, fmt.Sprint(err), "row 2 is too large for the memory budget; it needs at least `Memory`")
				continue
			}
			require.NoError(t, err)
			assert.EqualValues(t, len(testkit.Pairs(rows, rows, testkit.Contains)), n, "%s by %s", name, strategy)
		}
	}
}

func TestAutoRoutesWhenThatIsCheaper(t *testing.T) {

	var rows testkit.Rows
	for i := range int64(8000) {
		rows = append(rows, []int64{i, i + 1})
	}
	f, _ := asFile(rows, false, "plain")
	var auto, block Stats
	for strategy, stats := range map[Strategy]*Stats{Auto: &auto, ByBlock: &block} {
		n, err := Count(t.Context(), f(), f(),
			Options{Strategy: strategy, Stats: stats, TempDir: t.TempDir(), tuning: tuning{working: 64 << 10}})
		require.NoError(t, err)
		assert.EqualValues(t, 8000, n)
	}
	assert.NotEqual(t, ByBlock, auto.Strategy)
	assert.Less(t, 2*auto.Replication, block.Replication)
}

func TestSetsAndNullsReachTheOutput(t *testing.T) {

	const text = "[\"b\",1,null]\nnull\n[1]\n[]\n[\"b\"]\n[1,null]\n"
	write := func(opts Options) string {
		var out strings.Builder
		w, err := setio.NewWriter(&out, setio.WriteOptions{Format: setio.JSON, ShowSets: true, ShowMissing: "s"})
		require.NoError(t, err)
		source := setio.Source{Reader: strings.NewReader(text), Options: setio.Options{Nulls: setio.NeverMatch}}
		opts.Join.Sort, opts.Join.Missing, opts.NeedSets, opts.TempDir = true, 1, true, t.TempDir()
		require.NoError(t, Blocks(t.Context(), source, source, opts, w.Pairs))
		require.NoError(t, w.Close())
		require.True(t, json.Valid([]byte(out.String())))
		return out.String()
	}

	want := write(Options{})
	require.Contains(t, want, `{"r":3,"r_set":["1"],"s":6,"s_set":["1",null],"missing":[null]}`)

	for _, strategy := range strategies {
		assert.Equal(t, want, write(Options{Strategy: strategy, tuning: tuning{working: 1200}}), strategy)
	}
}

func TestTooSmallABudget(t *testing.T) {
	_, err := Count(t.Context(), setio.Source{}, setio.Source{}, Options{Memory: 1 << 20})
	require.ErrorContains(t, err, "the least that works is 48MiB")
}

func TestEqualSetsAreMerged(t *testing.T) {

	rows := make(testkit.Rows, 3000)
	for i := range rows {
		rows[i] = [][]int64{{1, 2}, {2}, {}, {2, 3}}[i*i%7%4]
	}
	f, ids := asFile(rows, true, "named")
	var stats Stats
	opts := Options{Join: scjoin.Options{Self: true}, Stats: &stats, TempDir: t.TempDir(), tuning: tuning{working: 32 << 10}}
	pairs := testkit.WithoutSelf(testkit.Pairs(rows, rows, testkit.Contains))
	var counts []int64
	require.NoError(t, CountBy(t.Context(), f(), f(), scjoin.S, opts, func(_ *setio.Table, part []int64) error {
		counts = append(counts, part...)
		return nil
	}))
	assert.Equal(t, testkit.CountBy(pairs, "s", len(rows)), counts)
	assert.EqualValues(t, len(pairs), stats.Join.Pairs)
	assert.Equal(t, 1, stats.Joins)

	var maximal []string
	require.NoError(t, Maximal(t.Context(), f(), opts, collect(&maximal)))
	assert.Equal(t, pick(ids, testkit.Extremal(rows, true)), maximal)
}

func TestTheHostIsNotMadeToCollect(t *testing.T) {
	forced := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	f, _ := asFile(testkit.PowerSet(5), true, "plain")
	before := forced()
	_, err := Count(t.Context(), f(), f(), Options{Memory: 48 << 20, Strategy: ByElement, TempDir: t.TempDir()})
	require.NoError(t, err)
	assert.Equal(t, before, forced())
}
