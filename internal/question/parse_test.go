package question

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func FuzzConditions(f *testing.F) {
	for _, text := range []string{`r.pay <= s."top pay"`, `'it''s' != -1.5e3`, "score,has:nice, -r.pay", "r.a = ."} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if c, err := parseWhere(text); err == nil {
			assert.NotZero(t, c.Operator)
		} else {
			assert.ErrorContains(t, err, "at character")
		}
		keys, err := parseRank(text)
		assert.Equal(t, err == nil, len(keys) > 0)
	})
}
