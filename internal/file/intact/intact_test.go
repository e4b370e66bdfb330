package intact

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func guarded(read func()) (err error) {
	defer Guard(&err)
	read()
	return nil
}

func TestOnlyAFailedCheckIsDamage(t *testing.T) {
	assert.NoError(t, guarded(func() { Need(true, "") }))
	assert.ErrorIs(t, guarded(func() { Need(false, "why") }), ErrDamaged)
	assert.ErrorIs(t, guarded(func() { ReadAt(strings.NewReader("ab"), make([]byte, 2), 1) }), ErrDamaged)
	assert.Panics(t, func() {
		var none []int
		_ = guarded(func() { none[len(t.Name())]++ })
	})
}
