package graphio

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/testkit"
)

func load(s Source, text string) (*graph.Graph, error) {
	s.Reader = strings.NewReader(text)
	return graph.Load(context.Background(), s)
}

func dump(g *graph.Graph) string {
	var all []string
	for u := range g.NumNodes() {
		if g.Label(u) != "" {
			all = append(all, g.Name(u)+"="+g.Label(u))
		}
		for label, v := range g.Edges(u) {
			all = append(all, fmt.Sprintf("%s-%s>%s", g.Name(u), label, g.Name(v)))
		}
	}
	return fmt.Sprint(g.NumNodes(), " ", strings.Join(all, " "))
}

type graphCase struct {
	source     Source
	text, want string // the dump, or a part of the error
}

var cases = []graphCase{
	{Source{}, "# SNAP\r\n1\t2\r\n# more\r\n2\t10\r\n", "3 1->2 2->10"},
	{Source{}, "% KONECT\n 1  2 \n\n2 1", "2 1->2 2->1"},
	{Source{Path: "g.tsv"}, "a b\tknows\t\"c\"@en\n#tag\t\ta b\n", `3 #tag->a b a b-knows>"c"@en`},
	{Source{Path: "g.tsv"}, "\"a\"\t\"x\"\t\"b\"\n", "2 a-x>b"},
	{Source{Path: "g.csv"}, "Source;Target;Type;Weight\na;\"b;c\";x;1\n", "2 a-x>b;c"},
	{Source{Path: "g.csv"}, "\uFEFFcafe\u0301,x,caf\u00e9\n", "1 café-x>café"},
	{Source{Path: "g.csv"}, "u,v\n1,2\n", "2 1->2"},
	{Source{Path: "g.csv", SourceCol: "b", TargetCol: "a"}, "a,b,c\nx,y,z\n", "2 y->x"},
	{Source{SourceCol: "1", TargetCol: "2"}, "1 2 99\n", "2 1->2"},
	{Source{Nodes: true}, "node,label\na,x\nb,\nc\n", "3 a=x"},
	{Source{Nodes: true}, "a\nb\n", "2 "},
	{Source{}, "des (1, 2, 4)\n(0, \"a, \"b\"\", 1)\n(01,i,0)\n", `4 0-a, "b">1 1-i>0`},
	{
		Source{},
		"<a:s> <a:p> \"x\"^^<http://www.w3.org/2001/XMLSchema#string> .\n<a:\\u0073><a:p>\"\\u0078\".#c\n_:b <a:p> \"\\t\"@EN .",
		`4 <a:s>-<a:p>>"x" _:b-<a:p>>"\t"@en`,
	},

	{Source{}, "1 2 3\n4 5 6\n", "`SourceCol` 1 `TargetCol` 2"},
	{Source{Path: "g.tsv"}, "1\t2\t0.5\n2\t3\t0.7\n", "`SourceCol` 1 `TargetCol` 2"},
	{Source{Path: "g.csv"}, "a,b\nb,\n", "line 2: a node has no name"},
	{Source{}, "a b c d\n", "it is not clear where the edges are"},
	{Source{}, "1 2\n3 4\n5\n", "line 3: it has 1 field"},
	{Source{Path: "g.csv"}, "# note\na,x,b\nc,x,d\n,x,e\n", "line 4: a node has no name"},
	{Source{}, "a b\ncaf\xe9 c\n", "line 2: byte 0xE9"},
	{Source{}, "des (0, 2, 2)\n(0, a, 1)\n", "promises 2 transitions, but it has 1"},
	{Source{}, "des (0, 1, 2)\n(0, a, 2)\n", "line 2: \" 2\" is not one of the 2 states"},
	{Source{}, "des (0, 0, 2000000000)\n", "only 0 transitions"},
	{Source{Path: "g.nt"}, "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <o> .\n", "line 2: expected an absolute IRI"},
	{Source{Path: "g.dot"}, "", "not supported"},
}

