package scjoin_test

import (
	"cmp"
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func optionsFor(o testkit.Operator, a scjoin.Algorithm) scjoin.Options {
	return scjoin.Options{Op: scjoin.Op(o.Op), Missing: o.Missing, Distance: o.Distance, Proper: o.Proper, Algorithm: a}
}

// supported is the table in the documentation of the algorithms.
func supported(o testkit.Operator, a scjoin.Algorithm) bool {
	switch a {
	case scjoin.Auto, scjoin.Pivot, scjoin.Nested:
		return true
	case scjoin.PTSJ:
		return o.Missing == 0
	default:
		return o.Missing == 0 && (o.Op == "contains" || o.Op == "within")
	}
}

// checkModes asks one question in every result mode. With self, it joins rRows with itself.
func checkModes(t require.TestingT, rRows, sRows testkit.Rows, self bool, o testkit.Operator, threads int) {
	r, s := sets.FromInts(rRows), sets.FromInts(sRows)
	if self {
		s, sRows = r, rRows
	}
	want := testkit.Pairs(rRows, sRows, o.Match)
	if self {
		want = testkit.WithoutSelf(want)
	}
	ctx := context.Background()
	for _, a := range algorithms {
		opts := optionsFor(o, a)
		opts.Self, opts.Threads = self, threads
		n, err := scjoin.Count(ctx, r, s, opts)
		if !supported(o, a) {
			require.ErrorContains(t, err, "cannot")
			continue
		}
		require.NoError(t, err)
		require.EqualValues(t, len(want), n, "%+v", opts)
		require.True(t, slices.Equal(want, pairsOf(t, r, s, opts)), "%+v", opts)

		for side, rows := range map[scjoin.Side]int{scjoin.R: r.Len(), scjoin.S: s.Len()} {
			counts, err := scjoin.CountBy(ctx, r, s, side, opts)
			require.NoError(t, err)
			require.Equal(t, testkit.CountBy(want, string(side), rows), counts)
			matched, err := scjoin.Matched(ctx, r, s, side, opts)
			require.NoError(t, err)
			require.Equal(t, testkit.Matched(counts, true), matched)
			unmatched, err := scjoin.Unmatched(ctx, r, s, side, opts)
			require.NoError(t, err)
			require.Equal(t, testkit.Matched(counts, false), unmatched)
		}

		limit := 1 + len(want)*2/3
		opts.Limit = int64(limit)
		some := slices.Compact(pairsOf(t, r, s, opts))
		require.Len(t, some, min(limit, len(want)))
		require.False(t, slices.ContainsFunc(some, func(p testkit.Pair) bool {
			_, found := slices.BinarySearchFunc(want, p, testkit.Pair.Compare)
			return !found
		}))

		for _, limit := range []int{0, limit} {
			var got []testkit.Pair
			opts.Sort, opts.Limit = true, int64(limit)
			require.NoError(t,
				scjoin.Join(ctx, r, s, opts, func(r, s int) bool { got = append(got, testkit.Pair{R: r, S: s}); return true }))
			require.True(t, slices.Equal(want[:min(len(want), cmp.Or(limit, len(want)))], got), "%+v", opts)
		}
	}
}

func TestEveryQuestionOnSmallInputs(t *testing.T) {
	all := append(testkit.AllRelations(1, 2), testkit.PowerSet(3), slices.Repeat(testkit.PowerSet(2), 2))
	for _, o := range testkit.Operators {
		for _, r := range all {
			checkModes(t, r, nil, true, o, 1)
			for _, s := range all {
				checkModes(t, r, s, false, o, 1)
			}
		}
	}
}

func TestEveryQuestionOnRandomInputs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, s := testkit.Relations(t, 60)
		for range 3 {
			checkModes(t, r, s, rapid.Bool().Draw(t, "self"), rapid.SampledFrom(testkit.Operators).Draw(t, "operator"),
				rapid.IntRange(1, 3).Draw(t, "threads"))
		}
	})
}

func TestMaximalAndMinimal(t *testing.T) {
	check := func(t require.TestingT, rows testkit.Rows, a scjoin.Algorithm) {
		got, err := scjoin.Maximal(context.Background(), sets.FromInts(rows), scjoin.Options{Algorithm: a})
		require.NoError(t, err)
		require.Equal(t, testkit.Extremal(rows, true), got)
		got, err = scjoin.Minimal(context.Background(), sets.FromInts(rows), scjoin.Options{Algorithm: a})
		require.NoError(t, err)
		require.Equal(t, testkit.Extremal(rows, false), got)
	}
	for _, rows := range testkit.AllRelations(3, 3) {
		check(t, rows, scjoin.Auto)
	}
	rapid.Check(t, func(t *rapid.T) {
		rows, _ := testkit.Relations(t, 200)
		check(t, rows, rapid.SampledFrom(algorithms).Draw(t, "algorithm"))
	})
}

func TestMatchedStopsAtTheFirstMatch(t *testing.T) {
	// Every set of R contains every set of S, but for one that keeps the join going.
	var rRows, sRows testkit.Rows
	for i := range int64(20_000) {
		rRows = append(rRows, append(testkit.PowerSet(8)[255], 100+i))
	}
	sRows = slices.Concat(testkit.PowerSet(8)[3:], testkit.Rows{{99}})
	var stats scjoin.Stats
	matched, err := scjoin.Matched(t.Context(), sets.FromInts(rRows), sets.FromInts(sRows), scjoin.S,
		scjoin.Options{Stats: &stats, Threads: 1})
	require.NoError(t, err)
	assert.Len(t, matched, 253)
	assert.Less(t, stats.Pairs, int64(20_000*253/10))
}

// Each of these has been a bug in some other tool.
func TestKnownTraps(t *testing.T) {
	for _, c := range []struct {
		name  string
		rows  testkit.Rows
		query []int64
		want  int
	}{
		{"supersets of the empty set", testkit.Rows{{1}, {}}, nil, 2},
		{"an empty index", nil, nil, 0},
		{"{1,2} is not inside {0,2}", testkit.Rows{{0, 2}}, []int64{1, 2}, 0},
		{"[1,1] does not contain [1,2]", testkit.Rows{{1, 1}}, []int64{1, 2}, 0},
		{"[1] contains [1,1]", testkit.Rows{{1}}, []int64{1, 1}, 1},
		{"an unknown element", testkit.Rows{{1, 2}}, []int64{1, 99}, 0},
		{"values above 2^32", testkit.Rows{{1}, {1<<33 + 1}}, []int64{1<<32 + 1}, 0},
	} {
		index := scjoin.NewIndex(c.rows)
		assert.Equal(t, c.want, index.CountSupersets(c.query), c.name)
		for _, a := range algorithms {
			assert.Len(t, pairsOf(t, sets.FromInts(c.rows), sets.FromInts(testkit.Rows{c.query}), scjoin.Options{Algorithm: a}),
				c.want, c.name)
		}
	}
}
