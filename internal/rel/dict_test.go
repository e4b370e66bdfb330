package rel

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/sys"
)

func codeAll(d *Dict, words []string, slack int) []uint32 {
	var (
		text  []byte
		spans []Span
	)
	for _, word := range words {
		spans = append(spans, Span{uint32(len(text)), uint32(len(text) + len(word))})
		text = append(text, word...)
	}
	size := len(text)
	text = append(text, strings.Repeat("9", slack)...)
	codes := make([]uint32, len(words))
	d.CodeAll(codes, text[:size:size+slack], spans)
	return codes
}

// requireCoded checks that each code stands for its word, and no two for one element.
func requireCoded(t require.TestingT, d *Dict, words []string, codes []uint32) {
	texts := d.Texts()
	for i, word := range words {
		element := Normalize(word, d.folding)
		if texts.Text(codes[i]) != element || codes[i] != d.Code(word) {
			require.Failf(t, "wrong code", "%q has the code of %q", word, texts.Text(codes[i]))
		}
	}
	seen := map[string]bool{}
	for _, text := range texts {
		_, isNumber := Number(text)
		if seen[text] || isNumber {
			require.Failf(t, "needless entry", "%q", text)
		}
		seen[text] = true
	}
}

func TestCodesStandForElements(t *testing.T) {
	pieces := []string{"", "0", "7", "1234", "2147483", "647", "648", ":", "/", "a", "A", " ", "\x00", "é", "e\u0301", "\xff",
		"eleven byte", strings.Repeat("long", 40)}
	word := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 4), func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		d := NewDict(rapid.SampledFrom([]Folding{AsWritten, AnyCase, Loose}).Draw(t, "folding"))
		for range 3 {
			words := rapid.SliceOfN(word, 0, 600).Draw(t, "words")
			requireCoded(t, d, words, codeAll(d, words, rapid.IntRange(0, 16).Draw(t, "slack")))
		}
	})
}

func TestThreadsAgreeOnCodes(t *testing.T) {
	var words []string
	for i := range 20_000 {
		words = append(words, fmt.Sprint("w", i), fmt.Sprint("a longer spelling ", i), fmt.Sprint(" w", i/2))
	}
	d, codes := new(Dict), make([][]uint32, 4)
	sys.Parallel(len(codes), func(thread int) { codes[thread] = codeAll(d, words, 16) })
	for _, own := range codes {
		require.Equal(t, codes[0], own)
	}
	requireCoded(t, d, words, codes[0])
}

// Without the seeds, an input can only be regular. Such keys must still spread.
func TestRegularKeysSpread(t *testing.T) {
	const keys, mostMeanSteps = 1 << 14, 4 // random keys take 0.5
	secret := shortSeeds
	t.Cleanup(func() { shortSeeds = secret })
	shortSeeds = [2]uint64{0x243f6a8885a308d3, 0xa4093822299f31d0}
	for shift := range shortSize - 1 {
		d := NewVerbatimDict()
		for i := range keys {
			word := []byte("\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01")
			binary.BigEndian.PutUint16(word[shift:], uint16(2*i+1))
			d.CodeBytes(word)
		}
		slots, steps := d.short.slots(), 0
		for i := range slots {
			if tail := slots[i].tail.Load(); tail != 0 {
				steps += (i - int(home(slots, shortHash(key{slots[i].head, uint32(tail >> 32)})))) & (len(slots) - 1)
			}
		}
		require.Equal(t, keys, d.short.used)
		require.Less(t, steps, keys*mostMeanSteps)
	}
}

func TestVariantsHaveOneLooseForm(t *testing.T) {
	for form, variants := range map[string][]string{
		"go":         {"Go", "GO", "ｇｏ", "go\u200b", "\u200ego", "g\u00ado"},
		"whole milk": {"whole  milk", "whole\u00a0milk", "Whole\tmilk", "whole \u200b milk"},
		"1":          {"1.0", "01", "001.000", "1.", "１"},
		"0":          {"00", "0.0"},
		"-1.5":       {"-01.50"},
		"100":        {"100.0", "0100"},
		"1.10.0":     {"1.10.0"},
		"strasse":    {"Straße"},
	} {
		for _, variant := range append(variants, form) {
			assert.Equal(t, form, Normalize(variant, Loose), "%q", variant)
		}
	}
}
