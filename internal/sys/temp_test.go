//go:build unix

package sys

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSweepTakesOnlyWhatIsAbandoned(t *testing.T) {
	dir := t.TempDir()
	newPair := func() (*TempFile, *TempFolder) {
		file, err := CreateTemp(dir, 0o600)
		require.NoError(t, err)
		folder, err := NewTempFolder(dir)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(folder.Path, "work"), nil, 0o600))
		return file, folder
	}
	liveFile, liveFolder := newPair()
	require.NoError(t, liveFile.Close())
	deadFile, deadFolder := newPair()
	for _, f := range []*TempFile{deadFile, deadFolder.owner} { // as the system does after a kill
		require.NoError(t, f.Close())
		f.Keep()
	}
	foreign := filepath.Join(dir, ".scjoin-notes.tmp")
	require.NoError(t, os.WriteFile(foreign, nil, 0o600))

	SweepTemp(dir)
	assert.FileExists(t, liveFile.Name())
	assert.FileExists(t, filepath.Join(liveFolder.Path, "work"))
	assert.FileExists(t, foreign)
	assert.NoFileExists(t, deadFile.Name())
	assert.NoDirExists(t, deadFolder.Path)

	RemoveAllTemp()
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, left, 1)
}

func TestSweepNeverTakesWhatIsBeingMade(t *testing.T) {
	dir, done := t.TempDir(), make(chan struct{})
	var sweeper sync.WaitGroup
	sweeper.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
				SweepTemp(dir)
			}
		}
	})
	defer sweeper.Wait()
	defer close(done)
	for range 300 {
		file, err := CreateTemp(dir, 0o600)
		require.NoError(t, err)
		folder, err := NewTempFolder(dir)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(folder.Path, "work"), nil, 0o600))
		require.FileExists(t, file.Name())
		file.Remove()
		folder.Remove()
	}
}
