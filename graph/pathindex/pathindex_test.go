package pathindex_test

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/internal/paths"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
)

// The tree of Wu and Fletcher's slides, and what they call its elements.
const slides = "<A><B><C/></B><A><B><C/><D/></B><B><C/></B></A><B><B><C/></B></B></A>"

var slideNames = strings.Fields("- A1 B1 C1 A2 B2 C2 D1 B3 C3 B4 B5 C4")

func newIndex(t require.TestingT, text string, kind pathindex.Kind, k int) (*pathindex.Tree, *pathindex.Index) {
	tree, err := pathindex.ReadXML(context.Background(), strings.NewReader(text), "")
	require.NoError(t, err)
	index, err := pathindex.New(context.Background(), tree, kind, k, pathindex.Options{})
	require.NoError(t, err)
	return tree, index
}

func onSlides(elements, ancestors []int) string {
	var names []string
	for i, element := range elements {
		names = append(names, slideNames[element])
		if ancestors != nil {
			names[i] = slideNames[ancestors[i]] + "-" + names[i]
		}
	}
	return strings.Join(names, " ")
}

func tableOf(t *testing.T, kind pathindex.Kind, k int) map[string]string {
	_, index := newIndex(t, slides, kind, k)
	table := map[string]string{}
	for b := range blocksOf(index) {
		table[strings.Join(b.Path, "")] = onSlides(b.Elements, b.Ancestors)
	}
	return table
}

func TestTheTablesOfTheSlides(t *testing.T) {
	for _, kind := range []pathindex.Kind{pathindex.N, pathindex.A} {
		assert.Equal(t, map[string]string{"A": "A1", "AA": "A2", "AB": "B1 B2 B3 B4", "BB": "B5", "BC": "C1 C2 C3 C4",
			"BD": "D1"}, tableOf(t, kind, 1))
		assert.Equal(t, map[string]string{"A": "A1", "AA": "A2", "AB": "B1 B4", "AAB": "B2 B3", "ABB": "B5", "ABC": "C1 C2 C3",
			"BBC": "C4", "ABD": "D1"}, tableOf(t, kind, 2))
	}
	pairs := map[string]string{
		"A": "A1-A1 A2-A2", "B": "B1-B1 B2-B2 B3-B3 B4-B4 B5-B5", "C": "C1-C1 C2-C2 C3-C3 C4-C4", "D": "D1-D1",
		"AA": "A1-A2", "AB": "A1-B1 A2-B2 A2-B3 A1-B4", "BB": "B4-B5", "BC": "B1-C1 B2-C2 B3-C3 B5-C4", "BD": "B2-D1",
	}
	assert.Equal(t, pairs, tableOf(t, pathindex.P, 1))
	maps.Copy(pairs, map[string]string{
		"AAB": "A1-B2 A1-B3",
		"ABB": "A1-B5",
		"ABC": "A1-C1 A2-C2 A2-C3",
		"ABD": "A2-D1",
		"BBC": "B4-C4",
	})
	assert.Equal(t, pairs, tableOf(t, pathindex.P, 2))
}

func selected(t require.TestingT, text string, index *pathindex.Index) []int {
	path, err := query.XPath(text)
	require.NoError(t, err)
	nodes, err := path.Select(context.Background(), index)
	require.NoError(t, err)
	return nodes
}

func TestTheQueriesOfTheSlides(t *testing.T) {
	for _, kind := range []pathindex.Kind{pathindex.None, pathindex.A, pathindex.N, pathindex.P} {
		_, index := newIndex(t, slides, kind, 2)
		for text, want := range map[string]string{"//A/B/C": "C1 C2 C3", "//B/C": "C1 C2 C3 C4", "//A/B[./D]/C": "C2",
			"//A[./B[./D]]/B/C": "C2 C3"} {
			assert.Equal(t, want, onSlides(selected(t, text, index), nil), text)
		}
	}
}

