package sys

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSizesInTheFilesOfLinux(t *testing.T) {
	path := filepath.Join(t.TempDir(), "meminfo")
	require.NoError(t, os.WriteFile(path, []byte("MemTotal: 9000 kB\nMemAvailable:   4096 kB\n"), 0o600))
	assert.EqualValues(t, 4<<20, sizeIn(path, "MemAvailable:"))
	assert.Zero(t, sizeIn(path, "VmSize:"))
}

func TestAContainerHasLessOnceItsProcessesHoldSome(t *testing.T) {
	group := t.TempDir()
	require.NoError(t, os.WriteFile(group+"/memory.stat", []byte("anon 5000\nfile 900\ninactive_anon 7\n"), 0o600))
	assert.Zero(t, usedInContainer(group))
	require.NoError(t, os.WriteFile(group+"/memory.max", []byte("8000\n"), 0o600))
	assert.EqualValues(t, 5000, usedInContainer(group))
}

func TestABudgetLeavesNothingBehind(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(LeastBudget * 2))
	for range 3 {
		b, err := NewBudget(0, 1)
		require.NoError(t, err)
		require.EqualValues(t, LeastBudget*2, b.Total)
		release := b.Enforce()
		require.Equal(t, b.Total, BudgetOrFree(0), "the default does not shrink within a call")
		release()
	}
}

func FuzzParse(f *testing.F) {
	for text, want := range map[string]int64{"256MiB": 256 << 20, "1.5g": 3 << 29, "500 MB": 5e8, "7": 7} {
		got, err := ParseSize(text)
		require.NoError(f, err)
		require.Equal(f, want, got)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if size, err := ParseSize(text); err == nil {
			again, err := ParseSize(FormatSize(size))
			require.NoError(t, err)
			require.GreaterOrEqual(t, again, size)
		}
	})
}
