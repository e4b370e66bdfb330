package store

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/spill"
)

// A damaged store of any version gives the right answer, or the one error.
func FuzzDamage(f *testing.F) {
	for i := range uint(120) {
		f.Add(i%2 == 0, i*4096/3+i%32, byte(i%5*37), i%11 == 0)
	}
	f.Fuzz(func(t *testing.T, isNewest bool, at uint, flip byte, isCut bool) {
		version := 1
		if isNewest {
			version = kv.Version
		}
		dir, m := copyOfFixture(t, version)
		path := filepath.Join(dir, databaseName)
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		at %= uint(len(data))
		switch {
		case isCut:
			data = data[:at]
		case flip == 0:
			clear(data[at-at%4096 : min(at-at%4096+4096, uint(len(data)))])
		default:
			data[at] ^= flip
		}
		require.NoError(t, os.WriteFile(path, data, 0o666))

		verdict := Verify(t.Context(), dir, Options{})
		isRefused := func(err error) bool {
			if err != nil {
				require.ErrorIs(t, err, fault.ErrDamaged)
				require.ErrorIs(t, verdict, fault.ErrDamaged)
			}
			return err != nil
		}
		add := edges([3]string{"3", "l", "hub"})
		if _, err := Update(t.Context(), dir, Change{Add: add}, Options{}); !isRefused(err) {
			m.apply(model{}, model{}, add)
		}
		if result, err := Read(t.Context(), dir, 3, Options{}); !isRefused(err) {
			result.Close()
			require.Equal(t, computed(t, m, 3, ""), stored(t, dir, 3))
		}
	})
}

func TestMigrationIsAtomic(t *testing.T) {
	sizes := disk.Defaults()
	original, err := os.ReadFile(filepath.Join("testdata/store-v1", databaseName))
	require.NoError(t, err)
	for n := 1; ; n += 1 + n/6 {
		dir, m := copyOfFixture(t, 1)
		killed, left := filepath.Join(t.TempDir(), "killed"), n
		sizes.Fault = func(*spill.Dir) error {
			if left--; left != 0 {
				return nil
			}
			require.NoError(t, os.CopyFS(killed, os.DirFS(dir)))
			return syscall.ENOSPC
		}
		_, err := (tuning{sizes}).update(t.Context(), dir, Change{Depth: new(3)}, Options{})
		if sizes.Fault = nil; left > 0 {
			require.NoError(t, err)
			require.Greater(t, n, 10)
			return
		}
		require.ErrorIs(t, err, syscall.ENOSPC)
		for _, dir := range []string{dir, killed} {
			now, err := os.ReadFile(filepath.Join(dir, databaseName))
			require.NoError(t, err)
			require.Equal(t, original, now)
			_, err = (tuning{sizes}).update(t.Context(), dir, Change{Depth: new(3)}, Options{})
			require.NoError(t, err)
			require.Equal(t, computed(t, m, 3, ""), stored(t, dir, 3))
		}
	}
}

func TestALevelTakesOnlyWhatChanged(t *testing.T) {
	const nodes, mostPerNode = 300, 200
	path := newModel()
	for u := range nodes {
		path.edges[[3]string{fmt.Sprint(u + 1), "a", fmt.Sprint(u)}] = true
	}
	dir := t.TempDir()
	_, err := Create(t.Context(), dir, path, graph.Full, Options{})
	require.NoError(t, err)
	info, err := os.Stat(filepath.Join(dir, databaseName))
	require.NoError(t, err)
	assert.Less(t, info.Size(), int64(nodes*mostPerNode))
	assert.Equal(t, computed(t, path, 100, ""), stored(t, dir, 100))
}
