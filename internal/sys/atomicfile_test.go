//go:build unix

package sys

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func finished(t *testing.T, path string) *AtomicFile {
	t.Helper()
	f, err := CreateAtomic(path)
	require.NoError(t, err)
	t.Cleanup(f.Discard)
	_, err = f.Write([]byte("new"))
	require.NoError(t, err)
	require.NoError(t, f.Finish())
	return f
}

func content(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

func TestModeAndOwnerStay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o640))
	_ = os.Chown(path, 1234, 5678) // only root may
	before, err := os.Stat(path)
	require.NoError(t, err)
	require.NoError(t, Commit(finished(t, path)))
	after, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, "new", content(t, path))
	assert.Equal(t, before.Mode(), after.Mode())
	assert.Equal(t, before.Sys().(*syscall.Stat_t).Uid, after.Sys().(*syscall.Stat_t).Uid)
	assert.Equal(t, before.Sys().(*syscall.Stat_t).Gid, after.Sys().(*syscall.Stat_t).Gid)

	require.NoError(t, os.Chmod(path, 0o444))
	_, err = CreateAtomic(path)
	require.ErrorContains(t, err, "read-only")
}

func TestADescriptorIsWrittenThrough(t *testing.T) {
	dir := t.TempDir()
	log, err := os.Create(filepath.Join(dir, "log"))
	require.NoError(t, err)
	defer log.Close()
	link := filepath.Join(dir, "link")
	require.NoError(t, os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), link))
	fmt.Fprint(log, "before ")
	require.NoError(t, Commit(finished(t, link)))
	fmt.Fprint(log, " after")
	assert.Equal(t, "before new after", content(t, log.Name()))
}

func TestAllOrNone(t *testing.T) {
	dir := t.TempDir()
	old, fresh, blocked := filepath.Join(dir, "old"), filepath.Join(dir, "fresh"), filepath.Join(dir, "blocked")
	require.NoError(t, os.WriteFile(old, []byte("old"), 0o666))
	files := []*AtomicFile{finished(t, old), finished(t, fresh), finished(t, blocked)}
	require.NoError(t, os.Mkdir(blocked, 0o777))
	require.ErrorContains(t, Commit(files...), "blocked")
	assert.Equal(t, "old", content(t, old))
	assert.NoFileExists(t, fresh)

	files[2].Discard()
	require.NoError(t, Commit(finished(t, old), finished(t, fresh)))
	assert.Equal(t, "new", content(t, old))
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, left, 3)
}
