package arrow

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

type plainFile []byte

func (f plainFile) Fill(piece []byte, at int64) error {
	copy(piece, f[at:])
	return nil
}

func (plainFile) Damaged() error { return column.ErrDamaged }

func TestArrowItselfReadsAPlainFile(t *testing.T) {
	layout := Layout{{"row", Numbers}, {"set", NumberLists}, {"copies", Numbers}, {"id", Strings}}
	numbers := Column{Values: sys.Bytes([]uint32{4, 1 << 31})}
	lists := Column{Offsets: []uint32{0, 0, 3}, Values: sys.Bytes([]uint32{7, 8, 9})}
	data := layout.AppendStart(nil)
	var headers []Header
	for _, ids := range []Column{{Offsets: []uint32{0, 2, 3}, Values: []byte("abc")},
		{Offsets: []uint32{0, 0, 0}, IsNull: true}} {
		at := int64(len(data))
		data = layout.AppendBatch(data, 2, []Column{numbers, lists, numbers, ids}, 5)
		h, err := layout.ReadHeader(plainFile(data), Extent{at, int64(len(data)) - at}, 5)
		require.NoError(t, err)
		headers = append(headers, h)
		_, err = layout.ReadHeader(plainFile(data), Extent{at, int64(len(data)) - at}, 6)
		require.ErrorIs(t, err, column.ErrDamaged, "it is in another place")
	}

	file, err := ipc.NewFileReader(bytes.NewReader(layout.AppendEnd(data, headers)))
	require.NoError(t, err)
	var got []string
	for i := range file.NumRecords() {
		record, err := file.Record(i)
		require.NoError(t, err)
		got = append(got, fmt.Sprint(record.Columns()))
	}
	assert.Equal(t, []string{
		`[[4 2147483648] [[] [7 8 9]] [4 2147483648] ["ab" "c"]]`,
		`[[4 2147483648] [[] [7 8 9]] [4 2147483648] [(null) (null)]]`,
	}, got)
}
