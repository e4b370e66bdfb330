package k2

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestAscendingNumbersComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			numbers []uint64
			span    Span
			e       Encoder
		)
		next := rapid.Uint64Range(0, 9).Draw(t, "first")
		widest := rapid.SampledFrom([]uint64{1, 2, 5, 1 << 20}).Draw(t, "widest")
		for _, step := range rapid.SliceOfN(rapid.Uint64Range(1, widest), 0, 700).Draw(t, "steps") {
			numbers = append(numbers, next)
			span.Add(next)
			next += step
		}
		w := e.Ascending(span)
		for _, number := range numbers {
			w.Add(number)
		}
		d := e.Decoder()
		a := d.Ascending()
		require.False(t, d.Failed)
		require.Len(t, numbers, int(a.Len()))
		for i, number := range numbers {
			require.Equal(t, number, a.At(uint64(i)))
			wantPlace, wantFound := slices.BinarySearch(numbers, number+1)
			place, isFound := a.Find(number + 1)
			require.Equal(t, wantFound, isFound)
			require.Equal(t, wantPlace, int(place))
		}
		if widest == 1 {
			require.LessOrEqual(t, a.Size(), int64(64))
		}
	})
}
