package disk

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOldHeadersHaveTextsAsLists(t *testing.T) {
	old := header{3, map[string]string{"--any-of": `["|"]`, "--excludes": `["not this"]`, "--where": `["r.a<s.a"]`}}
	current := header{ResumeVersion, map[string]string{"--any-of": "|", "--excludes": "not this", "--where": `["r.a<s.a"]`}}
	assert.Equal(t, &current, old.upgraded())

	current.Job["--excludes"] = `["odd name"]`
	assert.Equal(t, &current, current.upgraded())
}
