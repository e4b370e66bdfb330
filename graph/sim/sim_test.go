package sim

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/internal/testkit"
)

func TestEachWayToTheOrderAgreesWithTheOracle(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		o, k := testkit.DrawGraph(t, 20), rapid.IntRange(graph.Full, 6).Draw(t, "k")
		g, want := graphtest.Build(t, o), o.Simulation(k)
		for _, checkCost := range []int{0, 1, 1000} {
			for _, algorithm := range []scjoin.Algorithm{scjoin.Auto, scjoin.PRETTIPlus} {
				result, err := compute(ctx, g, k, Options{Algorithm: algorithm}, checkCost)
				require.NoError(t, err)
				got := testkit.Relation{}
				for u := range o.Labels {
					for v := range o.Labels {
						if result.Simulates(v, u) {
							got[[2]int{u, v}] = true
						}
					}
				}
				require.Equal(t, want, got)
				require.Equal(t, want.Classes(len(o.Labels)), graphtest.Classes(result.Partition, len(o.Labels)))
			}
		}
	})
}

// A path's order has more classes than one tile.
func TestAPath(t *testing.T) {
	const nodes = 700
	o := testkit.Graph{Labels: make([]string, nodes)}
	for u := 1; u < nodes; u++ {
		o.Edges = append(o.Edges, testkit.Edge{From: u, To: u - 1}, testkit.Edge{From: u, Label: fmt.Sprint(u % 600), To: 0})
	}
	var pairs []int64
	for _, checkCost := range []int{0, 1000} {
		result, err := compute(t.Context(), graphtest.Build(t, o), 3, Options{}, checkCost)
		require.NoError(t, err)
		pairs = append(pairs, result.NodePairs())
	}
	// Each node with itself, node 0 below all, and those 600 apart: both ways from node 3 on.
	require.Equal(t, slices.Repeat([]int64{nodes + (nodes - 1) + 99 + 97}, 2), pairs)
}
