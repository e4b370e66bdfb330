package scjoin_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func selecting(q testkit.Question) scjoin.Options {
	opts := optionsFor(q.Operator, scjoin.Auto)
	opts.MinContainment, opts.Self, opts.Covers, opts.Top, opts.Per = q.Fraction(), q.Self, q.Covers, q.Top, scjoin.Side(q.Per)
	opts.MinShared, opts.MinSimilarity = q.MinShared, q.Similarity()
	return opts
}

func TestSelectionsOnAllSmallInputs(t *testing.T) {
	contains, within := testkit.Operator{Op: "contains"}, testkit.Operator{Op: "within"}
	for _, q := range []testkit.Question{
		{Operator: contains, Covers: true},
		{Operator: within, Covers: true, Top: 1, Per: "r"},
		{Operator: contains, MinContainment: "0.5"},
		{Operator: within, MinContainment: "0.6", Top: 1, Per: "s"},
		{Operator: contains, Top: 2, Per: "r"},
		{Operator: contains, MinShared: 2},
		{Operator: testkit.Operator{Op: "overlap"}, Top: 1, Per: "r"},
		{Operator: testkit.Operator{Op: "jaccard"}, Top: 2, Per: "s"},
		{Operator: testkit.Operator{Op: "jaccard"}, MinSimilarity: "0.5", MinShared: 2},
	} {
		q.Self = true
		for _, rows := range append(testkit.AllRelations(3, 3), testkit.PowerSet(5)) {
			r := sets.FromInts(rows)
			require.Equal(t, testkit.PairsOf(q.Answer(rows, nil)), pairsOf(t, r, r, selecting(q)), "%+v of %v", q, rows)
		}
	}
}

func TestSelectionsWithoutAMeaning(t *testing.T) {
	r := sets.FromInts(testkit.PowerSet(2))
	for _, opts := range []scjoin.Options{
		{Top: 1}, {Per: scjoin.R}, {Top: -1, Per: scjoin.R}, {Top: 1, Per: "t"},
		{Covers: true}, {Covers: true, Self: true, Missing: 1}, {Covers: true, Self: true, Op: scjoin.Equal},
		{MinContainment: 1.5}, {MinContainment: math.NaN()}, {MinContainment: 0.5, Op: scjoin.Equal},
		{MinContainment: 0.5, Algorithm: scjoin.PTSJ},
	} {
		_, err := scjoin.Count(t.Context(), r, r, opts)
		require.Error(t, err, "%+v", opts)
	}
	for _, opts := range []scjoin.Options{{Top: 1, Per: scjoin.R}, {Covers: true, Self: true}, {MinContainment: 0.5}} {
		_, err := scjoin.Maximal(t.Context(), r, opts)
		require.Error(t, err, "%+v", opts)
	}
}

func TestSupportsOfItemsetsInOrder(t *testing.T) {
	itemsets := testkit.PowerSet(8)
	slices.SortFunc(itemsets, slices.Compare)
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		baskets := rapid.SliceOfN(rapid.SliceOf(rapid.Int64Range(0, 8)), 0, 200).Draw(t, "baskets")
		want := testkit.CountBy(testkit.Pairs(baskets, itemsets, testkit.Contains), "s", len(itemsets))
		var stats scjoin.Stats
		got, err := scjoin.CountBy(ctx, sets.FromInts(baskets), sets.FromInts(itemsets), scjoin.S, scjoin.Options{Stats: &stats})
		require.NoError(t, err)
		require.Equal(t, want, got)
		require.Equal(t, []string{"support"}, stats.Kernels)
		got, err = scjoin.CountBy(ctx, sets.FromInts(itemsets), sets.FromInts(baskets), scjoin.R,
			scjoin.Options{Op: scjoin.Within})
		require.NoError(t, err)
		require.Equal(t, want, got)
	})
}

func TestKeysOnOneSideAreAnError(t *testing.T) {
	dict := sets.NewDict()
	read := func(on string) *sets.Relation {
		table, err := setio.Source{Reader: strings.NewReader(`{"k":"a","set":["x",2]}`), Options: setio.Options{On: on}}.Read(
			t.Context(), dict)
		require.NoError(t, err)
		require.Equal(t, []string{"2", "x"}, table.Relation().Elements(0))
		require.Equal(t, 2, table.Relation().Size(0))
		return table.Relation()
	}
	_, err := scjoin.Count(t.Context(), read("k"), read(""), scjoin.Options{})
	require.ErrorContains(t, err, "only one of the relations has keys")
}

func TestIndexFindsNearMatches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, queries := testkit.Relations(t, rapid.SampledFrom([]int{40, 200}).Draw(t, "rows"))
		index, removed := scjoin.NewIndex(rows), rapid.IntRange(0, 40).Draw(t, "removed")
		index.Remove(removed)
		fraction := rapid.SampledFrom([]string{"", "1", "0.7", "0.2"}).Draw(t, "fraction")
		missing, shared := rapid.IntRange(0, 4).Draw(t, "missing"), rapid.IntRange(0, 2).Draw(t, "shared")
		top := rapid.IntRange(0, 3).Draw(t, "top")
		type finder func([]int64, scjoin.Tolerance) ([]scjoin.Match, error)
		for q, find := range map[testkit.Question]finder{
			{Operator: testkit.Operator{Op: "within", Missing: missing}, MinContainment: fraction}:   index.NearSubsets,
			{Operator: testkit.Operator{Op: "contains", Missing: missing}, MinContainment: fraction}: index.NearSupersets,
			{Operator: testkit.Operator{Op: "overlap"}}:                                              index.Overlap,
			{Operator: testkit.Operator{Op: "jaccard"}, MinSimilarity: fraction}:                     index.Jaccard,
		} {
			q.MinShared = shared
			for _, query := range queries[:min(len(queries), 5)] {
				want := []scjoin.Match{}
				for _, m := range slices.SortedFunc(slices.Values(q.Answer(rows, testkit.Rows{query})), testkit.Better) {
					if score, _ := m.Score.Float64(); m.R != removed && (top == 0 || len(want) < top) {
						want = append(want, scjoin.Match{Row: m.R, Shared: m.Shared, Score: score})
					}
				}
				got, err := find(query, scjoin.Tolerance{
					Missing: q.Missing, MinContainment: q.Fraction(), MinShared: shared, MinSimilarity: q.Similarity(), Top: top,
				})
				require.NoError(t, err)
				require.Equal(t, want, got)
			}
		}
	})
}