func TestRead(t *testing.T) {
	for _, c := range cases {
		if g, err := load(c.source, c.text); err != nil {
			require.Contains(t, fmt.Sprint(err), c.want, "%q", c.text)
		} else {
			assert.Equal(t, c.want, dump(g), "%q", c.text)
		}
	}
}

// oneByOne hides that its sink is a Builder.
type oneByOne struct{ graph.Sink }

func TestNeitherThreadsNorSinksMatter(t *testing.T) {
	for _, c := range cases {
		want, wantErr := load(c.source, c.text)
		c.source.limits = format.DefaultLimits()
		c.source.limits.Block, c.source.Threads, c.source.Reader = 2, 3, strings.NewReader(c.text)
		var b graph.Builder
		err := c.source.Scan(t.Context(), oneByOne{&b})
		require.Equal(t, fmt.Sprint(wantErr), fmt.Sprint(err))
		if err == nil {
			got, err := b.Build(t.Context())
			require.NoError(t, err)
			require.Equal(t, dump(want), dump(got))
		}
	}
}

func written(t *testing.T, g *graph.Graph, format Format) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Write(t.Context(), &out, g, format))
	return out.String()
}

func TestWriteEscapes(t *testing.T) {
	var b graph.Builder
	b.AddEdge("1", "say \"hi\"\t\\\n", "0")
	b.AddEdge("0", "<a:p>", "0")
	b.AddNode("1", `"x"`)
	b.SetInitial("1")
	g, err := b.Build(t.Context())
	require.NoError(t, err)
	for format, want := range map[Format]string{
		TSV: "1\tsay \"hi\"\\t\\\\\\n\t0\n",
		NTriples: "<urn:scjoin:node:0> <a:p> <urn:scjoin:node:0> .\n" +
			"<urn:scjoin:node:1> <urn:scjoin:label:say%20%22hi%22%09%5C%0A>",
		DOT: `1 [label="1\n\"x\""];`,
		CSV: "source,label,target\n", Arrow: "ARROW1", Parquet: "PAR1",
	} {
		out := written(t, g, format)
		assert.Contains(t, out, want)
		if format != DOT {
			back, err := load(Source{Format: format}, out)
			require.NoError(t, err)
			assert.Equal(t, []int{2, 2}, []int{back.NumNodes(), back.NumEdges()}, format)
		}
	}
}

func TestW3CSuite(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testkit.DataFile(t, "graphs/w3c-ntriples"), "*.nt"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		if _, err := graph.Load(t.Context(), Source{Path: path}); strings.Contains(filepath.Base(path), "-bad-") {
			assert.Regexp(t, `\.nt: line \d+: expected`, err)
		} else {
			assert.NoError(t, err)
		}
	}
}

// FuzzRead checks that no text makes a reader panic, and that what it reads survives
// being written as N-Triples.
func FuzzRead(f *testing.F) {
	for _, c := range cases {
		f.Add(c.source.Path, c.text, c.source.Nodes)
	}
	f.Fuzz(func(t *testing.T, path, text string, nodes bool) {
		g, err := load(Source{Path: path, Nodes: nodes}, text)
		if err != nil || g.NumNodes() > 1000 {
			return
		}
		back, err := load(Source{Format: NTriples, Encoding: "utf-8"}, written(t, g, NTriples))
		require.NoError(t, err)
		require.Equal(t, g.NumEdges(), back.NumEdges())
	})
}

func TestAldebaranKeepsLabels(t *testing.T) {
	const text = "des (1, 3, 2)\n(0, \"edge\", 0)\n(1, \"\", 1)\n(1, \"say(\"hi\", a \\ b)\", 0)\n"
	g, err := load(Source{Format: Aldebaran}, text)
	require.NoError(t, err)
	assert.Equal(t, strings.Replace(text, `""`, `"edge_"`, 1), written(t, g, Aldebaran))
	g, err = load(Source{Format: CSV}, "source,label,target\nx,\"two\nlines\",y\n")
	require.NoError(t, err)
	require.ErrorContains(t, Write(t.Context(), io.Discard, g, Aldebaran), "line end")
}
