package disk

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/rel"
)

func TestEachPairMeetsOnceInTheGrids(t *testing.T) {
	sets := rapid.Map(rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.Uint32Range(0, 12), 0, 5, rapid.ID), 1, 30),
		func(rows [][]uint32) *rel.Flat {
			var flat rel.Flat
			for _, row := range rows {
				flat.Append(row)
			}
			return Hashes(&flat, rel.Entries{})
		})
	rapid.Check(t, func(t *rapid.T) {
		r, s := sets.Draw(t, "r"), sets.Draw(t, "s")
		holders, pivots := NewTally(), NewTally()
		for row := range uint32(r.Len()) {
			holders.AddContainer(r.Row(row))
		}
		rarity := holders.Rarity()
		for row := range uint32(s.Len()) {
			pivots.AddContained(s.Row(row), rarity)
		}
		p, partitions := newPlanner(holders, pivots), rapid.IntRange(1, 12).Draw(t, "partitions")
		for _, strategy := range []func(int) (Grids, float64){p.oneGrid, p.byPivot} {
			if p.tasks == nil {
				break
			}
			grids, _ := strategy(partitions)
			requireOneMeeting(t, &grids, r, s)
		}
	})
}

func requireOneMeeting(t require.TestingT, grids *Grids, r, s *rel.Flat) {
	for i := range uint32(r.Len()) {
		visited := grids.OfContainer(nil, r.Row(i), i)
		for k := range uint32(s.Len()) {
			if slices.ContainsFunc(s.Row(k), func(e uint32) bool { return !slices.Contains(r.Row(i), e) }) {
				continue
			}
			shared := slices.DeleteFunc(grids.OfContained(nil, s.Row(k), k), func(p int) bool {
				return !slices.Contains(visited, p)
			})
			require.Len(t, shared, 1)
		}
	}
}

func TestPartitionsDoubleUntilTheyFit(t *testing.T) {
	holders, pivots := NewTally(), NewTally()
	set := []uint32{1}
	rarity := holders.Rarity()
	for range 1000 {
		holders.AddContainer(set)
		pivots.AddContained(set, rarity)
	}
	roomy, tight := NewGrids(Rule{}, holders, pivots, 4, 1<<30), NewGrids(Rule{}, holders, pivots, 4, 10_000)
	require.Equal(t, 4, roomy.Partitions())
	require.Greater(t, tight.Partitions(), 100)
}
