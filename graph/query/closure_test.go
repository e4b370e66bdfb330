package query_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
)

// On graphs this dense, a closure soon goes through its components.
func TestClosuresAgreeWithWarshall(t *testing.T) {
	const nodes = 16
	rapid.Check(t, func(t *rapid.T) {
		var (
			b     graph.Builder
			leads [nodes][nodes]bool
		)
		node := rapid.IntRange(0, nodes-1)
		for range rapid.IntRange(8, 30).Draw(t, "edges") {
			u, v := node.Draw(t, "source"), node.Draw(t, "target")
			b.AddEdge(fmt.Sprint(u), "p", fmt.Sprint(v))
			leads[u][v] = true
		}
		for by := range nodes {
			for u := range nodes {
				for v := range nodes {
					leads[u][v] = leads[u][v] || leads[u][by] && leads[by][v]
				}
			}
		}
		var pairs, cyclic, asked, askedOrEqual int64
		for u := range nodes {
			for v := range nodes {
				isAsked := (u+v)%3 == 0
				if isAsked {
					b.AddEdge(fmt.Sprint(u), "q", fmt.Sprint(v))
				}
				pairs += oneIf(leads[u][v])
				cyclic += oneIf(leads[u][v] && u == v)
				asked += oneIf(leads[u][v] && isAsked)
				askedOrEqual += oneIf((leads[u][v] || u == v) && isAsked)
			}
		}
		g, err := b.Build(t.Context())
		require.NoError(t, err)
		var packed bytes.Buffer
		require.NoError(t, k2tree.Pack(t.Context(), &packed, g, k2tree.Options{}))
		file, err := k2tree.Load(packed.Bytes())
		require.NoError(t, err)
		check := func(want int64, parse func(string) (*query.Query, error), text string) {
			q, err := parse(text)
			require.NoError(t, err)
			got, err := q.Count(t.Context(), file, query.Options{})
			require.NoError(t, err)
			require.Equal(t, want, got, text)
		}
		check(pairs, query.SPARQL, "SELECT * { ?a <p>+ ?b }")
		check(cyclic, query.SPARQL, "SELECT * { ?a <p>+ ?a }")
		check(nodes, query.SPARQL, "SELECT * { ?a <p>* ?a }")
		check(asked, query.SPARQL, "SELECT * { ?a <q> ?b ; <p>+ ?b }")
		check(cyclic, query.Algebra, "<p>+ & id")
		check(askedOrEqual, query.Algebra, "<q> - (<q> - <p>*)")
	})
}

func oneIf(is bool) int64 {
	if is {
		return 1
	}
	return 0
}
