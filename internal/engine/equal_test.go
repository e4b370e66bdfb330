package engine

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
)

func TestAClassIsTheRowsOfOneSet(t *testing.T) {
	set := rapid.Map(rapid.SliceOfDistinct(rapid.Uint32Range(0, 3), rapid.ID), func(s []uint32) []uint32 {
		return slices.Sorted(slices.Values(s))
	})
	rapid.Check(t, func(t *rapid.T) {
		var (
			all  rel.Flat
			want [][]uint32 // by class: its rows
		)
		for row, own := range rapid.SliceOfN(set, 1, 60).Draw(t, "sets") {
			all.Append(own)
			class := slices.IndexFunc(want, func(rows []uint32) bool { return slices.Equal(all.Row(rows[0]), own) })
			if class < 0 {
				class, want = len(want), append(want, nil)
			}
			want[class] = append(want[class], uint32(row))
		}
		classes := MergeEqual(&all, rapid.IntRange(1, 3).Draw(t, "threads"))
		require.Len(t, want, classes.Len())
		for class, rows := range want {
			require.Equal(t, rows, classes.Rows(uint32(class)))
		}
	})
}
