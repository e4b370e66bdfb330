package digraph

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

const nodes = 9

func drawShape(t *rapid.T) (Shape, map[Link]bool) {
	node := rapid.Uint32Range(0, nodes-1)
	link := rapid.Custom(func(t *rapid.T) Link {
		return Link{node.Draw(t, "source"), rapid.Uint32Range(0, 2).Draw(t, "label"), node.Draw(t, "target")}
	})
	links, distinct := rapid.SliceOfN(link, 0, 40).Draw(t, "links"), map[Link]bool{}
	for _, l := range links {
		distinct[l] = true
	}
	return FromLinks(nodes, func(yield func([]Link)) { yield(links) }), distinct
}

func TestEdgesAreDistinctAndAscend(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, want := drawShape(t)
		require.Len(t, s.Edges, len(want))
		for u := range uint32(nodes) {
			require.IsIncreasing(t, s.Out(u))
			for _, e := range s.Out(u) {
				require.True(t, want[Link{u, e.Label(), e.Target()}])
			}
		}
		require.Equal(t, s.Edges, s.Directed("backward").Directed("backward").Edges)
	})
}

func TestAComponentIsTheNodesThatReachEachOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, _ := drawShape(t)
		components, count := s.Components(func(uint32, Edge) bool { return true })
		reaches := func(u, v uint32) bool {
			_, reached := s.Reachable(u)
			return slices.Contains(reached, v)
		}
		for u := range uint32(nodes) {
			require.Less(t, int(components[u]), count)
			for v := range uint32(nodes) {
				require.Equal(t, reaches(u, v) && reaches(v, u), components[u] == components[v])
				require.True(t, !reaches(u, v) || components[u] >= components[v])
			}
		}
	})
}

func TestALabelKeepsItsTypesApart(t *testing.T) {
	types := []string{SpellType([]byte("Red Ant")), "Cat", "Cat"}
	require.Equal(t, []string{"Cat", `Red\u0020Ant`}, TypesOf(LabelOf(types)))
}
