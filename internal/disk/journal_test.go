package disk

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzJournal(f *testing.F) {
	text, err := os.ReadFile("../../extmem/testdata/resume-v1/" + journalName)
	require.NoError(f, err)
	f.Add(text)
	whole := new(journal)
	_, err = whole.parse(text)
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, changed []byte) {
		j := new(journal)
		if size, err := j.parse(changed); err == nil && strings.HasPrefix(string(text), string(changed[:size])) {
			require.LessOrEqual(t, len(j.steps), len(whole.steps))
			require.Equal(t, size > 0, j.header != nil)
		}
	})
}
