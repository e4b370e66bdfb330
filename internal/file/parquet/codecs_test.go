package parquet

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAHadoopBlockOfSeveralChunks(t *testing.T) {
	want := bytes.Repeat([]byte("two chunks"), 100)
	packed := binary.BigEndian.AppendUint32(nil, uint32(len(want)))
	for part := range slices.Chunk(want, 600) {
		chunk := make([]byte, lz4.CompressBlockBound(len(part)))
		n, err := lz4.CompressBlock(part, chunk, nil)
		require.NoError(t, err)
		packed = append(binary.BigEndian.AppendUint32(packed, uint32(n)), chunk[:n]...)
	}
	got := make([]byte, len(want))
	require.True(t, hadoopLZ4(got, packed))
	assert.Equal(t, want, got)
	assert.False(t, hadoopLZ4(got, packed[:len(packed)-1]))
}
