package k2tree_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/testkit"
)

var structures = []k2tree.Structure{k2tree.K2, k2tree.Triples, k2tree.Interleaved, k2tree.Attributed}

// An edgeList is a stream, and a sink that collects one.
type edgeList []k2tree.Edge

func (l edgeList) Scan(_ context.Context, sink graph.Sink) error {
	for _, e := range l {
		if err := sink.Edge([]byte(e.Source), []byte(e.Label), []byte(e.Target)); err != nil {
			return err
		}
	}
	return nil
}

type edgeSet map[k2tree.Edge]bool

func (s edgeSet) Node(_, _ []byte) error { return nil }

func (s edgeSet) Edge(source, label, target []byte) error {
	s[k2tree.Edge{Source: string(source), Label: string(label), Target: string(target)}] = true
	return nil
}

func pack(t require.TestingT, stream graph.Stream, opts k2tree.Options) *k2tree.File {
	var data bytes.Buffer
	require.NoError(t, k2tree.Pack(context.Background(), &data, stream, opts))
	file, err := k2tree.Load(data.Bytes())
	require.NoError(t, err)
	return file
}

func names(prefix string, most int) *rapid.Generator[string] {
	return rapid.Map(rapid.IntRange(0, most), func(i int) string { return fmt.Sprint(prefix, i) })
}

func TestEveryPatternAgreesWithAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		node := names("n", rapid.IntRange(0, 90).Draw(t, "nodes"))
		label := rapid.OneOf(names("p", 4), names("n", 1), rapid.Just(""))
		anEdge := rapid.Custom(func(t *rapid.T) k2tree.Edge {
			return k2tree.Edge{Source: node.Draw(t, ""), Label: label.Draw(t, ""), Target: node.Draw(t, "")}
		})
		size := rapid.IntRange(0, 200).Draw(t, "size")
		edges := edgeList(rapid.SliceOfN(anEdge, size, size).Draw(t, "edges"))
		opts := k2tree.Options{
			Structure: rapid.SampledFrom(structures).Draw(t, "structure"),
			Plain:     rapid.Bool().Draw(t, "plain"),
		}
		file, all, unpacked := pack(t, edges, opts), edgeSet{}, edgeSet{}
		for _, e := range edges {
			if opts.Structure == k2tree.K2 {
				e.Label = ""
			}
			all[e] = true
		}
		require.NoError(t, file.Scan(context.Background(), unpacked))
		require.Equal(t, all, unpacked)
		for _, probe := range append(edges[:min(size, 3):min(size, 3)], anEdge.Draw(t, "probe")) {
			for given := range 8 {
				checkPattern(t, file, all, probe, given)
			}
		}
	})
}

// checkPattern gives those parts of a probe whose bits are set.
func checkPattern(t *rapid.T, file *k2tree.File, all edgeSet, probe k2tree.Edge, given int) {
	var parts [3]*string
	for i, name := range []string{probe.Source, probe.Label, probe.Target} {
		if given>>i&1 != 0 {
			parts[i] = &name
		}
	}
	fits := func(part *string, name string) bool { return part == nil || *part == name }
	var want []k2tree.Edge
	for e := range all {
		if fits(parts[0], e.Source) && fits(parts[1], e.Label) && fits(parts[2], e.Target) {
			want = append(want, e)
		}
	}
	got := slices.Collect(file.Edges(k2tree.Pattern{Source: parts[0], Label: parts[1], Target: parts[2]}))
	byText := func(a, b k2tree.Edge) int {
		return strings.Compare(a.Source+" "+a.Label+" "+a.Target, b.Source+" "+b.Label+" "+b.Target)
	}
	slices.SortFunc(want, byText)
	slices.SortFunc(got, byText)
	require.Equal(t, want, got, "%v, given %03b", probe, given)
}

// The sizes are those of the bitmaps that the thesis's own C code builds, and its bits an edge.
func TestSizesOnPublicGraphs(t *testing.T) {
	for _, c := range []struct {
		path    string
		bitmaps int64
		theirs  float64
	}{{"graphs/Wiki-Vote.txt.gz", 1_355_692, 13.55}, {"graphs/p2p-Gnutella31.txt.gz", 3_000_456, 21.14},
		{"graphs/debian-edges.tsv.gz", 5_472_580, 14.28}} {
		source := graphio.Source{Path: testkit.DataFile(t, c.path)}
		bitmaps := bitmapsOf(pack(t, source, k2tree.Options{Structure: k2tree.K2, Plain: true}))
		assert.Equal(t, c.bitmaps, bitmaps, c.path)
		info := pack(t, source, k2tree.Options{Structure: k2tree.K2}).Info()
		assert.Less(t, float64(info.StructureBits)/float64(info.Edges), c.theirs, c.path)
	}
}

func fixture(t testing.TB, version string, structure k2tree.Structure) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", version+"-"+string(structure)+".k2"))
	require.NoError(t, err)
	return data
}

func TestStoredFilesOpenInManyGoroutines(t *testing.T) {
	openFixtures(t, "v1")
	openFixtures(t, "v2")
}

func openFixtures(t *testing.T, version string) {
	for _, structure := range structures {
		want := edgeSet{}
		require.NoError(t, pack(t, papers, k2tree.Options{Structure: structure}).Scan(t.Context(), want))
		require.GreaterOrEqual(t, len(want), 6)
		file, err := k2tree.Open(filepath.Join("testdata", version+"-"+string(structure)+".k2"))
		require.NoError(t, err)
		assert.Equal(t, structure, file.Info().Structure)
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				got := edgeSet{}
				if assert.NoError(t, file.Scan(t.Context(), got)) {
					assert.Equal(t, want, got)
				}
			})
		}
		readers.Wait()
		if structure == k2tree.Attributed {
			checkPapers(t, multigraphOf(file))
		}
		file.Close()
	}
}

func TestAnyDamageIsSeen(t *testing.T) {
	for _, structure := range structures {
		data := fixture(t, "v2", structure)
		for i := range data {
			_, err := k2tree.Load(data[:i])
			require.ErrorIs(t, err, fault.ErrDamaged)
			data[i] ^= 1 << (i % 8)
			_, err = k2tree.Load(data)
			require.ErrorIs(t, err, fault.ErrDamaged)
			data[i] ^= 1 << (i % 8)
		}
	}
}

// FuzzFile mends the checksum, so that the checks behind it are reached.
func FuzzFile(f *testing.F) {
	for _, structure := range structures {
		f.Add(fixture(f, "v1", structure))
		f.Add(fixture(f, "v2", structure))
	}
	q, err := query.SPARQL("SELECT * { ?a ?p ?b . ?b ?q ?c } LIMIT 500")
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, data []byte) {
		body := slices.Clone(data[:max(len(data)-8, 0)])
		file, err := k2tree.Load(
			binary.LittleEndian.AppendUint64(body, uint64(crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))))
		if err != nil {
			return
		}
		require.NoError(t, file.Scan(t.Context(), edgeSet{}))
		for _, join := range []query.Strategy{query.Chain, query.Independent, query.Interactive} {
			require.NoError(t, q.Run(t.Context(), file, query.Options{Join: join}, func([]string) bool { return true }))
		}
	})
}
