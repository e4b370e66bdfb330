package message_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

func TestEachFrontEndHasItsOwnTerms(t *testing.T) {
	text := message.Of("%d%% differ; try {IDCol=%d Header=true}, or {Sep=%s}, or {Memory}", 5, 1, "|")
	assert.Equal(t, "5% differ; try `IDCol` 1 `Header`, or `Sep` '|', or `Memory`", text.String())
	assert.Equal(t, "5% differ; try --id-col 1 --header, or --sep '|', or --memory", text.In(option.AsFlags))
	assert.Equal(t, "5% differ; try `id_col=1, header=True`, or `sep=\"|\"`, or `memory`", text.In(option.AsKeywords))
	assert.Equal(t, "--s-id-col 1", option.AsFlags(message.Advise("{IDCol=1}").For("s")))
}

func TestAWrappedErrorKeepsItsOptions(t *testing.T) {
	err := fail.InFile("a.csv", fail.AtLine(3, fail.Limit("raise {Memory}")))
	assert.Equal(t, "R: a.csv: line 3: raise --memory", message.Of("R: %w", err).In(option.AsFlags))
}

// Whatever a user's text holds, it stays as it is, and so it does when a note is stored.
func FuzzTextIsNeverAnOption(f *testing.F) {
	for _, seed := range []string{"`Header`.csv", "{Header}.csv", "100%s", "--header", "{"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		name = string([]rune(name))
		text := message.OfError(fail.Errorf("reading: %w", fail.Errorf("%s needs {Sep}", name)))
		require.Equal(t, "reading: "+name+" needs --sep", text.In(option.AsFlags))

		stored, err := json.Marshal(text)
		require.NoError(t, err)
		var loaded message.Text
		require.NoError(t, json.Unmarshal(stored, &loaded))
		require.Equal(t, text, loaded)
	})
}
