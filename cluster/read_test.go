package cluster

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/fsx"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A bucket is a file system that knows only * in a pattern.
type bucket struct {
	filesystem.Interface
	keys []string
}

func (b bucket) List(_ context.Context, glob string) ([]string, error) {
	return slices.DeleteFunc(slices.Clone(b.keys), func(key string) bool {
		isMatch, _ := path.Match(glob, key)
		return !isMatch || !strings.HasPrefix(key, fsx.GetPrefix(glob))
	}), nil
}

func TestGlobsOfABucket(t *testing.T) {
	var b bucket
	for _, key := range strings.Fields("t/ t/.p-1.crc t/_SUCCESS t/_temporary/0/p-3 t/p-10 t/p-2 t/p-1 t2/a=1/p-1 t2/a=2/p-1") {
		b.keys = append(b.keys, "other://b/"+key)
	}
	for glob, want := range map[string]string{
		"t": "t/p-1 t/p-2 t/p-10", "t/*": "t/p-1 t/p-2 t/p-10", "t/p-?": "t/p-1 t/p-2", "t/p-[2-9]": "t/p-2", "t/p-1": "t/p-1",
		"t2":          "t2/a=1/p-1 t2/a=2/p-1",
		"t?/a=[!1]/*": "t2/a=2/p-1",
		"**/p-1":      "t/p-1 t2/a=1/p-1 t2/a=2/p-1",
		"t/_S*":       "t/_SUCCESS",
		"u":           "",
	} {
		got, err := matchingRemotely(t.Context(), b, "other://b/"+glob)
		require.NoError(t, err)
		require.ElementsMatch(t, strings.Fields(want),
			strings.Fields(strings.ReplaceAll(strings.Join(got, " "), "other://b/", "")), glob)
	}
}

func TestPiecesHaveEachLineOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := "\n" + rapid.StringMatching(`(a|\n|\r\n|bbbbbbbbbbbbbbb){20,40}`).Draw(t, "text")
		p := piece{Count: rapid.Int64Range(2, 9).Draw(t, "pieces"), Head: 1, NumbersLines: true}
		p.Size = rapid.Int64Range(18, int64(len(text))).Draw(t, "size") // less, if it is served decompressed
		var (
			all   string
			lines int64
		)
		for ; p.Number < p.Count; p.Number++ {
			var r pieceReading
			in, err := r.open(p, bytes.NewBufferString(text))
			require.NoError(t, err)
			own, err := io.ReadAll(in)
			require.NoError(t, err)
			require.Equal(t, int64(strings.Count(all, "\n")), lines)
			require.True(t, p.Number == 0 || len(own) == 1 || strings.HasSuffix(all, "\n"))
			all, lines = all+string(own[r.before:]), lines+r.extent(p)
		}
		require.Equal(t, text, all)
	})
}

func localPairs(t *testing.T, r, s setio.Source, opts scjoin.Options) []string {
	dict := sets.NewDict()
	outer, err := r.Read(t.Context(), dict)
	require.NoError(t, err)
	inner, err := s.Read(t.Context(), dict)
	require.NoError(t, err)
	var pairs []string
	require.NoError(t, scjoin.Join(t.Context(), outer.Relation(), inner.Relation(), opts, func(r, s int) bool {
		pairs = append(pairs, outer.ID(r)+"\t"+inner.ID(s)+"\n")
		return true
	}))
	require.NotEmpty(t, pairs)
	return slices.Sorted(slices.Values(pairs))
}

const smallPieces = 400 << 10

func checkPairs(t *testing.T, r, s setio.Source, opts Options) {
	prefix := filepath.Join(t.TempDir(), "pairs")
	_, err := runPipeline(t, func(scope beam.Scope) {
		WritePairs(scope, prefix, read(scope, r.Path, r.Options, smallPieces), Read(scope, s.Path, s.Options), opts)
	})
	require.NoError(t, err)
	want := localPairs(t, r, s, opts.Join)
	require.Equal(t, want, slices.Sorted(strings.Lines(joined(t, prefix+"-*"))))
}

func fileOf(t *testing.T, name string, rows int, row func(i int) string) setio.Source {
	var text strings.Builder
	for i := range rows {
		text.WriteString(row(i))
	}
	source := setio.Source{Path: filepath.Join(t.TempDir(), name)}
	require.NoError(t, os.WriteFile(source.Path, []byte(text.String()), 0o600))
	return source
}

func asParquet(t *testing.T, source setio.Source) setio.Source {
	var data bytes.Buffer
	w, err := setio.NewWriter(&data, setio.WriteOptions{Format: setio.Parquet})
	require.NoError(t, err)
	require.NoError(t, source.Scan(t.Context(), sets.NewDict, w.Sets))
	require.NoError(t, w.Close())
	return fileOf(t, "r.parquet", 1, func(int) string { return data.String() })
}

func TestLargeFilesAreReadInPieces(t *testing.T) {
	if testing.Short() {
		t.Skip("its input is large")
	}

	lines := fileOf(t, "r.txt", 200_000, func(i int) string {
		return fmt.Sprintf("word%d other%d\r\n%s", i%997, i, "\n"[:i%50/49])
	})
	lines.AsIs = true // its first words could be IDs
	jsonl := fileOf(t, "r.jsonl", 50_000, func(i int) string {
		return fmt.Sprintf("{\"set\": [\"word%d\", \"other%d\"]}\n", i%997, i)
	})
	s := fileOf(t, "s.txt", 3, func(i int) string { return fmt.Sprintf("word%d\n", i) })
	for _, r := range []setio.Source{lines, jsonl, asParquet(t, lines)} {
		p := piece{Path: r.Path}
		require.NoError(t, p.split(t.Context(), r.Options, smallPieces))
		require.Greater(t, p.Count, int64(2), r.Path)
		checkPairs(t, r, s, Options{tuning: tuning{ShardBytes: 1000}})
	}
}

func TestLongTablesKeysAndNearJoins(t *testing.T) {
	long := fileOf(t, "long.csv", 900, func(i int) string {
		if i == 0 {
			return "id,shop,item\n"
		}
		return fmt.Sprintf("b%d,%d,%s\n",
			i%200, i%200%3, []string{"", fmt.Sprint(i * i % 23), fmt.Sprint("w", i*i%13)}[min(i%7, 1+i%2)])
	})
	long.ElementCol = "item"
	keyed := long
	keyed.On = "shop"
	checkPairs(t, long, long, Options{})
	checkPairs(t, long, long, Options{Join: scjoin.Options{Missing: 1}, Partitions: 6})
	checkPairs(t, keyed, keyed, Options{})
	checkPairs(t, keyed, keyed, Options{Join: scjoin.Options{MinContainment: 0.6}})
}
