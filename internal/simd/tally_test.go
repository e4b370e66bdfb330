package simd

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTallyCountsEachRow(t *testing.T) {
	onEachLevel(t, func(t *testing.T, random *rand.Rand) {
		var tally Tally
		for _, n := range []int{0, 1, 2, 7, 8, 9, 15, 16, 31, 130, 300, 3} {
			bitmaps := generate(n, func() []uint64 {
				return generate(2*StretchWords, func() uint64 { return random.Uint64() | random.Uint64() })
			})
			for _, least := range []int{0, n / 2, 3 * n / 4, n} {
				isAny, wantsAny := tally.Add(bitmaps, 1, least), false
				for row := range uint32(StretchRows) {
					count := 0
					for _, bitmap := range bitmaps {
						count += int(bitmap[StretchWords+row/64] >> (row % 64) & 1)
					}
					require.Equal(t, count, int(tally.Count(row)))
					require.Equal(t, count >= least, tally.Enough[row/64]>>(row%64)&1 == 1)
					wantsAny = wantsAny || count >= least
				}
				require.Equal(t, wantsAny, isAny)
			}
		}
	})
}
