package simd

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestFind(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		members := rapid.SliceOfN(rapid.Byte(), 1, 8).Draw(t, "members")
		piece := rapid.SliceOfN(rapid.OneOf(rapid.Byte(), rapid.SampledFrom(members)), 1, 200).Draw(t, "piece")
		text := []byte(strings.Repeat(string(piece), rapid.SampledFrom([]int{1, 3, 200}).Draw(t, "repeats")))
		from := rapid.IntRange(0, len(text)).Draw(t, "from")
		to := rapid.IntRange(from, len(text)).Draw(t, "to")
		want := []uint32{7}
		for i := from; i < to; i++ {
			if strings.IndexByte(string(members), text[i]) >= 0 {
				want = append(want, uint32(i))
			}
		}
		set := NewByteSet(string(members))
		padded := append(text, strings.Repeat(string(members), TextSlack)...)[:len(text)]
		EachLevel(func(level Level) {
			require.Equal(t, want, set.Find([]uint32{7}, padded, from, to), level)
			require.Equal(t, want, set.Find([]uint32{7}, padded[:to:to], from, to), level)
		})
	})
}

func BenchmarkFind(b *testing.B) {
	text := append(make([]byte, 0, 1<<17), strings.Repeat("17,rolls/buns,whole milk\n", 4000)...)
	set := NewByteSet(",\"\r\n")
	var offsets []uint32
	EachLevel(func(level Level) {
		b.Run("level="+level.String(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				offsets = set.Find(offsets[:0], text, 0, len(text))
			}
		})
	})
}
