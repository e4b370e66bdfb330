package spool

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/scratch"
)

// Whatever a file is changed to, it reads as it was written or is found to be damaged.
func FuzzDamage(f *testing.F) {
	for at := range 300 {
		f.Add(uint(at), byte(1<<(at%8)), at%5 == 0)
	}
	f.Fuzz(func(t *testing.T, at uint, flip byte, isCut bool) {
		dir := scratch.Durable(t.TempDir())
		want := &Rows{Numbers: []uint32{0, 3, 4}}
		for i, set := range [][]uint32{{1, rel.FirstText}, {}, {rel.NullSet}} {
			want.Append(set)
			want.IDs.AppendText([]byte{'a' + byte(i)})
		}
		w := Writer{Dir: dir, Name: "rows", Weights: Weights{Row: 10}, Chunk: 30, KeepIDs: true}
		require.NoError(t, w.AddAll(want))
		span, err := w.Finish()
		require.NoError(t, err)
		v, err := WriteVocabulary(dir, func(add func([]byte) error) error { return add([]byte("word")) })
		require.NoError(t, err)

		path := filepath.Join(dir.Path, []string{span.File, v.Texts.Name, v.Index.Name}[at%3])
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		at = at / 3 % uint(len(data))
		if data[at] ^= flip; isCut {
			data = data[:at]
		}
		require.NoError(t, os.WriteFile(path, data, 0o600))

		var (
			got  Rows
			text []byte
		)
		speller, err := v.Open(dir)
		require.NoError(t, err)
		defer speller.Close()
		if err = span.Load(t.Context(), dir, &got, 2); err == nil {
			text, err = speller.Text(rel.FirstText)
		}
		if isCut || flip != 0 {
			require.ErrorIs(t, err, scratch.ErrDamaged)
			return
		}
		require.NoError(t, err)
		require.Equal(t, []any{want.Flat, want.Numbers, want.IDs, "word"}, []any{got.Flat, got.Numbers, got.IDs, string(text)})
	})
}
