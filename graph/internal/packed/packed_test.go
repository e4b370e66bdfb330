package packed

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/sys"
)

func packPath(t *testing.T, nodes int, name func(node int) string) []byte {
	var b graph.Builder
	for u := range nodes - 1 {
		b.AddEdge(name(u), "", name(u+1))
	}
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	env, err := disk.NewEnv(t.Context(), 0, t.TempDir(), nil)
	require.NoError(t, err)
	defer env.Dir.Close()
	var file bytes.Buffer
	require.NoError(t, Pack(env, &file, g, Options{}))
	return file.Bytes()
}

func TestNumberedNodesCostNextToNothing(t *testing.T) {
	const nodes = 5000
	for step, mostBits := range map[int]int64{1: 300, 3: 4 * nodes, 1000: 13 * nodes} {
		name := func(node int) string { return fmt.Sprint(7 + step*node) }
		data := packPath(t, nodes, name)
		file, err := Load(bytes.NewReader(data), int64(len(data)))
		require.NoError(t, err)
		store := file.Parts().Store
		require.Less(t, store.Sizes().NameBits, mostBits)
		for node := range nodes {
			term, isFound := store.FindName([]byte(name(node)))
			require.True(t, isFound)
			require.Equal(t, name(node), string(store.AppendName(nil, term)))
		}
		_, isFound := store.FindName([]byte("6"))
		require.False(t, isFound)
	}
}

func TestALaterVersionIsRefused(t *testing.T) {
	data := packPath(t, 2, func(node int) string { return fmt.Sprint(node) })
	body := data[:len(data)-8]
	binary.LittleEndian.PutUint64(body[8:], version+1)
	data = binary.LittleEndian.AppendUint64(body, uint64(sys.Checksum(body)))
	_, err := Load(bytes.NewReader(data), int64(len(data)))
	require.ErrorContains(t, err, fmt.Sprint("format version ", version+1))
}
