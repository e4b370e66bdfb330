package scjoin_test

import (
	"bytes"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
)

func TestAnIndexDoesNotGrowUnderChurn(t *testing.T) {
	x := scjoin.NewIndex([][]int{{1, 2}})
	var before, after bytes.Buffer
	require.NoError(t, x.Save(&before))
	last := 0
	for i := range 50_000 {
		last = x.Add([]int{1, i + 3})
		require.True(t, x.Remove(last))
	}
	require.NoError(t, x.Save(&after))
	assert.Less(t, after.Len(), 2*before.Len())
	loaded, err := scjoin.LoadIndex[int](&after)
	require.NoError(t, err)
	assert.Equal(t, last+1, loaded.Add([]int{1}), "numbers are never used again")
	assert.ElementsMatch(t, []int{0, last + 1}, loaded.Supersets(nil, []int{1}))
}

func TestANearQuerySeesOneMoment(t *testing.T) {
	x := new(scjoin.KeyedIndex[int])
	x.Add("moving", []int{1, 2})
	var writers sync.WaitGroup
	writers.Go(func() {
		for i := range 5000 {
			x.Add("moving", []int{1, i + 2})
		}
	})
	for range 5000 {
		matches, err := x.NearSubsets([]int{1}, scjoin.Tolerance{Missing: 1})
		require.NoError(t, err)
		require.Len(t, matches, 1)
	}
	writers.Wait()
}

func TestTheThirdVersionOfASavedIndexLoads(t *testing.T) {
	file, err := os.Open("testdata/index-v3")
	require.NoError(t, err)
	defer file.Close()
	x, err := scjoin.LoadKeyedIndex[string](file)
	require.NoError(t, err)
	assert.Equal(t, []string{"7", "2024-01-01"}, x.IDs(nil))
	assert.Equal(t, []string{"7"}, x.Equals(nil, []string{"BREAD", "01"}))
	assert.JSONEq(t, `{"integers": false, "others": {"7": ["json", 7], "2024-01-01": ["date", "2024-01-01"]}}`, x.Metadata())
}

func TestTheSecondVersionOfASavedIndexLoads(t *testing.T) {
	file, err := os.Open("testdata/index-v2")
	require.NoError(t, err)
	defer file.Close()
	x, err := scjoin.LoadKeyedIndex[string](file)
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{"toast", "nothing"}, x.Subsets(nil, []string{"BREAD", "butter"}))
	assert.Equal(t, 3, x.Len())
}
