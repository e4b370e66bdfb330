package superstep

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachNodeHasOnePlace(t *testing.T) {
	for all := range uint32(40 * 5 * 4) {
		l := Layout{Nodes: all % 40, Parts: 1 + all/40%5, Shift: all / 200}
		sizes := make([]uint32, l.Parts)
		for node := range l.Nodes {
			part, local := l.Place(node)
			require.Equal(t, sizes[part], local, "%+v", l)
			require.Equal(t, node, l.Node(part, local))
			sizes[part]++
		}
		for part, size := range sizes {
			require.Equal(t, size, l.Size(uint32(part)), "%+v", l)
		}
	}
}

func TestOnlyPlainValuesCanTravel(t *testing.T) {
	require.NoError(t, Check[struct{ a, b float64 }, [3]uint32]())
	require.Error(t, Check[struct{ name string }, int]())
	require.Error(t, Check[int, []int]())
}
