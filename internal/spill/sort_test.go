package spill

import (
	"context"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestSort(t *testing.T) {
	dir, err := TemporaryDir(t.TempDir())
	require.NoError(t, err)
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		letters, shared := rapid.SampledFrom([]int{1, 2, 256}).Draw(t, "letters"), rapid.IntRange(0, 14).Draw(t, "shared")
		s := NewSorter(context.Background(), dir, rapid.SampledFrom([]int64{300, 20_000, 1 << 20}).Draw(t, "memory"))
		var want, got []string
		for range rapid.IntRange(0, 700).Draw(t, "records") {
			record := make([]byte, rng.IntN(20)*(1+rng.IntN(100)/99*20))
			for i := shared; i < len(record); i++ {
				record[i] = byte(rng.IntN(letters))
			}
			want = append(want, string(record))
			require.NoError(t, s.Add(record))
		}
		require.NoError(t, s.Each(func(record []byte) error { got = append(got, string(record)); return nil }))
		slices.Sort(want)
		require.Equal(t, want, got)
		left, err := os.ReadDir(dir.Path)
		require.NoError(t, err)
		require.Len(t, left, 1, "only the folder's claim is left")
	})
}
