package query_test

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
)

var (
	structures = []k2tree.Structure{k2tree.Triples, k2tree.Interleaved, k2tree.Attributed}
	strategies = []query.Strategy{query.Auto, query.Chain, query.Independent, query.Interactive}
)

// triples are a graph, with names in angle brackets.
type triples [][3]string

func (g triples) Scan(_ context.Context, sink graph.Sink) error {
	name := func(term string) []byte { return []byte(strings.Trim(term, "<>")) }
	for _, t := range g {
		if err := sink.Edge(name(t[0]), name(t[1]), name(t[2])); err != nil {
			return err
		}
	}
	return nil
}

func (g triples) nodes() (nodes []string) {
	for _, t := range g {
		nodes = append(nodes, t[0], t[2])
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func pack(t require.TestingT, stream graph.Stream, structure k2tree.Structure) *k2tree.File {
	var data bytes.Buffer
	require.NoError(t, k2tree.Pack(context.Background(), &data, stream, k2tree.Options{Structure: structure}))
	file, err := k2tree.Load(data.Bytes())
	require.NoError(t, err)
	return file
}

// rows returns an answer as sorted lines.
func rows(t require.TestingT, q *query.Query, file *k2tree.File, opts query.Options) (lines []string) {
	require.NoError(t, q.Run(context.Background(), file, opts, func(terms []string) bool {
		lines = append(lines, strings.Join(terms, " "))
		return true
	}))
	slices.Sort(lines)
	return lines
}

func checkEveryWay(t *rapid.T, g triples, q *query.Query, want []string) {
	slices.Sort(want)
	file := pack(t, g, rapid.SampledFrom(structures).Draw(t, "structure"))
	for _, join := range strategies {
		require.Equal(t, want, rows(t, q, file, query.Options{Join: join, Eager: rapid.Bool().Draw(t, "eager")}), join)
	}
}

var aLabel = rapid.SampledFrom([]string{"<p>", "<q>", "<r>", "<n0>"})

func drawGraph(t *rapid.T) triples {
	node := rapid.Map(rapid.IntRange(0, rapid.IntRange(1, 20).Draw(t, "nodes")), func(i int) string {
		return fmt.Sprint("<n", i, ">")
	})
	var g triples
	for range rapid.IntRange(1, 30).Draw(t, "triples") {
		if next := [3]string{node.Draw(t, ""), aLabel.Draw(t, ""), node.Draw(t, "")}; !slices.Contains(g, next) {
			g = append(g, next)
		}
	}
	return g
}

// A bag says in how many ways a path joins each pair of nodes.
type bag map[[2]string]int

func (b bag) then(c bag) bag {
	joined := bag{}
	for left, m := range b {
		for right, n := range c {
			if left[1] == right[0] {
				joined[[2]string{left[0], right[1]}] += m * n
			}
		}
	}
	return joined
}

func (b bag) plus(c bag) bag {
	sum := maps.Clone(b)
	for pair, n := range c {
		sum[pair] += n
	}
	return sum
}

func (b bag) set() bag {
	set := bag{}
	for pair := range b {
		set[pair] = 1
	}
	return set
}

func (b bag) converse() bag {
	turned := bag{}
	for pair, n := range b {
		turned[[2]string{pair[1], pair[0]}] = n
	}
	return turned
}

func (b bag) closure() bag {
	if next := b.plus(b.then(b)).set(); len(next) > len(b) {
		return next.closure()
	}
	return b.set()
}

func (g triples) identity() bag {
	b := bag{}
	for _, node := range g.nodes() {
		b[[2]string{node, node}] = 1
	}
	return b
}

func (g triples) labelled(label string) bag {
	b := bag{}
	for _, t := range g {
		if t[1] == label {
			b[[2]string{t[0], t[2]}] = 1
		}
	}
	return b
}

func drawPath(t *rapid.T, g triples, depth int) (string, bag) {
	if depth == 0 {
		label := aLabel.Draw(t, "label")
		return label, g.labelled(label)
	}
	text, b := drawPath(t, g, depth-1)
	other, c := drawPath(t, g, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	switch op := rapid.SampledFrom(strings.Fields("/ | ^ + * ?")).Draw(t, "op"); op {
	case "/":
		return "(" + text + op + other + ")", b.then(c)
	case "|":
		return "(" + text + op + other + ")", b.plus(c)
	case "^":
		return "(^" + text + ")", b.converse()
	case "+":
		return "(" + text + "+)", b.closure()
	case "*":
		return "(" + text + "*)", b.closure().plus(g.identity()).set()
	}
	return "(" + text + "?)", b.plus(g.identity()).set()
}

// extend joins solutions with the matches of a pattern.
func extend(solutions []map[string]string, pattern [3]string, matches triples) (extended []map[string]string) {
	for _, solution := range solutions {
		for _, match := range matches {
			next, fits := maps.Clone(solution), true
			for i, term := range pattern {
				if term[0] == '?' {
					if next[term] == "" {
						next[term] = match[i]
					}
					term = next[term]
				}
				fits = fits && term == match[i]
			}
			if fits {
				extended = append(extended, next)
			}
		}
	}
	return extended
}

func TestRandomQueriesAgreeWithNestedLoops(t *testing.T) {
	const mostSolutions = 300 // to join further
	rapid.Check(t, func(t *rapid.T) {
		g, variable := drawGraph(t), rapid.SampledFrom([]string{"?a", "?b", "?c"})
		node := rapid.OneOf(variable, variable, rapid.SampledFrom(g.nodes()))
		solutions, text := []map[string]string{{}}, ""
		for left := rapid.IntRange(1, 4).Draw(t, "patterns"); left > 0 && len(solutions) < mostSolutions; left-- {
			predicate := rapid.OneOf(aLabel, rapid.SampledFrom([]string{"?p", "?q", "?c", "<absent>"}))
			pattern, matches := [3]string{node.Draw(t, ""), predicate.Draw(t, ""), node.Draw(t, "")}, g
			if depth := rapid.IntRange(-3, 2).Draw(t, "depth"); depth > 0 {
				var b bag
				pattern[1], b = drawPath(t, g, depth)
				matches = nil
				for pair, n := range b {
					matches = append(matches, slices.Repeat(triples{{pair[0], pattern[1], pair[1]}}, n)...)
				}
			}
			solutions, text = extend(solutions, pattern, matches), text+strings.Join(pattern[:], " ")+" . "
		}
		var want []string
		for _, s := range solutions {
			want = append(want, s["?a"]+" "+s["?p"]+" "+s["?c"])
		}
		distinct := rapid.SampledFrom([]string{"", "DISTINCT"}).Draw(t, "")
		if distinct != "" {
			want = slices.Compact(slices.Sorted(slices.Values(want)))
		}
		t.Log(distinct, text)
		q, err := query.SPARQL("SELECT " + distinct + " ?a ?p ?c { " + text + "}")
		require.NoError(t, err)
		checkEveryWay(t, g, q, want)
	})
}

var example = triples{{"4", "1", "7"}, {"4", "2", "3"}, {"4", "4", "6"}, {"5", "2", "1"}, {"6", "2", "2"}, {"8", "5", "4"}}

func TestTheJoinOfTheThesis(t *testing.T) {
	q, err := query.SPARQL("SELECT * { <8> <5> ?x . ?x <2> ?y }")
	require.NoError(t, err)
	file := pack(t, example, k2tree.Triples)
	for _, join := range strategies[1:] {
		assert.Equal(t, []string{"<4> <3>"}, rows(t, q, file, query.Options{Join: join}))
		plan, err := q.Explain(t.Context(), file, query.Options{Join: join})
		require.NoError(t, err)
		assert.Contains(t, plan, join)
	}
}

func TestLimitsAndCancelling(t *testing.T) {
	for _, text := range []string{"ASK { ?a " + strings.Repeat("(", 999), "ASK { ?a ?b " + strings.Repeat("[ ?c ", 999),
		"ASK {}" + strings.Repeat(" ", 1<<20)} {
		_, err := query.SPARQL(text)
		require.ErrorIs(t, err, fault.ErrLimit)
	}
	q, err := query.SPARQL("SELECT * { " + strings.Repeat("[] ?p [] . ?s ?q [] . [] <2> [] . ", 20) + "}")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = q.Run(ctx, pack(t, example, k2tree.Triples), query.Options{}, func([]string) bool {
		cancel()
		return true
	})
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzSPARQL(f *testing.F) {
	f.Add(`PREFIX : <x> SELECT DISTINCT ?a { ?a (<2>|^:b)+/a* [ ?p "x"@en, 1.5 ; <1> (1 ?c) ] } LIMIT 3`)
	file := pack(f, example, k2tree.Triples)
	f.Fuzz(func(t *testing.T, text string) {
		if q, err := query.SPARQL(text); err == nil {
			require.NoError(t, q.Run(t.Context(), file, query.Options{}, func([]string) bool { return false }))
		}
	})
}
