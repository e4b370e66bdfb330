package scjoin_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/testkit"
)

func checkIndex(t require.TestingT, x *scjoin.Index[int64], rows testkit.Rows, removed map[int]bool, queries testkit.Rows) {
	require.Equal(t, len(rows)-len(removed), x.Len())
	for op, ask := range map[string]struct {
		list  func([]int, []int64) []int
		count func([]int64) int
	}{
		"within":   {x.Subsets, x.CountSubsets},
		"contains": {x.Supersets, x.CountSupersets},
		"equal":    {x.Equals, x.CountEquals},
	} {
		want := make([][]int, len(queries))
		for _, p := range testkit.Pairs(rows, queries, testkit.Operator{Op: op}.Match) {
			if !removed[p.R] {
				want[p.S] = append(want[p.S], p.R)
			}
		}
		for i, query := range queries {
			got := ask.list([]int{-1}, query)
			slices.Sort(got)
			require.Equal(t, append([]int{-1}, want[i]...), got, "%s %v", op, query)
			require.Equal(t, len(want[i]), ask.count(query))
		}
	}
}

func TestIndexOnAllSmallInputs(t *testing.T) {
	for _, rows := range testkit.AllRelations(3, 3) {
		checkIndex(t, scjoin.NewIndex(rows), rows, nil, testkit.PowerSet(4))
	}
}

func TestIndexUnderChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, more := testkit.Relations(t, 300)
		x, removed := scjoin.NewIndex(rows), map[int]bool{}
		for part := range slices.Chunk(more, 60) {
			checkIndex(t, x, rows, removed, part)
			step := rapid.IntRange(1, 4).Draw(t, "step")
			for row := rapid.IntRange(-1, 3).Draw(t, "first"); row <= len(rows); row += step {
				there := row >= 0 && row < len(rows) && !removed[row]
				require.Equal(t, there, x.Remove(row))
				if there {
					removed[row] = true
				}
			}
			for _, set := range part {
				require.Equal(t, len(rows), x.Add(set))
				rows = append(rows, set)
			}
			checkIndex(t, x, rows, removed, part)
		}
	})
}

// An element that was common, became rare and is common again gains and loses its bitmap.
func TestIndexAsFrequenciesShift(t *testing.T) {
	rows := slices.Concat(slices.Repeat(testkit.Rows{{1, 2}}, 20), slices.Repeat(testkit.Rows{{2, 3}}, 20_000),
		testkit.Rows{{1, 3}}, slices.Repeat(testkit.Rows{{1, 2, 3}}, 300))
	for _, n := range []int{20, 5000, 20_021, len(rows)} {
		checkIndex(t, scjoin.NewIndex(rows[:n]), rows[:n], nil, testkit.PowerSet(4))
	}
}

func TestIndexOfText(t *testing.T) {
	var x scjoin.Index[string]
	x.Add([]string{"cafe\u0301", " tea "})
	assert.Positive(t, x.CountEquals([]string{"tea", "caf\u00e9", "tea"}))
	assert.Zero(t, x.CountSupersets([]string{"Tea"}))

	dst, query := make([]int, 0, 1), []string{"tea", "caf\u00e9"}
	for _, ask := range []func([]int, []string) []int{x.Subsets, x.Supersets, x.Equals} {
		assert.Zero(t, testing.AllocsPerRun(200, func() { ask(dst, query) }))
	}
}

func TestIndexFromManyGoroutines(t *testing.T) {
	x := scjoin.NewIndex(testkit.PowerSet(6))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 200 {
				row := x.Add([]int64{7, 1})
				assert.Equal(t, 8, x.CountSupersets([]int64{0, 1, 2}))
				assert.Len(t, x.Subsets(nil, []int64{0, 1, 2}), 8)
				assert.True(t, x.Remove(row))
			}
		})
	}
	group.Wait()
}
