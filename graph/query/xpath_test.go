package query_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/graphtest"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
)

// A naive query has its text, and what it finds from each node.
type naive struct {
	text string
	from [][]int
}

type drawer struct {
	*rapid.T
	tree *pathindex.Tree
}

func (d drawer) oneOf(choices string) string {
	return rapid.SampledFrom(strings.Split(choices, ",")).Draw(d.T, "")
}

// where returns the query that goes from u to v where that holds.
func (d drawer) where(text string, holds func(u, v int) bool) naive {
	n := naive{text, make([][]int, d.tree.Len()+1)}
	for u := range n.from {
		for v := range n.from {
			if holds(u, v) {
				n.from[u] = append(n.from[u], v)
			}
		}
	}
	return n
}

func (n naive) leads(u, v int) bool { return slices.Contains(n.from[u], v) }

func (d drawer) then(a naive, mark string, b naive) naive {
	return d.where(a.text+mark+b.text, func(u, v int) bool {
		return slices.ContainsFunc(a.from[u], func(between int) bool { return b.leads(between, v) })
	})
}

func (d drawer) isBelow(u, v int) bool {
	return u > v && (d.tree.Parent(u) == v || d.isBelow(d.tree.Parent(u), v))
}

func (d drawer) step(axis string, depth int) naive {
	name := d.oneOf("a,b,c,*,a,b,c,*,absent")
	n := d.where(axis+name, func(u, v int) bool {
		return v > 0 && (name == "*" || name == d.tree.Name(v)) && (strings.HasSuffix(axis, "self::") && u == v ||
			(axis == "" || axis == "child::") && d.tree.Parent(v) == u || axis == "parent::" && d.tree.Parent(u) == v ||
			strings.HasPrefix(axis, "descendant") && d.isBelow(v, u) || strings.HasPrefix(axis, "ancestor") && d.isBelow(u, v))
	})
	return d.filtered(n, depth)
}

func (d drawer) filtered(n naive, depth int) naive {
	for depth > 0 && d.oneOf("no,no,yes") == "yes" {
		text, holds := d.condition(depth - 1)
		n = d.where(n.text+"["+text+"]", func(u, v int) bool { return n.leads(u, v) && holds(v) })
	}
	return n
}

func (d drawer) condition(depth int) (string, func(int) bool) {
	op := d.oneOf("path,path,path,path,not,and,or")
	if op == "path" {
		n := d.path(depth, d.oneOf("no,no,no,no,yes") == "yes")
		return n.text, func(u int) bool { return n.from[u] != nil }
	}
	a, holds := d.condition(depth)
	if op == "not" {
		return "not(" + a + ")", func(u int) bool { return !holds(u) }
	}
	b, holdsToo := d.condition(0)
	return "(" + a + " " + op + " " + b + ")", func(u int) bool {
		return op == "or" && holds(u) || holdsToo(u) && (op == "or" || holds(u))
	}
}

func (d drawer) path(depth int, isAbsolute bool) naive {
	n := d.where(".", func(u, v int) bool { return u == v })
	if isAbsolute {
		n = d.where("", func(_, v int) bool { return v == 0 })
	}
	for range rapid.IntRange(1, 4).Draw(d.T, "steps") {
		switch form := d.oneOf("//,/,/,/,/,axis,..,|"); {
		case form == "//" || n.text == "" && form != "/":
			n = d.then(n, "", d.where("/", func(u, v int) bool { return u == v || d.isBelow(v, u) }))
			n = d.then(n, "/", d.step(d.oneOf(",,,self::,descendant::"), depth))
		case form == "/":
			n = d.then(n, "/", d.step("", depth))
		case form == "axis":
			n = d.then(n, "/",
				d.step(d.oneOf("child::,parent::,ancestor::,self::,descendant::,ancestor-or-self::,descendant-or-self::"), depth))
		case form == "..":
			n = d.then(n, "/", d.where("..", func(u, v int) bool { return d.tree.Parent(u) == v }))
		case depth > 0:
			other := d.path(0, isAbsolute)
			n = d.filtered(d.where("("+n.text+" | "+other.text+")",
				func(u, v int) bool { return n.leads(u, v) || other.leads(u, v) }), depth)
		}
	}
	return n
}

