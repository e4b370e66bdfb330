package spill

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestEachKeyHasOneNumberInAllGenerations(t *testing.T) {
	dir, err := TemporaryDir(t.TempDir())
	require.NoError(t, err)
	defer dir.Close()
	key := rapid.StringOfN(rapid.RuneFrom([]rune("ab\x00\x01")), 0, 3, -1)
	rapid.Check(t, func(t *rapid.T) {
		memory := rapid.SampledFrom([]int64{500, 1 << 20}).Draw(t, "memory")
		generations := rapid.SliceOfN(rapid.SliceOfDistinct(key, rapid.ID), 1, 4).Draw(t, "keys")
		l := NewLexicon(t.Context(), dir, memory)
		for _, keys := range generations {
			require.NoError(t, l.Retire(len(keys), func(dst []byte, code int) []byte { return append(dst, keys[code]...) }))
		}
		var numbered []string
		require.NoError(t, l.Number(memory, func(key []byte) (uint32, error) {
			numbered = append(numbered, string(key))
			return uint32(len(numbered) - 1), nil
		}))
		require.Equal(t, slices.Compact(slices.Sorted(slices.Values(slices.Concat(generations...)))), numbered)
		got := make([][]string, len(generations))
		require.NoError(t, l.Tables(func(generation int, numbers []uint32) error {
			got[generation] = []string{}
			for _, number := range numbers {
				got[generation] = append(got[generation], numbered[number])
			}
			return nil
		}))
		require.Equal(t, generations, got)
	})
}
