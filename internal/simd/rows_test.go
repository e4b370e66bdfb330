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
		for _, words := range []int{1, 2, 3, 16} {
			offsets, elems := []int{skipped}, generate(skipped, rng.Uint32)
			var (
				wantSigs   []uint64
				wantOwners []uint32
			)
			for row, n := range slices.Concat(lengths, []int{23, 24, 25, 0, 2}) {
				sig := make([]uint64, words)
				for _, e := range generate(n, rng.Uint32) {
					bit := SignatureBit(e, words)
					sig[bit/64] |= 1 << (bit % 64)
					elems, wantOwners = append(elems, e), append(wantOwners, uint32(row))
				}
				offsets, wantSigs = append(offsets, len(elems)), append(wantSigs, sig...)
			}
			sigs, owners := generate(len(wantSigs), rng.Uint64), make([]uint32, len(wantOwners)+Slack)
			SignRows(sigs, words, owners, elems, offsets)
			require.Equal(t, wantSigs, sigs)
			require.Equal(t, wantOwners, owners[:len(wantOwners)])
		}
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