func indexes(t require.TestingT, tree *pathindex.Tree) (all []*pathindex.Index) {
	for _, kind := range []pathindex.Kind{pathindex.None, pathindex.A, pathindex.N, pathindex.P} {
		for k := graph.Full; k <= 3; k++ {
			index, err := pathindex.New(context.Background(), tree, kind, k, pathindex.Options{})
			require.NoError(t, err)
			all = append(all, index)
		}
	}
	return all
}

func readTree(t require.TestingT, text string) *pathindex.Tree {
	tree, err := pathindex.ReadXML(context.Background(), strings.NewReader(text), "")
	require.NoError(t, err)
	return tree
}

func TestXPathAgreesWithItsDefinitionUnderEveryIndex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawer{t, readTree(t, graphtest.Document(t))}
		all := indexes(t, d.tree)
		for range 5 {
			want := d.path(rapid.IntRange(0, 2).Draw(t, "depth"), true)
			path, err := query.XPath(want.text)
			require.NoError(t, err, want.text)
			for _, index := range all {
				plan, err := path.Explain(t.Context(), index)
				require.NoError(t, err)
				got, err := path.Select(t.Context(), index)
				require.NoError(t, err)
				require.Equal(t, want.from[0], got, "%s\n%s", want.text, plan)
				count, err := path.Count(t.Context(), index)
				require.NoError(t, err)
				require.Len(t, got, count)
			}
		}
	})
}

func TestTheRestOfXPathIsRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"//a/@id":                  "column 5: not supported: attributes",
		"//a[1]":                   "column 5: not supported: numbers",
		"//a[b='x']":               "column 6: not supported: comparisons",
		"//a/text()":               "not supported: text()",
		"count(//a)":               "column 1: not supported: count()",
		"//a/following-sibling::b": "not supported: the axis following-sibling",
		"//a[b * c]":               "arithmetic",
		"//a[$x]":                  "variables",
		"//x:*":                    "a wildcard",
		"//..":                     "would take in text",
		"a and b":                  "outside a predicate",
		"not(a)":                   "outside a predicate",
		"//a[":                     "expected a name",
		"chlid::a":                 "unknown axis",
		"":                         "expected a name",
	} {
		_, err := query.XPath(text)
		require.ErrorContains(t, err, want, text)
	}
	for _, text := range []string{strings.Repeat("a[", 999), strings.Repeat("/a", 20_000),
		"(a" + strings.Repeat("|a", 999) + ")" + strings.Repeat("/a", 999)} {
		_, err := query.XPath(text)
		require.ErrorIs(t, err, fault.ErrLimit)
	}
}

func TestOperatorsAreAlsoNames(t *testing.T) {
	path, err := query.XPath("/or/and[not and not(or) or or-else]")
	require.NoError(t, err)
	got, err := path.Select(t.Context(), indexes(t, readTree(t, "<or><and><not/></and><and/></or>"))[0])
	require.NoError(t, err)
	assert.Equal(t, []int{2}, got)
}

func FuzzXPath(f *testing.F) {
	f.Add("//a[b and not(.//c | /a)]/ancestor::*/.. | (a|b)[c]//self::b")
	all := indexes(f, readTree(f, "<a><b><a><c/><b/></a></b><c><b><c/></b></c></a>"))
	f.Fuzz(func(t *testing.T, text string) {
		path, err := query.XPath(text)
		if err != nil {
			return
		}
		want, err := path.Select(t.Context(), all[0])
		require.NoError(t, err)
		for _, index := range all {
			got, err := path.Select(t.Context(), index)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	})
}
