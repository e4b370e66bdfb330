package engine

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/sets"
)

func pairsOf(b sets.Block, keep func(r, s uint32) bool) (pairs [][2]uint32) {
	for _, r := range b.R {
		for _, s := range b.S {
			if keep(r, s) {
				pairs = append(pairs, [2]uint32{r, s})
			}
		}
	}
	return pairs
}

func TestAStagePassesJustItsPairs(t *testing.T) {
	rows := rapid.Map(rapid.SliceOfNDistinct(rapid.Uint32Range(0, 5), 1, 6, rapid.ID), func(s []uint32) []uint32 {
		return slices.Sorted(slices.Values(s))
	})
	labels, marks := []uint32{0, 1, 0, 2, 1, 0}, []bool{true, false, false, true, false, false}
	isEven := func(r, s uint32) bool { return (r+s)%2 == 0 }
	rapid.Check(t, func(t *rapid.T) {
		block := sets.Block{R: rows.Draw(t, "r"), S: rows.Draw(t, "s")}
		through := func(stage func(sets.Sink) sets.Sink) (pairs [][2]uint32) {
			stage(func(b sets.Block) bool {
				require.IsIncreasing(t, b.R)
				require.IsIncreasing(t, b.S)
				pairs = append(pairs, pairsOf(b, func(_, _ uint32) bool { return true })...)
				return true
			})(block)
			return pairs
		}
		require.ElementsMatch(t, pairsOf(block, isEven), through(Where(isEven)))
		require.ElementsMatch(t, pairsOf(block, func(r, s uint32) bool { return r != s }), through(WithoutSameKey(nil, nil)))
		require.ElementsMatch(t, pairsOf(block, func(r, s uint32) bool { return labels[r] != labels[s] }),
			through(WithoutEqual(labels, labels)))
		require.ElementsMatch(t, pairsOf(block, func(r, s uint32) bool { return !marks[r] && !marks[s] }),
			through(WithoutRows(marks, marks)))
		require.Len(t, through(Limit(7)), min(7, len(block.R)*len(block.S)))
	})
}
