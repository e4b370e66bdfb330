package format

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheTableIsConsistent(t *testing.T) {
	for _, f := range Sets.Formats {
		assert.Same(t, f, Sets.Named(f.Name), "two formats are named %s", f.Name)
		assert.NotNil(t, f.Open, "%s has no reader", f.Name)
		for extension := range strings.FieldsSeq(f.Extensions) {
			assert.Equal(t, f.Name, Sets.ByExtension("NAME"+extension+".gz"), "%s has two formats", extension)
		}
	}
}
