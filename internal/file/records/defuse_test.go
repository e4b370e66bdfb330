package records

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDefuse(t *testing.T) {
	assert.Equal(t, `é\u001b\u009b\u202e\u2066\u200f`+"\ufffd", Defuse("é\x1b\u009b\u202e\u2066\u200f\x9b"))

	var out strings.Builder
	d := &Defuser{Out: &out}
	for _, c := range []byte("é\t\u202e\x1b\n") {
		_, err := d.Write([]byte{c})
		require.NoError(t, err)
	}
	assert.Equal(t, "é\t\\u202e\\u001b\n", out.String())
}

func TestColumnNamesAreEscaped(t *testing.T) {
	columns := []Column{{Name: "a\",\x1bb"}, {Name: "=x"}}
	assert.Equal(t, `"a"",\u001bb",'=x`+"\n", string(CSV{Delimiter: ',', Guard: true, Terminal: true}.header(columns)))
	before, _ := JSONLines{}.around(columns, 0)
	assert.Equal(t, `{"a\",\u001bb":`, before)
}
