package index

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/rel"
)

func TestAFileComesBackUnlessItIsDamaged(t *testing.T) {
	sets := rel.Flat{Offsets: []int{0, 2, 2, 3}, Elems: []uint32{0, 1, 1}}
	for _, x := range []*Saved{
		{
			Elements: []string{"a", "é"},
			Sets:     sets,
			Prefixes: []uint32{0, 1, 1},
			Folding:  rel.AnyCase,
			HasIDs:   true,
			IDs:      []string{"x", "", "z"},
		},
		{
			Kind:     Signed,
			Elements: []string{"-7", "9"},
			Sets:     sets,
			Prefixes: []uint32{0, 1, 1},
			Numbers:  []int{1, 2, 300},
			Next:     305,
		},
	} {
		var file bytes.Buffer
		require.NoError(t, x.Write(&file))
		data := file.Bytes()
		got, err := ReadSaved(bytes.NewReader(data))
		require.NoError(t, err)
		require.Equal(t, x, got)
		for i := range data {
			_, err := ReadSaved(bytes.NewReader(data[:i]))
			require.ErrorIs(t, err, fault.ErrDamaged)
			data[i] ^= 1
			_, err = ReadSaved(bytes.NewReader(data))
			require.ErrorIs(t, err, fault.ErrDamaged)
			data[i] ^= 1
		}
	}
}
