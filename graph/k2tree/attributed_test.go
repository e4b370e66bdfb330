package k2tree_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
)

// papers has the nodes and edges of the thesis's example.
var papers = graphio.Source{Path: "testdata/links.csv", NodeLabels: &graphio.Source{Path: "testdata/people.csv"}}

func checkPapers(t *testing.T, m *Multigraph) {
	id := func(name string) int {
		id, isFound := m.Node(name)
		require.True(t, isFound)
		return id
	}
	assert.Equal(t, []int{id("5")}, m.Neighbors("Researcher", id("4")))
	assert.Equal(t, []int{id("1")}, m.Related("Author", id("3")))
	assert.Equal(t, []string{"Author", "Colleague", "PhDDirector", "Reviewer"}, m.Edges.Types())
	assert.Equal(t, []int{2}, m.Nodes.Select("Paper", "year", "2011"))
	assert.Equal(t, []int{7}, m.Edges.Select("Reviewer", "verdict", "reject"))
}

func TestTheExampleOfTheThesis(t *testing.T) {
	checkPapers(t, multigraphOf(pack(t, papers, k2tree.Options{Structure: k2tree.Attributed})))
	bitmaps := bitmapsOf(pack(t, papers, k2tree.Options{Structure: k2tree.K2, Plain: true}))
	assert.EqualValues(t, len("1110"+"0010"+"0010"+"1000")+len("1101"+"0010"+"1100"), bitmaps)
}

// An item is a node, whose name is its source, or an edge.
type item struct {
	source, kind, target string
	attributes           map[string]string
}

type multigraph struct{ nodes, edges []item }

func (m multigraph) Scan(_ context.Context, sink graph.Sink) (err error) {
	to := sink.(graph.AttributeSink)
	for _, n := range m.nodes {
		err = errors.Join(err, to.Node([]byte(n.source), []byte(n.kind)), to.Attributes(n.attributes))
	}
	for _, e := range m.edges {
		err = errors.Join(err, to.Edge([]byte(e.source), []byte(e.kind), []byte(e.target)), to.Attributes(e.attributes))
	}
	return err
}

func TestTheTwelveOperationsAgreeWithLists(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.IntRange(1, 40).Draw(t, "nodes")
		node, kind := names("n", nodes-1), names("t", 2)
		attributes := rapid.MapOf(names("a", 1), names("v", rapid.SampledFrom([]int{1, 500}).Draw(t, "values")))
		var m multigraph
		for i := range nodes {
			m.nodes = append(m.nodes, item{fmt.Sprint("n", i), kind.Draw(t, ""), "", attributes.Draw(t, "")})
		}
		for range rapid.IntRange(0, 60).Draw(t, "edges") {
			m.edges = append(m.edges, item{node.Draw(t, ""), kind.Draw(t, ""), node.Draw(t, ""), attributes.Draw(t, "")})
		}
		got := multigraphOf(pack(t, m, k2tree.Options{Structure: k2tree.Attributed}))
		checkItems(t, m.nodes, got.Nodes)
		checkItems(t, m.edges, got.Edges)
		for i, n := range m.nodes {
			require.Equal(t, n.source, got.Name(i+1))
			var neighbors, related []int
			for k, target := range m.nodes {
				joins := func(e item) bool { return e.source == n.source && e.target == target.source }
				if target.kind == "t0" && slices.ContainsFunc(m.edges, joins) {
					neighbors = append(neighbors, k+1)
				}
				if slices.ContainsFunc(m.edges, func(e item) bool { return joins(e) && e.kind == "t1" }) {
					related = append(related, k+1)
				}
			}
			require.Equal(t, neighbors, got.Neighbors("t0", i+1))
			require.Equal(t, related, got.Related("t1", i+1))
		}
	})
}

// checkItems leaves the list in the order of the IDs.
func checkItems(t *rapid.T, want []item, got Items) {
	slices.SortStableFunc(want, func(a, b item) int { return cmp.Compare(a.kind, b.kind) })
	var kinds []string
	selected := map[[3]string][]int{}
	for i, it := range want {
		kinds = append(kinds, it.kind)
		kind, _ := got.Type(i + 1)
		require.Equal(t, it.kind, kind)
		for _, name := range []string{"a0", "a1"} {
			value, has := got.Attribute(i+1, name)
			require.Equal(t, it.attributes[name], value)
			require.Equal(t, value != "", has)
			if key := [3]string{kind, name, value}; has {
				selected[key] = append(selected[key], i+1)
			}
		}
	}
	for key, ids := range selected {
		require.Equal(t, ids, got.Select(key[0], key[1], key[2]))
	}
	require.Equal(t, slices.Compact(slices.Clone(kinds)), got.Types())
	for _, kind := range got.Types() {
		first, end := got.Scan(kind)
		require.Equal(t, slices.Index(kinds, kind)+1, first)
		require.Equal(t, kind, kinds[end-2])
		require.NotContains(t, kinds[end-1:], kind)
	}
	_, has := got.Type(len(want) + 1)
	require.False(t, has)
}
