package kv

import (
	"encoding/binary"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/sys"
)

func TestATableIsAMap(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kv")
	word := rapid.StringOfN(rapid.RuneFrom([]rune("ab\x00")), 0, 4, -1)
	rapid.Check(t, func(t *rapid.T) {
		memory := rapid.SampledFrom([]int64{1, 2000, 1 << 20}).Draw(t, "memory")
		f, err := Create(path, memory)
		require.NoError(t, err)
		f.blockSize = 4
		defer func() { f.Close() }()
		require.NoError(t, f.Commit())
		now, committed := map[string]string{}, map[string]string{}
		t.Repeat(map[string]func(*rapid.T){
			"put": func(t *rapid.T) {
				for key, value := range rapid.MapOf(word, word).Draw(t, "entries") {
					now[key] = value
					f.Table("t").Put([]byte(key), []byte(value))
				}
			},
			"delete": func(t *rapid.T) {
				key := word.Draw(t, "key")
				delete(now, key)
				f.Table("t").Delete([]byte(key))
			},
			"reopen": func(t *rapid.T) {
				if rapid.Bool().Draw(t, "commit") {
					require.NoError(t, f.Commit())
					committed = now
				}
				f.Close()
				f, err = Open(path, os.O_RDWR, memory)
				require.NoError(t, err)
				f.blockSize = 4
				now = maps.Clone(committed)
			},
			"": func(t *rapid.T) {
				first := word.Draw(t, "first")
				want, isThere := now[first]
				got := f.Table("t").Get([]byte(first))
				require.Equal(t, []any{want, isThere}, []any{string(got), got != nil})
				keys := slices.DeleteFunc(slices.Sorted(maps.Keys(now)), func(key string) bool { return key < first })
				for key, value := range f.Table("t").From([]byte(first)) {
					require.Equal(t, []string{keys[0], now[keys[0]]}, []string{string(key), string(value)})
					keys = keys[1:]
				}
				require.Empty(t, keys)
				require.NoError(t, f.Err())
			},
		})
	})
}

// Even a block whose checksum is right cannot make a reader panic.
func FuzzBlock(f *testing.F) {
	f.Add([]byte{0, 1, 2, 'a', 'v', 1, 1, 0, 'b'}, 0)
	f.Add(append([]byte{0, 1, 17, 'a'}, pointer{At: firstBlock, Size: 3}.appendTo(nil)...), 1)
	f.Fuzz(func(t *testing.T, block []byte, height int) {
		file, err := Create(filepath.Join(t.TempDir(), "kv"), 1<<20)
		require.NoError(t, err)
		defer file.Close()
		table := file.Table("t")
		table.runs = []run{{Root: file.append(block), Height: height}}
		entries := 0
		for range table.From(nil) {
			entries++
		}
		require.LessOrEqual(t, 3*entries, len(block))
		if err := file.Err(); err != nil {
			require.ErrorIs(t, err, fault.ErrDamaged)
		}
	})
}

func TestALaterVersionIsRefused(t *testing.T) {
	header := pointer{}.appendTo(binary.BigEndian.AppendUint32([]byte(magic), Version+1))
	path := filepath.Join(t.TempDir(), "kv")
	require.NoError(t, os.WriteFile(path, binary.BigEndian.AppendUint32(header, sys.Checksum(header)), 0o666))
	_, err := Open(path, os.O_RDONLY, 0)
	require.ErrorContains(t, err, "it has format version 3")
}
