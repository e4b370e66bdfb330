package graphio

import (
	"archive/tar"
	"compress/gzip"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/testkit"
)

const sampleGraphML = `<?xml version="1.0"?><graphml><key id="k" for="edge" attr.name="label"><default>near</default></key>
<key id="t" for="node" attr.name="type"/><key id="w" for="edge" attr.name="weight"/>
<graph edgedefault="undirected"><node id="a"><data key="t">town</data><data key="g"><y:graph><node/></y:graph></data></node>
<node id="b"><graph edgedefault="directed"><node id="c"/></graph></node>
<edge source="a" target="b"><data key="w">3</data></edge>
<edge source="b" target="c" directed="true"><data key="k">R&amp;D</data></edge></graph></graphml>`

func init() {
	cases = append(cases, []graphCase{
		{Source{}, "@prefix : <x:> .\n:a :p :b, \"\"\"1\n2\"\"\" ;\n :q [ :r 7 ] .\n", `5 <x:a>-<x:p>>"1\n2" ` +
			`<x:a>-<x:p>><x:b> <x:a>-<x:q>>_:anon1-1 _:anon1-1-<x:r>>"7"^^<http://www.w3.org/2001/XMLSchema#integer>`},
		{Source{Path: "g.ttl"}, "BASE <x:/a/b>\n<c> <../p> _:anon1-1 .\n", "2 <x:/a/c>-<x:/p>>_:anon_1-1"},
		{Source{Path: "g.ttl", TypeLabels: true}, "<x:a> a <x:U>, <x:T> ; <x:p> <x:b> .",
			"2 <x:a>=<x:T> <x:U> <x:a>-<x:p>><x:b>"},
		{Source{}, "<x:a> <x:p> <x:b> .\n<x:a> <x:p> \"c\" <x:g> .\n", `3 <x:a>-<x:p>>"c" <x:a>-<x:p>><x:b>`},
		{Source{}, "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 3 0\n", "3 1->2 2->1"},
		{Source{}, "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", "2 1->column:1"},
		{Source{Path: "g.xml"}, sampleGraphML, "3 a=town a-near>b b-R&D>c b-near>a"},
		{Source{Format: GraphML, LabelCol: "weight", NoNodeLabels: true}, sampleGraphML, "3 a-3>b b-3>a b->c"},
		{
			Source{},
			"<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;&uuml;<p:\xe9/><b><b/></b></a>",
			"4 1=a 1-child>2 1-child>3 2=p:é 3=b 3-child>4 4=b",
		},
		{Source{Path: "g.csv"}, "who:START_ID(P),:END_ID(Film),:TYPE,year:int\n1,1,IN,1999\n", "2 P:1-IN>Film:1"},
		{Source{Nodes: true}, "pid:ID(P),name,:LABEL\n1,Ann,Actor\n", "1 P:1=Actor"},
		{Source{Path: "g.csv"}, "Source,Target,Type,Label\na,b,Undirected,x\nb,c,Directed,y\n", "3 a-x>b b-x>a b-y>c"},
		{Source{}, "% sym weighted\n1 2\t4 99\n2 3\t1\n", "3 1->2 2->1 2->3 3->2"},
		{Source{}, "% bip unweighted\n1 1\n", "2 1->right:1"},
		{Source{Undirected: true, SkipLines: 1, Delimiter: "::"}, "title\na::b\n", "2 a->b b->a"},
		{Source{Path: "g.csv"}, "Roads, 2020\n\nfrom,to,type\na,b,x\nfrom,to,type\nb,c,x\n", "3 a-x>b b-x>c"},

		{Source{Path: "g.ttl"}, "@prefix : <x:> .\n:a :p\n  nope:b .\n", "line 3: expected a prefix that has been declared"},
		{Source{Path: "g.ttl"}, "<x:a> <x:p> <x:b> ;\n<x:q> \"\"\"open\n", "line 2: expected a closing quote"},
		{Source{Path: "g.ttl"}, "<x:a> <x:p> " + strings.Repeat("(", 2000), "brackets within each other"},
		{Source{Path: "g.xml"}, "<a>\n<b></a>", "line 2: the end of \"a\" has no start"},
		{Source{Path: "g.xml"}, "<a><b/>", "truncated"},
		{Source{Path: "g.xml"}, strings.Repeat("<a>", 10_001), "nest more than"},
		{Source{Path: "g.xml"}, `<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>`, "entities that are external"},
		{Source{Path: "g.xml"}, `<!DOCTYPE a [<!ENTITY e "x"><!ENTITY f "&e;&e;">]><a>&f;</a>`, "other entities"},
		{Source{}, `<?xml version="1.0"?><gexf/>`, "this is GEXF"},
		{Source{}, "*Vertices 2\n*Arcs\n1 2\n", "Pajek"},
		{Source{}, "Creator \"me\"\ngraph\n[\n", "GML"},
		{Source{}, "c roads\np sp 2 1\na 1 2 5\n", "DIMACS"},
		{Source{}, "% c\n3 2\n2\n1 3\n2\n", "METIS"},
		{Source{}, "des (0 1/2 1,1,2)\n(0,a,1)\n", "probabilistic"},
		{Source{}, "des (0,1,2)\n(0,a,0 1/3 1)\n", "probabilistic"},
		{Source{}, "# n\n3\n1 2\n2 3\n", "`SkipLines` 2"},
	}...)
}

