package option_test

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/question"
)

type join struct {
	Options question.Options
	R       question.Reading `side:"r"`
	S       question.Reading `side:"s"`
}

func parse(t *testing.T, namesAndValues ...string) (j join) {
	flags := option.Bind("join", &j)
	for i := 0; i < len(namesAndValues); i += 2 {
		require.NoError(t, flags.Named(namesAndValues[i]).Set(namesAndValues[i+1]))
	}
	flags.Apply()
	return j
}

func TestASideComesBeforeBoth(t *testing.T) {
	for _, j := range []join{parse(t, "s-sep", ";", "sep", "|"), parse(t, "sep", "|", "s-sep", ";")} {
		assert.Equal(t, "|", j.R.Sep)
		assert.Equal(t, ";", j.S.Sep)
	}
}

func TestFalseCanTurnOnAnotherSwitch(t *testing.T) {
	j := parse(t, "r-header", "false")
	assert.True(t, j.R.NoHeader)
	assert.False(t, j.S.NoHeader)
}

func TestValuesAreThoseThatChangeTheAnswer(t *testing.T) {
	j := parse(t, "op", "contains", "threads", "3", "missing", "2", "where", "r.a<s.a", "where", "r.b<s.b")
	values := map[string]string{}
	for o, value := range maps.Collect(option.Values(j.Options)) {
		values[o.Name] = value
	}
	assert.Equal(t, map[string]string{"missing": "2", "where": `["r.a<s.a" "r.b<s.b"]`}, values)
}

// A flag refuses a value, with its own name, or else takes it.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"", "1", "-1", "0.5", "1e999", "true", "2GiB", "within", "a,b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var j join
		flags := option.Bind("join", &j)
		for _, flag := range flags {
			if err := flag.Set(text); err != nil {
				require.ErrorContains(t, err, flag.Mention().String())
				require.Empty(t, flag.Given)
			}
		}
		flags.Apply()
		require.GreaterOrEqual(t, j.Options.Missing, 0)
		require.True(t, 0 <= j.Options.MinContainment && j.Options.MinContainment <= 1)
	})
}
