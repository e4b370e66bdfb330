package json

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestStopsAgreeWithASearchInAnyOrder(t *testing.T) {
	piece := rapid.Custom(func(t *rapid.T) []byte {
		plain := bytes.Repeat([]byte("aé "), rapid.SampledFrom([]int{0, 1, 5, 1500}).Draw(t, "repeats"))
		return append(plain, rapid.Byte().Draw(t, "byte"))
	})
	rapid.Check(t, func(t *rapid.T) {
		text := bytes.Join(rapid.SliceOf(piece).Draw(t, "pieces"), nil)
		var s stops
		for _, at := range rapid.SliceOf(rapid.IntRange(0, len(text))).Draw(t, "offsets") {
			want := at
			for want < len(text) && text[want] >= ' ' && text[want] != '"' && text[want] != '\\' {
				want++
			}
			require.Equal(t, want, s.first(text, at))
		}
	})
}