func TestDoubts(t *testing.T) {
	for text, want := range map[string]string{
		"9 4\n1 2\n2 3\n3 4\n4 9\n":          "`SkipLines` 1",
		"a\tb\tsees\nb\tc\tsees\n":           "`SourceCol` 1 `TargetCol` 2 `LabelCol` 3",
		"a b 0.5\nb c 2\n":                   "a weight or a time:  `SourceCol` 1 `TargetCol` 2",
		"a\tsees\tb\nb\tsees\tc\nc\tis\ta\n": "",
		"origin,destination,n\na,b,5\n":      "the edges have no labels",
		"1 2\n2 3\n3 1\n":                    "",
	} {
		var notes string
		_, err := load(Source{Note: func(note fault.Note) { notes += note.String() }}, text)
		if err != nil {
			notes += err.Error()
			_, err = load(Source{AsIs: true}, text)
		}
		require.NoError(t, err)
		assert.Contains(t, notes, want)
		assert.Equal(t, want == "", notes == "", notes)
	}
}

func TestAHeaderWithoutRolesLeavesTheDoubt(t *testing.T) {
	_, err := load(Source{Header: true}, "here,there,n\na,b,5\nb,a,7\n")
	require.ErrorContains(t, err, "`SourceCol` 1 `TargetCol` 2")
}

func TestLabelsAreSniffed(t *testing.T) {
	for _, labels := range []string{"a,x\nb,y\n", "a x\nb y\n", "Staff\n\nnode;label\na;x\nb;y\n", "# c\na\tx\nb\ty\n"} {
		g, err := load(Source{NodeLabels: &Source{Path: "l.tsv", Reader: strings.NewReader(labels)}}, "a b\n")
		require.NoError(t, err)
		assert.Equal(t, "2 a=x a->b b=y", dump(g))
	}
}

