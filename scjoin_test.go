package scjoin_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func pairsOf(t require.TestingT, r, s *sets.Relation, opts scjoin.Options) (pairs []testkit.Pair) {
	require.NoError(t, scjoin.Join(context.Background(), r, s, opts, func(r, s int) bool {
		pairs = append(pairs, testkit.Pair{R: r, S: s}) // the race detector checks that calls do not overlap
		return true
	}))
	return testkit.Sorted(pairs)
}

var algorithms = []scjoin.Algorithm{scjoin.Auto, scjoin.Pivot, scjoin.PTSJ, scjoin.PRETTIPlus, scjoin.PRETTI,
	scjoin.SHJ, scjoin.Nested}

// Table 7.1 of the thesis.
func TestThesisExample(t *testing.T) {
	dict := sets.NewDict()
	profiles := dict.Relation([][]string{{"b", "d", "f", "g"}, {"a", "c", "h"}, {"a", "c", "d"}})
	preferences := dict.Relation([][]string{{"b", "d"}, {"b", "f", "g"}, {"a", "c", "h"}})
	all := []scjoin.Options{
		{Algorithm: scjoin.SHJ, SignatureBits: 4},
		{Algorithm: scjoin.PTSJ, SignatureBits: 4},
		{Enumerator: "jump"},
	}
	for _, a := range algorithms {
		all = append(all, scjoin.Options{Algorithm: a})
	}
	for _, opts := range all {
		assert.Equal(t, []testkit.Pair{{R: 0, S: 0}, {R: 0, S: 1}, {R: 1, S: 2}}, pairsOf(t, profiles, preferences, opts), "%+v",
			opts)
	}
}

func TestCountDoesNotEnumerate(t *testing.T) {
	const rows = 300_000
	r := sets.FromInts(slices.Repeat([][]int{{1, 2, 3}}, rows))
	n, err := scjoin.Count(t.Context(), r, r, scjoin.Options{Self: true})
	require.NoError(t, err)
	assert.Equal(t, int64(rows)*(rows-1), n)
}

func TestIntegersJoinWithText(t *testing.T) {
	text := sets.NewDict().Relation([][]string{{"x", "7", "-5", "4294967296"}, {"007", "0"}})
	ints := sets.FromInts([][]int64{{7}, {-5, 1 << 32}, {-6}, {0}})
	assert.Equal(t, []testkit.Pair{{R: 0, S: 0}, {R: 0, S: 1}, {R: 1, S: 3}}, pairsOf(t, text, ints, scjoin.Options{}))
	assert.Empty(t, pairsOf(t, ints, text, scjoin.Options{}))
}

func TestMisuseIsAnError(t *testing.T) {
	a, b := sets.NewDict().Relation([][]string{{"x"}}), sets.NewDict().Relation([][]string{{"y"}})
	_, err := scjoin.Count(t.Context(), a, b, scjoin.Options{})
	require.ErrorIs(t, err, sets.ErrDifferentDicts)
	_, err = scjoin.Count(t.Context(), a, nil, scjoin.Options{})
	require.ErrorContains(t, err, "nil")
	for _, opts := range []scjoin.Options{{Threads: -1}, {Algorithm: "magic"}, {Self: true}, {Op: "near"},
		{Missing: -1}, {Distance: 1},
		{Op: scjoin.Equal, Proper: true}, {Op: scjoin.Equal, Missing: 1}, {Enumerator: "magic"}, {ElementOrder: "rare"}} {
		_, err = scjoin.Count(t.Context(), a, new(sets.Relation), opts)
		require.Error(t, err, "%+v", opts)
	}
	require.Error(t, scjoin.Join(t.Context(), a, a, scjoin.Options{}, nil))
	require.Error(t, scjoin.Blocks(t.Context(), a, a, scjoin.Options{}, nil))
	require.Error(t, scjoin.Blocks(t.Context(), a, a, scjoin.Options{}, func() sets.Sink { return nil }))
}

func TestCallback(t *testing.T) {
	r := sets.FromInts(testkit.PowerSet(9))
	opts := scjoin.Options{Threads: 4}

	calls := 0
	require.NoError(t, scjoin.Join(t.Context(), r, r, opts, func(_, _ int) bool { calls++; return calls < 1000 }))
	assert.Equal(t, 1000, calls, "no call follows one that returns false")

	assert.PanicsWithValue(t, "mine", func() { _ = scjoin.Join(t.Context(), r, r, opts, func(_, _ int) bool { panic("mine") }) })

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	require.ErrorIs(t, scjoin.Join(ctx, r, r, opts, func(_, _ int) bool { cancel(); return true }), context.Canceled)

	var concurrent atomic.Int64
	opts.Concurrent = true
	require.NoError(t, scjoin.Join(t.Context(), r, r, opts, func(_, _ int) bool { concurrent.Add(1); return true }))
	assert.EqualValues(t, 19683, concurrent.Load(), "3⁹ pairs of nested subsets")
}

func TestPairs(t *testing.T) {
	r := sets.FromInts(make([][]int, 300))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pairs, err := scjoin.Pairs(ctx, r, r, scjoin.Options{})
	count := func(most int, each func()) (n int) {
		for range pairs {
			each()
			if n++; n == most {
				break
			}
		}
		return n
	}
	assert.Equal(t, 90_000, count(0, func() {}))
	assert.Equal(t, 5, count(5, func() {}))
	require.NoError(t, err())
	assert.Less(t, count(0, cancel), 90_000)
	require.ErrorIs(t, err(), context.Canceled)
}
