package k2

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func cellCount(t *Tile) int64 { return int64(len(t.Cells)) }

func TestEveryMapGoesThereAndBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side, owners := rapid.Uint32Range(1, 70).Draw(t, "side"), rapid.Uint32Range(1, 10).Draw(t, "owners")
		node := rapid.Uint32Range(0, side-1)
		aCell := rapid.Custom(func(t *rapid.T) Cell {
			return Cell{Row: node.Draw(t, ""), Layer: node.Draw(t, "") % 2, Column: node.Draw(t, "")}
		})
		cells := rapid.SliceOfNDistinct(aCell, 0, 60, rapid.ID).Draw(t, "cells")
		for _, way := range Ways {
			m := Matrix{side, slices.Clone(cells), owners, cellCount}
			if way.NeedsSquare {
				m.Owners = Root(owners) * Root(owners)
			}
			var back []Cell
			for _, tile := range way.Split(m) {
				require.Less(t, tile.Owner, m.Owners)
				for _, axis := range []Axis{tile.Rows, tile.Columns} {
					require.True(t, axis.Fits(side), way.Name)
					var count uint32
					for global := range side {
						if local, isThere := axis.Local(global); isThere {
							require.Equal(t, [2]uint32{count, global}, [2]uint32{local, axis.Global(local)}, way.Name)
							count++
						}
					}
					require.Equal(t, axis.Len(), count)
				}
				for _, c := range tile.Cells {
					back = append(back, Cell{Row: tile.Rows.Global(c.Row), Layer: c.Layer, Column: tile.Columns.Global(c.Column)})
				}
			}
			require.ElementsMatch(t, cells, back, way.Name)
		}
	})
}

func TestWhoOwnsWhat(t *testing.T) {
	var triangle []Cell // row r has the columns from r on
	for row := range uint32(8) {
		for column := row; column < 8; column++ {
			triangle = append(triangle, Cell{Row: row, Column: column})
		}
	}
	want := map[string][]int64{
		"block": {15, 11, 7, 3}, "adaptive-block": {15, 11, 10, 0}, "cyclic": {12, 10, 8, 6}, "adaptive-cyclic": {12, 10, 8, 6},
		"grid":            {10, 16, 0, 10},
		"multilevel-grid": {10, 10, 6, 10},
		"edge-balanced":   {9, 9, 9, 9},
		"column-block":    {3, 7, 11, 15},
	}
	for _, way := range Ways {
		loads := make([]int64, 4)
		for _, tile := range way.Split(Matrix{8, slices.Clone(triangle), 4, cellCount}) {
			loads[tile.Owner] += cellCount(&tile)
		}
		if want[way.Name] != nil {
			assert.Equal(t, want[way.Name], loads, way.Name)
		} else if way.Name == "latin-square" || way.Name == "adaptive-grid" {
			assert.LessOrEqual(t, slices.Max(loads), int64(11), way.Name)
		}
	}
}

func TestSpaceIsBalancedWhereEdgesDifferInCost(t *testing.T) {
	var cells []Cell // a full corner, and scattered cells below it
	for i := range uint32(1024) {
		cells = append(cells, Cell{Row: i / 32, Column: i % 32}, Cell{Row: 1024 + i, Column: i * 389 % 2048})
	}
	unevenness := func(tiles []Tile) float64 {
		var sizes []int64
		for _, tile := range tiles {
			sizes = append(sizes, New(Spec{Rows: 2048, Columns: 2048, Layers: 1, IsPlain: true}, tile.Cells).Size())
		}
		return float64(slices.Max(sizes)) / float64(slices.Min(sizes))
	}
	m := Matrix{Side: 2048, Cells: cells, Owners: 4}
	assert.Less(t, unevenness(spaceBalanced(m)), 1.2)
	assert.Greater(t, unevenness(edgeBalanced(m)), 2.0)
}
