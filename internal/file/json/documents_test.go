package json

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	someYAML = "base: &b {tags: [a, b]}\nrole:\n  <<: *b\n  name: \"x\\ty\"\n  none: ~\n"
	someTOML = "title = 'x'\n[[role]]\ntags = ['a', \"b\"]\n[[role]]\ninner.name = 'y'\n"
)

func TestDocumentsBecomeJSON(t *testing.T) {
	got, err := FromYAML([]byte(someYAML), 1<<20)
	require.NoError(t, err)
	assert.JSONEq(t, `{"base":{"tags":["a","b"]},"role":{"tags":["a","b"],"name":"x\ty","none":null}}`, string(got.Text))
	got, err = FromTOML([]byte(someTOML), 1<<20)
	require.NoError(t, err)
	assert.JSONEq(t, `{"title":"x","role":[{"tags":["a","b"]},{"inner":{"name":"y"}}]}`, string(got.Text))
}

func TestAliasesCannotFillTheMemory(t *testing.T) {
	text := "a: &a [x, x, x, x, x, x, x, x]\n"
	for name := 'b'; name < 'p'; name++ {
		text += string(name) + ": &" + string(name) + " [" + strings.Repeat("*"+string(name-1)+", ", 8) + "]\n"
	}
	_, err := FromYAML([]byte(text), 1<<16)
	require.Error(t, err)
}

func FuzzDocuments(f *testing.F) {
	f.Add(someYAML+"---\n[1]", true)
	f.Add(someTOML, false)
	f.Fuzz(func(t *testing.T, text string, isYAML bool) {
		translate := FromTOML
		if isYAML {
			translate = FromYAML
		}
		got, err := translate([]byte(text), 1<<16)
		if err != nil {
			return
		}
		decoder := json.NewDecoder(bytes.NewReader(got.Text))
		for range got.Documents {
			require.NoError(t, decoder.Decode(new(json.RawMessage)), "%s", got.Text)
		}
		require.Equal(t, io.EOF, decoder.Decode(new(json.RawMessage)))
	})
}
