package engine

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

func TestAboveKeepsEachPairThatPassesOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOfN(rapid.Uint32Max(rapid.SampledFrom([]uint32{1, 30, 1<<32 - 1}).Draw(t, "most")), 20, 120)
		ofR, ofS := numbers.Draw(t, "r"), numbers.Draw(t, "s")
		times := make([]int, len(ofR)*len(ofS))
		Above(ofR, ofS)(func(b sets.Block) bool {
			require.True(t, slices.IsSorted(b.R) && slices.IsSorted(b.S) && b.Pairs() > 0)
			for _, r := range b.R {
				for _, s := range b.S {
					times[int(r)*len(ofS)+int(s)]++
				}
			}
			return true
		})(sets.Block{R: rel.Sequence(len(ofR)), S: rel.Sequence(len(ofS))})
		want := make([]int, len(times))
		for i := range want {
			if ofR[i/len(ofS)] > ofS[i%len(ofS)] {
				want[i] = 1
			}
		}
		require.Equal(t, want, times)
	})
}

func TestAboveTakesFewBlocksForManyPairs(t *testing.T) {
	const rows = 50_000
	var blocks, pairs int64
	Above(rel.Sequence(rows), rel.Sequence(rows))(func(b sets.Block) bool {
		blocks, pairs = blocks+1, pairs+b.Pairs()
		return true
	})(sets.Block{R: rel.Sequence(rows), S: rel.Sequence(rows)})
	require.EqualValues(t, rows*(rows-1)/2, pairs)
	require.Less(t, blocks, int64(2*rows))
}
