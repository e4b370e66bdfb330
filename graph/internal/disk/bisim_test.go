package disk

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph/internal/digraph"
)

// Stores keep these bytes.
func TestTheKeyOfAChunk(t *testing.T) {
	pairs := []byte{0, 5, 2, 0xac, 0x02}
	want := binary.BigEndian.AppendUint64([]byte{3}, xxh3.Hash(pairs))
	want = append(append(want, 1, byte(len(pairs))), pairs...)
	key := AppendChunkKey(nil, 3, true, []digraph.Edge{digraph.NewEdge(0, 5), digraph.NewEdge(2, 300)})
	require.Equal(t, want, key)
	require.Equal(t, 3, Depth(key))
	require.EqualValues(t, 5, ownClass(key))
}

func TestAPagedArrayIsAnArray(t *testing.T) {
	env, err := NewEnv(t.Context(), 0, t.TempDir(), &Tuning{Working: 24, PageItems: 3})
	require.NoError(t, err)
	defer env.Dir.Close()
	rapid.Check(t, func(t *rapid.T) {
		var want [40]uint32
		a := newArray(env, 1)
		defer a.remove()
		for _, i := range rapid.SliceOf(rapid.Int64Range(0, int64(len(want)-1))).Draw(t, "places") {
			want[i] = rapid.Uint32().Draw(t, "number")
			a.set(i, want[i])
		}
		for i, number := range want {
			require.Equal(t, number, a.at(int64(i)))
		}
		require.NoError(t, a.err)
	})
}