// suite returns the files of an archive of the W3C's tests.
func suite(t *testing.T, name string) map[string]string {
	t.Helper()
	file, err := os.Open(testkit.DataFile(t, name))
	require.NoError(t, err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	require.NoError(t, err)
	files, archive := map[string]string{}, tar.NewReader(unpacked)
	for entry, err := archive.Next(); err != io.EOF; entry, err = archive.Next() {
		require.NoError(t, err)
		text, err := io.ReadAll(archive)
		require.NoError(t, err)
		files[path.Base(entry.Name)] = string(text)
	}
	return files
}

// requireIsomorphic checks that two graphs differ only in the names of their blank nodes.
// It takes the same counts and the same classes of bisimilar nodes for that.
func requireIsomorphic(t *testing.T, name string, graphs ...*graph.Graph) {
	t.Helper()
	var both graph.Builder
	for side, g := range graphs {
		node := func(u int) string { return string(rune('a'+side)) + g.Name(u) }
		for u := range g.NumNodes() {
			if !strings.HasPrefix(g.Name(u), "_:") {
				both.AddNode(node(u), g.Name(u))
			}
			for label, v := range g.Edges(u) {
				both.AddEdge(node(u), label, node(v))
			}
		}
	}
	union, err := both.Build(t.Context())
	require.NoError(t, err)
	p, err := bisim.Compute(t.Context(), union, graph.Full, graph.Options{Direction: graph.Both})
	require.NoError(t, err)
	var classes [2][]int
	for u := range union.NumNodes() {
		side := union.Name(u)[0] - 'a'
		classes[side] = append(classes[side], p.Class(u))
	}
	require.Equal(t, graphs[0].NumEdges(), graphs[1].NumEdges(), name)
	require.Equal(t, slices.Sorted(slices.Values(classes[0])), slices.Sorted(slices.Values(classes[1])), "%s: %s",
		name, dump(graphs[0]))
}

var manifestEntry = regexp.MustCompile(
	`(?s)rdft:Test(?:Turtle|NQuads)(\w+)\s*;.*?mf:action\s+<([^>]+)>\s*;\s*(?:mf:result\s+<([^>]+)>)?`)

func TestW3CTurtleAndNQuads(t *testing.T) {
	limits := format.DefaultLimits()
	limits.Block = 16
	for _, name := range []string{"queries/w3c-turtle/rdf-turtle.tar.gz", "queries/w3c-nquads/rdf-n-quads.tar.gz"} {
		files := suite(t, name)
		entries := manifestEntry.FindAllStringSubmatch(files["manifest.ttl"], -1)
		require.Greater(t, len(entries), 80)
		for _, entry := range entries {
			kind, action, result := entry[1], entry[2], entry[3]
			text := files[action]
			if kind == "Eval" {
				text = "@base <https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-turtle/" + action + "> .\n" + text
			}
			g, err := load(Source{Path: action, limits: limits}, text)
			if strings.HasPrefix(kind, "Negative") {
				assert.Error(t, err, action)
			} else if assert.NoError(t, err, action) && result != "" {
				want, err := load(Source{Path: result}, files[result])
				require.NoError(t, err)
				requireIsomorphic(t, action, g, want)
			}
		}
	}
}

func notesOn(t *testing.T, text string) (notes string) {
	t.Helper()
	_, err := load(Source{Path: "g.csv", Note: func(note fault.Note) { notes += note.String() }}, text)
	require.NoError(t, err, text)
	return notes
}

func TestWhatIsInDoubtIsRefused(t *testing.T) {
	for text, doubt := range map[string]string{
		"#go,a,b\nann,knows,bob\n":               "would be skipped",
		"##x,a,b\nann,knows,bob\n":               "would be skipped",
		"%go,a,b\nann,knows,bob\n":               "would be skipped",
		"ann,bob,1.5\ncy,di,2.5\n":               "a weight",
		"1,2,5\n2,3,7\n":                         "source, target, weight or time",
		"4,3\n1,2\n2,3\n3,4\n":                   "`SkipLines` 1",
		"source,target,kind\na,x,tea\nb,x,jam\n": "`LabelCol` kind",
	} {
		_, err := load(Source{Path: "g.csv"}, text)
		require.ErrorContains(t, err, doubt)
	}
	assert.Empty(t, notesOn(t, "#source,target\nann,bob\n"))
	assert.Contains(t, notesOn(t, "1,0,2\n2,0,3\n"), "read as source, label and target")
	assert.Empty(t, notesOn(t, "# made by hand, in a hurry, today\nsource,label,target\nann,knows,bob\n"))
}
