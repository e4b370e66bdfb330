package disk

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/testkit"
)

// Stores and packed graphs keep these bytes.
func TestKeys(t *testing.T) {
	for name, key := range map[string]string{"258": "a\x00\x00\x01\x02", "007": "b007", "2147483648": "b2147483648", "": "b"} {
		require.Equal(t, key, string(AppendKey(nil, []byte(name))))
		require.Equal(t, name, string(AppendName(nil, []byte(key))))
	}
}

func TestNodesAreNumberedAsInMemory(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		o := testkit.DrawGraph(t, 14)
		env, err := NewEnv(t.Context(), 0, folder, &Tuning{Working: rapid.SampledFrom([]int64{1000, 1 << 20}).Draw(t, "memory")})
		require.NoError(t, err)
		defer env.Dir.Close()
		g, err := Import(env, graphtest.Stream{Graph: o, Name: graphtest.MixedNames})
		require.NoError(t, err)
		inMemory, node := graphtest.Build(t, o), 0
		require.NoError(t, spill.EachRecord(env.Dir, g.NodeKeys, func(key []byte) error {
			require.Equal(t, inMemory.Name(node), string(AppendName(nil, key)))
			node++
			return nil
		}))
		require.Equal(t, inMemory.NumNodes(), node)
		left := o.Edges
		require.NoError(t, g.Edges(func(e Row) error {
			require.Equal(t, [2]int{left[0].From, left[0].To}, [2]int{int(e[0]), int(e[2])})
			left = left[1:]
			return nil
		}))
		require.Empty(t, left)
	})
}
