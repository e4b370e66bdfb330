package input

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
)

func decoded(t *testing.T, file, encoding string) (string, error) {
	in, err := NewInput(t.Context(), strings.NewReader(file), MostHistory)
	if err != nil {
		return "", err
	}
	defer in.Close()
	if err := in.Decode(encoding); err != nil {
		return "", err
	}
	text, err := io.ReadAll(in)
	return string(text), err
}

func TestEveryFormOfATextGivesIt(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, "é\n")
	require.NoError(t, w.Close())
	for file, encoding := range map[string]string{
		BOM + "é\n":              "",
		"\xff\xfe\xe9\x00\n\x00": "",
		"\xfe\xff\x00\xe9\x00\n": "windows-1252",
		"\xe9\n":                 "windows-1252",
		packed.String():          "",
	} {
		text, err := decoded(t, file, encoding)
		require.NoError(t, err)
		assert.Equal(t, "é\n", text)
	}
	_, err := decoded(t, packed.String()[:packed.Len()-1], "")
	assert.ErrorIs(t, err, fault.ErrDamaged)
}

func TestBlocksAreWholeLinesAndLoseNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`(a|bbbbbbbbb|\n|\r\n)*\n`).Draw(t, "text")
		blocks := Blocks{Source: strings.NewReader(text), Size: rapid.IntRange(1, 20).Draw(t, "size"), MaxRecord: 1 << 20}
		var all []byte
		for {
			block, err := blocks.Next(nil)
			if err == io.EOF {
				break
			}
			require.NoError(t, err)
			require.True(t, bytes.HasSuffix(block, []byte("\n")), "%q", block)
			all = append(all, block...)
		}
		require.Equal(t, text, string(all))
	})
}
