package sys

import (
	"cmp"
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestItemsAreDeliveredInOrderUpToTheFirstError(t *testing.T) {
	const failsAt = 150
	var (
		taken     int
		delivered []int
	)
	failure := errors.New("failure")
	err := Pipeline(4, func() Stages {
		var item int
		return Stages{
			Take: func() error {
				item, taken = taken, taken+1
				return nil
			},
			Process: runtime.Gosched,
			Deliver: func() error {
				if item >= failsAt {
					return failure
				}
				delivered = append(delivered, item)
				return nil
			},
		}
	})
	require.Equal(t, failure, err)
	require.Len(t, delivered, failsAt)
	require.IsIncreasing(t, delivered)
}

func TestAPanicReachesTheCaller(t *testing.T) {
	assert.PanicsWithValue(t, "why", func() {
		ParallelFor(3, 10, func(_, task int) bool {
			if task == 7 {
				panic("why")
			}
			return true
		})
	})
	assert.PanicsWithValue(t, "why", func() { Async(func() int { panic("why") })() })
}

func TestBucketIsAStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		keys := rapid.SliceOf(rapid.Uint32Range(0, 4)).Draw(t, "keys")
		keys = slices.Repeat(keys, rapid.SampledFrom([]int{1, 2000}).Draw(t, "repeats"))
		want, got := make([]int, len(keys)), make([]int, len(keys))
		places := slices.Clone(keys)
		starts := Bucket(3, places, 5)
		for i, place := range places {
			want[i], got[place] = i, i
		}
		slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
		require.True(t, slices.Equal(want, got))
		require.Len(t, keys, int(starts[5]))
	})
}
