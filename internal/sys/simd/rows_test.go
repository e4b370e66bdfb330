package simd

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSignRows(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		const skipped = 3 // elements before the first row
		offsets, elems := []int{skipped}, generate(skipped, rng.Uint32)
		var (
			wantSigs   []uint64
			wantOwners []uint32
		)
		for row, n := range slices.Concat(lengths, []int{23, 24, 25, 0, 2}) {
			var sig uint64
			for _, e := range generate(n, rng.Uint32) {
				sig |= 1 << (uint64(e*SignFactor) * 64 >> 32)
				elems, wantOwners = append(elems, e), append(wantOwners, uint32(row))
			}
			offsets, wantSigs = append(offsets, len(elems)), append(wantSigs, sig)
		}
		sigs, owners := make([]uint64, len(wantSigs)), make([]uint32, len(wantOwners), len(wantOwners)+Slack)
		SignRows(sigs, owners, elems, offsets)
		require.Equal(t, wantSigs, sigs)
		require.Equal(t, wantOwners, owners)
	})
}

func TestLookup(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		var (
			directory []uint64
			marked    []uint32
		)
		for i, marks := range append(generate(5, rng.Uint32), 0, 1<<32-1, 1<<31) {
			directory = append(directory, uint64(len(marked))<<32|uint64(marks))
			for ; marks != 0; marks &= marks - 1 {
				marked = append(marked, uint32(32*i+bits.TrailingZeros32(marks)))
			}
		}
		for _, n := range lengths {
			values := generate(n+Slack, func() uint32 { return rng.Uint32N(uint32(32 * len(directory))) })[:n]
			tags := generate(n+Slack, rng.Uint32)[:n]
			wantValues, wantTags := []uint32{}, []uint32{}
			for i, v := range values {
				if number := slices.Index(marked, v); number >= 0 {
					wantValues, wantTags = append(wantValues, uint32(number)), append(wantTags, tags[i])
				}
			}
			found := Lookup(values, tags, directory)
			require.Equal(t, wantValues, values[:found])
			require.Equal(t, wantTags, tags[:found])
		}
	})
}
