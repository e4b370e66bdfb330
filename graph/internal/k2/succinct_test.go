package k2

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/spill"
)

func TestEachArrayIsAList(t *testing.T) {
	dir, err := spill.TemporaryDir(t.TempDir())
	require.NoError(t, err)
	defer dir.Close()
	rapid.Check(t, func(t *rapid.T) {
		var flags []bool
		for i, run := range rapid.SliceOf(rapid.SampledFrom([]int{0, 1, 2, 63, 64, 512})).Draw(t, "runs") {
			flags = append(flags, slices.Repeat([]bool{i%2 == 0}, run)...)
		}
		numbers := rapid.SliceOfN(rapid.Uint64(), 0, 200).Draw(t, "numbers")
		texts := slices.Compact(
			slices.Sorted(slices.Values(rapid.SliceOfN(rapid.StringMatching(`[ab\x00]{0,5}`), 0, 80).Draw(t, "texts"))))

		e, counts := Encoder{Dir: dir, spillWords: 5}, map[uint64]uint64{}
		stream := e.Stream()
		for _, flag := range flags {
			stream.AppendBit(flag)
		}
		AddInts(&e, numbers)
		for _, n := range numbers {
			counts[n]++
		}
		ranking := Rank(counts)
		dacWriter := e.DAC(ranking.Widths)
		for _, n := range numbers {
			dacWriter.Add(ranking.Of(n))
		}
		e.AddTexts(texts)
		var file bytes.Buffer
		require.NoError(t, e.Flush(&file))
		d := Decoder{Words: make([]uint64, e.Bytes()/8)}
		require.NoError(t, binary.Read(&file, binary.NativeEndian, d.Words))

		b, ints, dac, dict := d.Bits(), d.Ints(), d.DAC(), d.Dict()
		require.False(t, d.Failed)
		var ones uint64
		for i, flag := range flags {
			if b.At(uint64(i)) != flag || b.Rank(uint64(i)) != ones || flag && b.Select(ones) != uint64(i) {
				t.Fatalf("bit %d", i)
			}
			if flag {
				ones++
			}
		}
		require.Equal(t, []uint64{ones, uint64(len(flags))}, []uint64{b.Ones(), b.Select(ones)})
		for i, n := range numbers {
			require.Equal(t, []uint64{n, n}, []uint64{ints.At(uint64(i)), ranking.Items[dac.At(uint64(i))]})
		}
		for i, text := range texts {
			require.Equal(t, text, string(dict.Append(nil, uint64(i))))
			found, isFound := dict.Find([]byte(text))
			require.True(t, isFound && found == uint64(i))
			_, isFound = dict.Find([]byte(text + "c"))
			require.False(t, isFound)
		}
	})
}