// The slides' theorem, for nodes and for pairs.
func TestAShortDownwardQueryIsAUnionOfBlocks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		document, k := graphtest.Document(t), rapid.IntRange(0, 3).Draw(t, "k")
		names := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c", "*"}), 1, k+1).Draw(t, "query")
		tree, plain := newIndex(t, document, pathindex.None, 0)
		answer := selected(t, "//"+strings.Join(names, "/"), plain)
		for _, kind := range []pathindex.Kind{pathindex.A, pathindex.N, pathindex.P} {
			_, index := newIndex(t, document, kind, k)
			var union []int
			for b := range blocksOf(index) {
				if slices.Contains(answer, b.Elements[0]) && (kind != pathindex.P || len(b.Path) == len(names)) {
					union = append(union, b.Elements...)
				}
				for i, ancestor := range b.Ancestors {
					above := b.Elements[i]
					for range len(b.Path) - 1 {
						above = tree.Parent(above)
					}
					require.Equal(t, above, ancestor)
				}
			}
			slices.Sort(union)
			require.Equal(t, answer, union, kind)
		}
	})
}

func TestEachPositionFindsItsElement(t *testing.T) {
	tree, _ := newIndex(t, slides, pathindex.None, 0)
	assert.Equal(t, "/A[1]/A[1]/B[2]/C[1]", tree.Position(slices.Index(slideNames, "C3")))
	assert.Equal(t, "/A[1]/B[2]", tree.Position(slices.Index(slideNames, "B4")))
	assert.Equal(t, "/", tree.Position(0))
	assert.Empty(t, tree.Position(len(slideNames)))
}

func endsOf(g *graph.Graph, labels []string) (ends []int) {
	fits := func(want, label string) bool { return want == "*" || want == label }
	for u := range g.NumNodes() {
		if len(labels) == 1 && fits(labels[0], g.Label(u)) {
			ends = append(ends, u)
		}
	}
	if last := len(labels) - 1; last > 0 {
		for _, u := range endsOf(g, labels[:last-1]) {
			for label, v := range g.Edges(u) {
				if fits(labels[last-1], label) && fits(labels[last], g.Label(v)) {
					ends = append(ends, v)
				}
			}
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

func TestSummariesOfGraphsAgreeWithWalking(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var b graph.Builder
		nodes := rapid.IntRange(1, 12).Draw(t, "nodes")
		label, node := rapid.SampledFrom([]string{"", "a"}), rapid.IntRange(0, nodes-1)
		for u := range nodes {
			b.AddNode(fmt.Sprint(u), label.Draw(t, ""))
		}
		for range rapid.IntRange(0, 2*nodes).Draw(t, "edges") {
			b.AddEdge(fmt.Sprint(node.Draw(t, "")), label.Draw(t, ""), fmt.Sprint(node.Draw(t, "")))
		}
		g, err := b.Build(t.Context())
		require.NoError(t, err)
		size := 1 + 2*rapid.IntRange(0, 4).Draw(t, "steps")
		labels := rapid.SliceOfN(rapid.OneOf(label, rapid.Just("*")), size, size).Draw(t, "path")
		for k := graph.Full; k <= 3; k++ {
			summary, err := pathindex.Summarize(t.Context(), g, k, pathindex.Options{})
			require.NoError(t, err)
			got, err := summary.Find(t.Context(), labels...)
			require.NoError(t, err)
			require.Equal(t, endsOf(g, labels), got, k)
		}
	})
}

func TestErrors(t *testing.T) {
	_, err := pathindex.ReadXML(t.Context(), strings.NewReader("<a>\n</b>"), "")
	var bad *fault.InputError
	require.ErrorAs(t, err, &bad)
	assert.EqualValues(t, 2, bad.Line)
	tree, _ := newIndex(t, strings.Repeat("<a>", 500)+strings.Repeat("</a>", 500), pathindex.None, 0)
	_, err = pathindex.New(t.Context(), tree, pathindex.P, graph.Full, pathindex.Options{Memory: 100_000})
	require.ErrorIs(t, err, fault.ErrLimit)
	_, err = pathindex.New(t.Context(), nil, pathindex.P, 1, pathindex.Options{})
	require.ErrorAs(t, err, new(*fault.OptionError))
}

// A block is a part of an index's partition.
type block struct {
	Path                []string
	Elements, Ancestors []int
}

func blocksOf(index *pathindex.Index) iter.Seq[block] {
	return func(yield func(block) bool) {
		for b := range (*paths.Index)(index).Parts().Blocks() {
			if !yield(block{b.Labels, paths.Ints(b.Nodes), paths.Ints(b.Ancestors)}) {
				return
			}
		}
	}
}
