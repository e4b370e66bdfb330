package main

import (
	"iter"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func writeLines(b *testing.B, path, prefix string, rows iter.Seq[[]uint32]) {
	b.Helper()
	var text []byte
	for set := range rows {
		for _, e := range set {
			text = append(strconv.AppendUint(append(text, prefix...), uint64(e), 10), ' ')
		}
		text = append(text, '\n')
	}
	require.NoError(b, os.WriteFile(path, text, 0o600))
}

func convert(b *testing.B, from, to string, format setio.Format) {
	b.Helper()
	table, err := setio.Source{Path: from}.Read(b.Context(), sets.NewDict())
	require.NoError(b, err)
	file, err := os.Create(to)
	require.NoError(b, err)
	w, err := setio.NewWriter(file, setio.WriteOptions{Format: format})
	require.NoError(b, err)
	require.NoError(b, w.Sets(table))
	require.NoError(b, w.Close())
	require.NoError(b, file.Close())
}

// BenchmarkLoad reads one side of u64 in several forms, on one thread.
func BenchmarkLoad(b *testing.B) {
	rows, _, err := datagen.Pair(uniform(1<<17, 64))
	require.NoError(b, err)
	dir := b.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	writeLines(b, in("integers"), "", rows)
	writeLines(b, in("words"), "e", rows)
	convert(b, in("integers"), in("arrow"), setio.Arrow)
	convert(b, in("integers"), in("parquet"), setio.Parquet)
	for _, name := range []string{"integers", "words", "arrow", "parquet"} {
		b.Run("form="+name, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b,
					ignore(setio.Source{Path: in(name), Options: setio.Options{Threads: 1}}.Read(b.Context(), sets.NewDict())))
			}
		})
	}
}
