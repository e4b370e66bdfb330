package setcover

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/sets"
)

// Sets are bit masks here.

func relationOf(masks []uint) *sets.Relation {
	rows := make([][]int, len(masks))
	for row, mask := range masks {
		for ; mask != 0; mask &= mask - 1 {
			rows[row] = append(rows[row], bits.TrailingZeros(mask))
		}
	}
	return sets.FromInts(rows)
}

func agree(t require.TestingT, masks []uint, quarters []int, wanted uint) {
	var costs []float64
	for _, n := range quarters {
		costs = append(costs, float64(n)/4)
	}
	of := func(choice uint) (union uint, cost float64) {
		for row, mask := range masks {
			if choice>>row&1 != 0 {
				union, cost = union|mask&wanted, cost+1
				if costs != nil {
					cost += costs[row] - 1
				}
			}
		}
		return union, cost
	}
	all, least := of(1<<len(masks) - 1)
	for choice := range uint(1) << len(masks) {
		if union, cost := of(choice); union == all {
			least = min(least, cost)
		}
	}
	covers, err := SolveEach(context.Background(), relationOf(masks), relationOf([]uint{wanted}),
		Options{Costs: costs, Explain: true, Threads: 1})
	require.NoError(t, err)
	got, choice := covers[0], uint(0)
	for i, row := range got.Rows {
		choice |= 1 << row
		require.NotEmpty(t, got.Alone[i], "a row is needless")
	}
	union, cost := of(choice)
	require.Equal(t, all, union)
	require.Equal(t, [3]float64{least, least, least}, [3]float64{cost, got.Cost, got.LowerBound}, "%b %v", masks, costs)
	require.True(t, got.Optimal)
	require.Equal(t, bits.OnesCount(wanted&^all), got.Uncovered)
}

func TestAllSmallInputs(t *testing.T) {
	for all := range uint(1 << 12) {
		masks := []uint{all & 7, all >> 3 & 7, all >> 6 & 7, all >> 9}
		agree(t, masks, nil, 7)
		agree(t, masks, []int{3, 0, 5, 3}, 7)
	}
}

func TestRandomInputs(t *testing.T) {
	const elements = 14
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 10 {
			masks, quarters := make([]uint, 13), make([]int, 13)
			for row := range masks {
				for range 4 {
					masks[row] |= 1 << rng.IntN(elements)
				}
				quarters[row] = 4 + rng.IntN(8)
			}
			agree(t, masks, nil, 1<<elements-1)
			agree(t, masks, quarters, rng.UintN(1<<elements)|rng.UintN(1<<elements))
		}
	})
}

func randomRows(rows, size, elements int) *sets.Relation {
	rng, all := rand.New(rand.NewPCG(1, 1)), make([][]int, rows)
	for row := range all {
		for range 1 + rng.IntN(size) {
			all[row] = append(all[row], row/20*elements+rng.IntN(elements))
		}
	}
	return sets.FromInts(all)
}

// Many small parts are large enough together to be reduced by joins, and each is also solved alone.
func TestThreadsAndJoinsChangeNothing(t *testing.T) {
	r := randomRows(4000, 4, 14)
	one, err := Solve(t.Context(), r, Options{Threads: 1})
	require.NoError(t, err)
	three, err := Solve(t.Context(), r, Options{Threads: 3})
	require.NoError(t, err)
	assert.Equal(t, one, three)
	parts := make([][]int, 200)
	for e := range 200 * 14 {
		parts[e/14] = append(parts[e/14], e)
	}
	covers, err := SolveEach(t.Context(), r, sets.FromInts(parts), Options{})
	require.NoError(t, err)
	sum := 0
	for _, cover := range covers {
		sum += len(cover.Rows)
	}
	assert.Len(t, one.Rows, sum)
}

func TestATimeLimitLeavesACover(t *testing.T) {
	r := randomRows(4000, 4, 14)
	best, err := Solve(t.Context(), r, Options{})
	require.NoError(t, err)
	hasty, err := Solve(t.Context(), r, Options{TimeLimit: 1})
	require.NoError(t, err)
	assert.LessOrEqual(t, hasty.LowerBound, best.Cost)
	assert.GreaterOrEqual(t, hasty.Cost, best.Cost)
	assert.Equal(t, hasty.Cost == hasty.LowerBound, hasty.Optimal)
}
