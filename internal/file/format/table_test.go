package format

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheTableIsConsistent(t *testing.T) {
	owners := map[string]string{}
	for _, f := range table {
		assert.Same(t, f, Named(f.Name), "two formats are named %s", f.Name)
		assert.Equal(t, f.Reads != 0, f.open != nil, "%s must have a reader just if it is read", f.Name)
		assert.Equal(t, f.Writes&(sets|results) != 0, f.write != nil, "%s must have a writer just if records are written in it", f.Name)
		for _, extension := range f.Extensions {
			assert.Empty(t, owners[extension], "%s has two formats", extension)
			owners[extension] = string(f.Name)
			assert.Equal(t, f.Name, ByExtension("NAME"+extension+".gz", f.Reads|f.Writes))
		}
	}
}
