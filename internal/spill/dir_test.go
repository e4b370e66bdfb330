package spill

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNothingDamagedGetsOut(t *testing.T) {
	dir, err := TemporaryDir(t.TempDir())
	require.NoError(t, err)
	text := strings.Repeat("0123456789", 200)
	w, err := dir.Create("text-*", 64)
	require.NoError(t, err)
	_, _ = w.WriteString(text)
	file, err := w.Finish()
	require.NoError(t, err)

	// The file changes after it has been checked.
	r, err := dir.OpenReader(file, 512)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir.Path, file.Name), []byte(text[:1500]+"x"+text[1501:]), 0o600))
	var got []byte
	for err == nil {
		got, err = r.AppendNext(got)
	}
	r.Close()
	require.ErrorIs(t, err, ErrDamaged)
	require.Equal(t, text[:1024], string(got))
	_, err = dir.Open(file)
	require.ErrorIs(t, err, ErrDamaged)

	dir.Close()
	require.NoDirExists(t, dir.Path)
}

func TestAFailedWriteIsReported(t *testing.T) {
	dir := DurableDir(t.TempDir())
	w, err := dir.Create("text-*", 64)
	require.NoError(t, err)
	defer w.Abandon()
	dir.Fault = func(*Dir) error { return io.ErrShortWrite }
	_, _ = w.WriteString("short enough to wait in the buffer")
	_, err = w.Finish()
	require.ErrorIs(t, err, io.ErrShortWrite)
}
