package testkit

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// RequireGenerated fails if a generated file is stale. If SCJOIN_GENERATE is set, it writes the file.
func RequireGenerated(t *testing.T, path, content string) {
	t.Helper()
	if os.Getenv("SCJOIN_GENERATE") != "" {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o666))
	}
	current, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, content, string(current), "%s is stale; run scripts/generate", path)
}

// SourceFiles returns the Go files of all modules but for their tests. It is for a package right below internal.
func SourceFiles(t *testing.T) (paths []string) {
	t.Helper()
	require.NoError(t, filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}
