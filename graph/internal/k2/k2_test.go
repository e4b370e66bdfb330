package k2

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func collect(query func(Visitor) bool) map[Cell]int {
	cells := map[Cell]int{}
	query(func(row, layer, column uint32) bool {
		cells[Cell{row, layer, column}]++
		return true
	})
	return cells
}

func within(cells []Cell, w Window, layers ...uint32) map[Cell]int {
	some := map[Cell]int{}
	for _, c := range cells {
		if c.Row >= w.Top && c.Row <= w.Bottom && c.Column >= w.Left && c.Column <= w.Right && slices.Contains(layers, c.Layer) {
			some[c] = 1
		}
	}
	return some
}

func TestEverySmallMatrix(t *testing.T) {
	for mask := range 1 << 9 {
		var cells []Cell
		for i := range uint32(9) {
			if mask>>i&1 == 1 {
				cells = append(cells, Cell{i / 3, 0, i % 3})
			}
		}
		f := New(Spec{Rows: 3, Columns: 3, Layers: 1, IsPlain: true}, cells)
		for i := range uint32(81) {
			w := Window{i % 3, i / 3 % 3, i / 9 % 3, i / 27}
			require.Equal(t, within(cells, w, 0), collect(func(v Visitor) bool { return f.Window(0, w, v) }))
		}
		f.Ranked(All, func(row, column uint32, rank uint64) bool {
			r, c := f.Locate(rank)
			require.Equal(t, []uint32{row, column}, []uint32{r, c})
			return true
		})
	}
}

func TestEachOperationAgreesWithAList(t *testing.T) {
	sides := []uint32{1, 5, 16, 70, 1000, 1<<31 - 1}
	rng, forms := rand.New(rand.NewPCG(1, 0)), map[[2]uint32]bool{}
	for _, rows := range sides {
		for _, columns := range sides {
			for _, n := range []int{0, 1, 30, 2000} {
				spec := Spec{Rows: rows, Columns: columns, Layers: 1 + rng.Uint32N(5), Memory: 1 << 20}
				spec.IsInterleaved, spec.IsPlain = rng.IntN(2) == 0, rng.IntN(4) == 0
				cells := make([]Cell, n)
				for i := range cells {
					cells[i] = Cell{rng.Uint32N(rows), rng.Uint32N(spec.Layers), rng.Uint32N(columns)}
				}
				f := New(spec, cells)
				forms[[2]uint32{f.leafShift, f.levels[0].shift}] = true
				checkOperations(t, rng, f, spec, cells)
			}
		}
	}
	require.GreaterOrEqual(t, len(forms), 2, "the planner chose one form for all")
}

func checkOperations(t *testing.T, rng *rand.Rand, f *Forest, spec Spec, cells []Cell) {
	t.Helper()
	layers := []uint32{0, 1, 2, 3, 4}[:spec.Layers]
	window := func() Window {
		c := append(cells, Cell{})[rng.IntN(len(cells)+1)]
		return []Window{All, {c.Row, c.Row, 0, All.Right}, {0, All.Bottom, c.Column, c.Column},
			{c.Row / 2, c.Row, c.Column, c.Column + 9}}[rng.IntN(4)]
	}
	for range 6 {
		w, layer := window(), rng.Uint32N(spec.Layers)
		require.Equal(t, within(cells, w, layer), collect(func(v Visitor) bool { return f.Window(layer, w, v) }))
		if spec.IsInterleaved {
			require.Equal(t, within(cells, w, layers...), collect(func(v Visitor) bool { return f.Eager(w, v) }))
			require.Equal(t, within(cells, w, layers...), collect(func(v Visitor) bool { return f.Lazy(w, v) }))
		}
	}

	sides := [2]Side{{layers, window(), rng.IntN(2) == 0}, {layers[:1], window(), rng.IntN(2) == 0}}
	bound := rng.Uint32N(2 * spec.Rows)
	var counts [2]map[uint32]int
	for i, side := range sides {
		counts[i] = map[uint32]int{}
		for c := range within(cells, side.Window, side.Layers...) {
			counts[i][map[bool]uint32{false: c.Row, true: c.Column}[side.ByColumn]]++
		}
	}
	pairs := 0
	for value, n := range counts[0] {
		if value < bound {
			pairs += n * counts[1][value]
		}
	}
	f.Interactive(sides, bound, func(first, second []Cell) bool {
		pairs -= len(first) * len(second)
		return true
	})
	require.Zero(t, pairs)
}
