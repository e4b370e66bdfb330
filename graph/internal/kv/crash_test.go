package kv

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A crash is what a file might hold if the machine stopped during a write, and whether the change
// that was under way may count.
type crash struct {
	content   []byte
	mayCommit bool
}

// crashesOf returns the file after none, a part and all of a write. A torn write may also leave rubbish.
func crashesOf(before, data []byte, at int) (crashes []crash) {
	for _, written := range [][]byte{nil, data[:len(data)/2], make([]byte, len(data)), data} {
		content := append(slices.Clone(before), make([]byte, max(0, at+len(written)-len(before)))...)
		copy(content[at:], written)
		crashes = append(crashes, crash{content, at < firstBlock})
	}
	return crashes
}

func contentsOf(t *rapid.T, f *File) map[string]string {
	all := map[string]string{}
	for _, table := range []string{"a", "b"} {
		for key, value := range f.Table(table).From(nil) {
			all[table+string(key)] = string(value)
		}
	}
	require.NoError(t, f.Err())
	return all
}

// Each round makes a change, and checks what a crash at each of its writes would leave. The next
// round starts from one of those, so crashes also follow each other.
func TestACrashAtAnyWriteLeavesTheOldOrTheNew(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kv")
	word := rapid.StringOfN(rapid.RuneFrom([]rune("ab")), 1, 4, -1)
	rapid.Check(t, func(t *rapid.T) {
		memory := rapid.SampledFrom([]int64{1, 2000, 1 << 20}).Draw(t, "memory")
		restart := func(from crash) *File {
			require.NoError(t, os.WriteFile(path, from.content, 0o600))
			f, err := Open(path, os.O_RDWR, memory)
			require.NoError(t, err)
			return f
		}
		f, err := Create(path, memory)
		require.NoError(t, err)
		require.NoError(t, f.Commit())
		for range 3 {
			var crashes []crash
			f.blockSize, f.watch = 4, func(data []byte, at int64) {
				before, err := os.ReadFile(path)
				require.NoError(t, err)
				crashes = append(crashes, crashesOf(before, data, int(at))...)
			}
			old := contentsOf(t, f)
			changed := maps.Clone(old)
			for _, key := range rapid.SliceOfN(word, 1, 6).Draw(t, "keys") {
				if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
					delete(changed, key)
					f.Table(key[:1]).Delete([]byte(key[1:]))
				} else {
					changed[key] = word.Draw(t, "value")
					f.Table(key[:1]).Put([]byte(key[1:]), []byte(changed[key]))
				}
			}
			require.NoError(t, f.Commit())
			require.Equal(t, changed, contentsOf(t, f))
			f.Close()

			hasCounted := false // once the first copy of the header is whole, it must stay so
			for i, c := range crashes {
				f = restart(c)
				got := contentsOf(t, f)
				f.Close()
				if hasCounted || c.mayCommit && i%4 == 3 {
					hasCounted = true
					require.Equal(t, changed, got)
				} else {
					require.Equal(t, old, got)
				}
			}
			f = restart(crashes[len(crashes)-1-rapid.IntRange(0, len(crashes)-1).Draw(t, "crash")])
		}
		f.Close()
	})
}
