package testkit

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// This file holds the tests that every join algorithm must pass.

// A Join is an algorithm under test.
type Join func(context.Context, sets.Job) error

// Collect runs a join, checks its blocks against the contract, and returns its pairs in order.
func Collect(t require.TestingT, join Join, job sets.Job) []Pair {
	var (
		mu        sync.Mutex
		pairs     []Pair
		malformed []sets.Block
	)
	job.NewSink = func() sets.Sink {
		return func(b sets.Block) bool {
			mu.Lock()
			defer mu.Unlock()
			if b.Pairs() == 0 || !simd.Ascending(b.R) || !simd.Ascending(b.S) {
				malformed = append(malformed, sets.Block{R: slices.Clone(b.R), S: slices.Clone(b.S)})
			}
			for _, r := range b.R {
				for _, s := range b.S {
					pairs = append(pairs, Pair{R: int(r), S: int(s)})
				}
			}
			return true
		}
	}
	require.NoError(t, join(context.Background(), job))
	require.Empty(t, malformed)
	return Sorted(pairs)
}

// Agree checks one join against the oracle.
func Agree(t require.TestingT, join Join, match Predicate, r, s Rows, threads int) {
	want := Pairs(r, s, match)
	got := Collect(t, join, sets.Job{R: sets.FromInts(r), S: sets.FromInts(s), Threads: threads})
	if !slices.Equal(want, got) {
		require.Equal(t, want, got, "R = %v\nS = %v", r, s)
	}
}

// Suite checks a join on all small inputs, on random ones and on extreme ones, and
// checks that it stops when told to.
func Suite(t *testing.T, join Join, match Predicate) {
	t.Helper()
	t.Run("small", func(t *testing.T) { Small(t, join, match) })
	t.Run("random", rapid.MakeCheck(func(t *rapid.T) {
		r, s := Relations(t, 80)
		Agree(t, join, match, r, s, rapid.IntRange(1, 4).Draw(t, "threads"))
	}))
	t.Run("extreme", func(t *testing.T) {
		for name, rows := range Extremes() {
			relation, want := sets.FromInts(rows), Pairs(rows, rows, match)
			require.True(t, slices.Equal(want, Collect(t, join, sets.Job{R: relation, S: relation, Threads: 2})), name)
		}
	})
	t.Run("stops", func(t *testing.T) { stops(t, join) })
}

// Small checks every two relations of up to two sets over three elements.
func Small(t *testing.T, join Join, match Predicate) {
	t.Helper()
	all := AllRelations(2, 3)
	for _, r := range all {
		for i, s := range all {
			Agree(t, join, match, r, s, 1+i%2)
		}
	}
}

func stops(t *testing.T, join Join) {
	t.Helper()
	relation := sets.FromInts(PowerSet(7))
	calls := 0
	job := sets.Job{R: relation, S: relation, Threads: 1, NewSink: func() sets.Sink {
		return func(sets.Block) bool { calls++; return false }
	}}
	require.NoError(t, join(t.Context(), job))
	require.Equal(t, 1, calls)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job.NewSink = func() sets.Sink { return func(sets.Block) bool { cancel(); return true } }
	require.ErrorIs(t, join(ctx, job), context.Canceled)
	require.Error(t, join(t.Context(), sets.Job{}))
}

// DataFile returns the path of a public test file under $SCJOIN_DATA. It skips the
// test if the file is absent.
func DataFile(tb testing.TB, path string) string {
	tb.Helper()
	root := os.Getenv("SCJOIN_DATA")
	path = filepath.Join(root, path)
	if _, err := os.Stat(path); root == "" || err != nil {
		tb.Skip("set SCJOIN_DATA to the folder of public test data")
	}
	return path
}
