package folder

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/column"
)

func FuzzLog(f *testing.F) {
	f.Add(
		`{"add":{"path":"k=1/a%20b",`+
			`"partitionValues":{"k":null}}}{"metaData":{"schemaString":"{\"fields\":[{\"type\":{\"keyType\":\"a\",`+
			`\"valueType\":\"b\"}}]}"}}`,
		true)
	f.Add(`{"add":{"path":"../outside"}}{"sidecar":{"path":"s.parquet"}}`, true)
	f.Add("v1\n"+`{"path":"s3://bucket/k=1/part-0","action":"add"}`, false)
	f.Fuzz(func(t *testing.T, log string, isDelta bool) {
		dir, name := t.TempDir(), "_spark_metadata/0"
		if isDelta {
			name = "_delta_log/00000000000000000000.checkpoint.json"
		}
		require.NoError(t, os.Mkdir(filepath.Join(dir, filepath.Dir(name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(log), 0o666))
		parts, _ := Parts(t.Context(), dir)
		for _, part := range parts {
			assert.True(t, strings.HasPrefix(part.Path, dir), "%s is outside the table", part.Path)
			column.Fields(part.Schema)
		}
	})
}
