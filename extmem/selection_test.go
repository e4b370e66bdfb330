package extmem

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

func keyedFile(t require.TestingT, rows testkit.Rows, q testkit.Question) file {
	var text strings.Builder
	for i, row := range rows {
		set, err := json.Marshal(append([]int64{}, row...))
		require.NoError(t, err)
		fmt.Fprintf(&text, `{"key":%d,"set":%s}`+"\n", testkit.Key(i), set)
	}
	opts := setio.Options{Format: setio.JSONLines, Multiset: q.Multiset}
	if q.On {
		opts.On = "key"
	}
	return func() setio.Source { return setio.Source{Reader: strings.NewReader(text.String()), Options: opts} }
}

// scored returns the lines of the sorted pairs with their scores.
func scored(t require.TestingT, r, s file, opts Options) string {
	var out strings.Builder
	contained := scjoin.S
	if opts.Join.Op == scjoin.Within {
		contained = scjoin.R
	}
	w, err := setio.NewWriter(&out, setio.WriteOptions{ShowScore: contained, ScoreOfUnion: opts.Join.Op == scjoin.Jaccard})
	require.NoError(t, err)
	opts.NeedSets, opts.Join.Sort = true, true
	require.NoError(t, Blocks(context.Background(), r(), s(), opts, w.Pairs))
	require.NoError(t, w.Close())
	return out.String()
}

func checkQuestion(t require.TestingT, rRows, sRows testkit.Rows, q testkit.Question, opts Options) {
	ctx := context.Background()
	opts.Join = scjoin.Options{
		Op: scjoin.Op(q.Op), Missing: q.Missing, Distance: q.Distance, Proper: q.Proper, MinContainment: q.Fraction(),
		MinShared: q.MinShared, MinSimilarity: q.Similarity(),
		Self: q.Self, Covers: q.Covers, Top: q.Top, Per: scjoin.Side(q.Per), Threads: opts.Join.Threads,
		Algorithm: opts.Join.Algorithm,
	}
	if q.Self {
		sRows = rRows
	}
	r, s, matches := keyedFile(t, rRows, q), keyedFile(t, sRows, q), q.Answer(rRows, sRows)
	n, err := Count(ctx, r(), s(), opts)
	if q.Covers && opts.Strategy != Auto {
		require.ErrorIs(t, err, fault.ErrLimit)
		return
	}
	require.NoError(t, err)
	require.EqualValues(t, len(matches), n, "%+v", q)

	var lines, pairs []string
	for _, m := range matches {
		score, _ := m.Score.Float64()
		lines = append(lines, fmt.Sprintf("%d\t%d\t%s\n", m.R+1, m.S+1, strconv.FormatFloat(score, 'f', -1, 64)))
		pairs = append(pairs, fmt.Sprintf("%d→%d", m.R+1, m.S+1))
	}
	require.Equal(t, strings.Join(lines, ""), scored(t, r, s, opts), "%+v", q)
	require.Equal(t, slices.Sorted(slices.Values(pairs)), slices.Sorted(slices.Values(joined(t, r, s, opts))))

	want, counts := testkit.CountBy(testkit.PairsOf(matches), "s", len(sRows)), []int64{}
	require.NoError(t, CountBy(ctx, r(), s(), scjoin.S, opts, func(_ *setio.Table, part []int64) error {
		counts = append(counts, part...)
		return nil
	}))
	require.Equal(t, want, counts)
	var matched []string
	require.NoError(t, Matched(ctx, r(), s(), scjoin.R, opts, collect(&matched)))
	require.Len(t, matched, len(testkit.Matched(testkit.CountBy(testkit.PairsOf(matches), "r", len(rRows)), true)))

	opts.Join.Limit = int64(1 + len(matches)/2)
	require.Equal(t, strings.Join(lines[:min(len(lines), 1+len(lines)/2)], ""), scored(t, r, s, opts))
	n, err = Count(ctx, r(), s(), opts)
	require.NoError(t, err)
	require.Equal(t, min(opts.Join.Limit, int64(len(matches))), n)
}

func TestEveryCombinationInMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, s := testkit.Relations(t, 110)
		algorithm := rapid.SampledFrom([]scjoin.Algorithm{"", "", scjoin.Nested}).Draw(t, "algorithm")
		opts := Options{
			Strategy: Auto,
			Memory:   2 << 30,
			Join:     scjoin.Options{Threads: rapid.IntRange(1, 3).Draw(t, "threads"), Algorithm: algorithm},
		}
		checkQuestion(t, r, s, testkit.DrawQuestion(t), opts)
	})
}

func TestEveryCombinationOnDisk(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		r, s := testkit.Relations(t, 40)
		q := testkit.DrawQuestion(t)
		heaviest := Options{Join: scjoin.Options{Missing: 1, Top: q.Top, Per: scjoin.Side(q.Per)}}
		longest := 1 + len(slices.MaxFunc(append(slices.Concat(r, s), nil), func(a, b []int64) int { return len(a) - len(b) }))
		working := roomFor(10, longest, heaviest)
		strategy := rapid.SampledFrom(strategies[1:]).Draw(t, "strategy")
		checkQuestion(t, r, s, q,
			Options{TempDir: dir, Strategy: strategy, Join: scjoin.Options{Threads: 2}, tuning: tuning{working: working}})
	})
}
