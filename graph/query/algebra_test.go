package query_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
)

func (b bag) minus(c bag) bag {
	left := maps.Clone(b)
	maps.DeleteFunc(left, func(pair [2]string, _ int) bool { return c[pair] > 0 })
	return left
}

func (b bag) sources() bag {
	sources := bag{}
	for pair := range b {
		sources[[2]string{pair[0], pair[0]}] = 1
	}
	return sources
}

func (g triples) diversity() bag {
	all := bag{}
	for _, u := range g.nodes() {
		for _, v := range g.nodes() {
			all[[2]string{u, v}] = 1
		}
	}
	return all.minus(g.identity())
}

func drawAlgebra(t *rapid.T, g triples, depth int) (string, bag) {
	if depth == 0 {
		constants := map[string]bag{"id": g.identity(), "di": g.diversity(), "empty": {}}
		text := rapid.OneOf(aLabel, aLabel, rapid.SampledFrom([]string{"id", "di", "empty", "<absent>"})).Draw(t, "atom")
		return text, g.labelled(text).plus(constants[text])
	}
	text, b := drawAlgebra(t, g, depth-1)
	other, c := drawAlgebra(t, g, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	b, c = b.set(), c.set()
	forms := map[string]bag{
		"(E/F)": b.then(c), "(E|F)": b.plus(c), "(E-F)": b.minus(c), "(E&F)": b.minus(b.minus(c)),
		"(^E)": b.converse(), "E+": b.closure(), "E*": b.closure().plus(g.identity()), "E?": b.plus(g.identity()),
		"p1(E)": b.sources(), "p2(E)": b.converse().sources(),
		"cp1(E)": g.identity().minus(b.sources()), "cp2(E)": g.identity().minus(b.converse().sources()),
	}
	form := rapid.SampledFrom(slices.Sorted(maps.Keys(forms))).Draw(t, "form")
	return strings.NewReplacer("E", text, "F", other).Replace(form), forms[form]
}

func TestTheAlgebraAgreesWithSetsOfPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		text, pairs := drawAlgebra(t, g, rapid.IntRange(0, 3).Draw(t, "depth"))
		t.Log(text)
		var want []string
		for pair := range pairs {
			want = append(want, pair[0]+" "+pair[1])
		}
		q, err := query.Algebra(text)
		require.NoError(t, err)
		checkEveryWay(t, g, q, want)
	})
}

func TestHowTheAlgebraBinds(t *testing.T) {
	q, err := query.Algebra("<a> | ^<b>+ / <c> & id-di - <d> | cp1(<e>)")
	require.NoError(t, err)
	plan, err := q.Explain(t.Context(), pack(t, example, k2tree.Triples), query.Options{})
	require.NoError(t, err)
	assert.Contains(t, plan, "(((<a>|((^<b>+/<c>)&id))-di-<d>)|cp1(<e>))")
	_, err = query.Algebra("<a>/knows")
	require.ErrorContains(t, err, "column 5: ")
	for _, part := range []string{"(", "^", "id|id-", "p1("} {
		_, err = query.Algebra(strings.Repeat(part, 999))
		require.ErrorIs(t, err, fault.ErrLimit, part)
	}
}

func FuzzAlgebra(f *testing.F) {
	f.Add("(p1(<2>)/^<5>+ & di) - cp2(<1>*|id)? | empty")
	file := pack(f, example, k2tree.Triples)
	f.Fuzz(func(t *testing.T, text string) {
		if q, err := query.Algebra(text); err == nil {
			pairs := rows(t, q, file, query.Options{})
			require.Equal(t, pairs, slices.Compact(slices.Clone(pairs)))
		}
	})
}
