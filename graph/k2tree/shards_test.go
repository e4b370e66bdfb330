package k2tree_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
)

func packShards(t require.TestingT, path string, stream graph.Stream, layout string, count int) {
	buffers := make([]bytes.Buffer, count+1)
	var shards []io.Writer
	for i := range count {
		shards = append(shards, &buffers[i])
	}
	require.NoError(t, k2tree.PackShards(context.Background(), &buffers[count], shards, layout, stream, k2tree.Options{}))
	require.NoError(t, os.WriteFile(path, buffers[count].Bytes(), 0o600))
	for i := range count {
		require.NoError(t, os.WriteFile(k2tree.ShardPath(path, i, count), buffers[i].Bytes(), 0o600))
	}
}

func TestShardsAreOneGraph(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.k2")
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.Map(rapid.IntRange(0, 40), func(i int) string { return fmt.Sprint(i) })
		label := rapid.SampledFrom([]string{"", "a", "b"}[:rapid.IntRange(1, 3).Draw(t, "labels")])
		anEdge := rapid.Custom(func(t *rapid.T) k2tree.Edge {
			return k2tree.Edge{Source: name.Draw(t, ""), Label: label.Draw(t, ""), Target: name.Draw(t, "")}
		})
		edges := rapid.SliceOfNDistinct(anEdge, 0, 80, rapid.ID).Draw(t, "edges")
		var b graph.Builder
		for _, e := range edges {
			b.AddEdge(e.Source, e.Label, e.Target)
		}
		g, err := b.Build(t.Context())
		require.NoError(t, err)
		packShards(t, path, g, rapid.SampledFrom(k2tree.Layouts()).Draw(t, "layout"),
			rapid.SampledFrom([]int{1, 4, 9}).Draw(t, "shards"))
		file, err := k2tree.Open(path)
		require.NoError(t, err)
		defer file.Close()
		require.ElementsMatch(t, edges, slices.Collect(file.Edges(k2tree.Pattern{})))
		for _, e := range edges {
			require.Equal(t, []k2tree.Edge{e},
				slices.Collect(file.Edges(k2tree.Pattern{Source: &e.Source, Label: &e.Label, Target: &e.Target})))
		}
		nodes := rapid.SliceOfN(name, 1, 30).Draw(t, "queries")
		for _, direction := range []graph.Direction{graph.Forward, graph.Backward, graph.Both} {
			got, _, err := file.Neighbors(t.Context(), nodes, graph.Options{Direction: direction})
			require.NoError(t, err)
			for i, node := range nodes {
				var want []string
				for _, e := range edges {
					if e.Source == node && direction != graph.Backward {
						want = append(want, e.Target)
					}
					if e.Target == node && direction != graph.Forward {
						want = append(want, e.Source)
					}
				}
				slices.Sort(want)
				require.ElementsMatch(t, slices.Compact(want), got[i])
			}
		}
	})
}

func TestStoredShardsOpenUnlessOneIsWrong(t *testing.T) {
	openShards(t, "v1-shards.k2")
	openShards(t, "v2-shards.k2")
}

func openShards(t *testing.T, name string) {
	want := edgeSet{}
	require.NoError(t, pack(t, papers, k2tree.Options{}).Scan(t.Context(), want))
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, os.DirFS("testdata")))
	path := filepath.Join(folder, name)
	file, err := k2tree.Open(path)
	require.NoError(t, err)
	got := edgeSet{}
	require.NoError(t, file.Scan(t.Context(), got))
	file.Close()
	require.Equal(t, want, got)

	_, err = k2tree.Open(k2tree.ShardPath(path, 0, 2))
	require.ErrorContains(t, err, "one shard")
	require.NoError(t, os.Rename(k2tree.ShardPath(path, 1, 2), k2tree.ShardPath(path, 0, 2)))
	_, err = k2tree.Open(path)
	require.ErrorIs(t, err, fault.ErrDamaged)
	require.NoError(t, os.Remove(k2tree.ShardPath(path, 0, 2)))
	_, err = k2tree.Open(path)
	require.ErrorIs(t, err, os.ErrNotExist)
}
