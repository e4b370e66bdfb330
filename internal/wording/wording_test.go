package wording

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/internal/fail"
)

func TestFieldsBecomeFlags(t *testing.T) {
	for message, want := range map[string]string{
		"use `IDCol` 1 `NoFormulaGuard`": "use --id-col 1 --no-formula-guard",
		"`Algorithm`, `On` and On":       "--algo, --on and On",
		"\"`Sep`\" is no `Sep`":          "\"`Sep`\" is no --sep",
	} {
		assert.Equal(t, want, Message(message))
	}
}

func TestAnErrorStartsWithItsFlag(t *testing.T) {
	assert.Equal(t, "f: --missing: it cannot be negative", Error(fmt.Errorf("f: %w", fail.Negative("Missing"))))
	assert.Equal(t, "--sep is wrong", Error(fail.Option("Sep", "`Sep` is wrong")))
	assert.Equal(t, "it needs one input", Error(fail.Option("Self", "it needs one input")))
}
