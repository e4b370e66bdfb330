package column

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func guarded(read func()) (err error) {
	defer Guard(&err)
	read()
	return nil
}

func TestOnlyAFailedCheckIsDamage(t *testing.T) {
	require.NoError(t, guarded(func() { Need(true, "") }))
	require.ErrorIs(t, guarded(func() { Need(false, "why") }), ErrDamaged)
	require.ErrorIs(t, guarded(func() { ReadAt(strings.NewReader("ab"), make([]byte, 2), 1) }), ErrDamaged)
	assert.Panics(t, func() {
		var none []int
		_ = guarded(func() { none[len(t.Name())]++ })
	})
}
