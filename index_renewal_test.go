package scjoin_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
)

// The index is large enough to be renewed in the background, and each element comes and goes, so that codes are freed.
func TestAnIndexIsRightWhileItIsRenewed(t *testing.T) {
	const rows = 3000
	random := rand.New(rand.NewPCG(1, 2))
	var keyed scjoin.KeyedIndex[int]
	var numbered scjoin.Index[int]
	sets, numbers := map[int][]int{}, map[int]int{}
	for turn := range 20 * rows {
		key, set := random.IntN(rows), []int{-1 - turn%7, turn}
		if old, isThere := sets[key]; isThere {
			require.Equal(t, []string{strconv.Itoa(key)}, keyed.Supersets(nil, old))
			require.Equal(t, []int{numbers[key]}, numbered.Subsets(nil, old))
			require.True(t, numbered.Remove(numbers[key]))
		}
		keyed.Add(strconv.Itoa(key), set)
		sets[key], numbers[key] = set, numbered.Add(set)
		require.Zero(t, keyed.CountSupersets([]int{turn + 1}))
	}
	require.Equal(t, len(sets), keyed.Len())
	require.Equal(t, len(sets), numbered.Len())
	for key, set := range sets {
		got, _ := keyed.Get(strconv.Itoa(key))
		require.ElementsMatch(t, set, got)
	}
}
