package extract

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/file/format"
)

// A listing has a graph as text.
type listing struct{ values, edges []string }

func (l *listing) node(_, _, value []byte) error {
	l.values = append(l.values, string(value))
	return nil
}

func (l *listing) edge(source, label, target []byte, weight int) error {
	l.edges = append(l.edges, fmt.Sprintf("%s %s %s %d", source, label, target, weight))
	return nil
}

// extracted runs rules on a file named "in".
func extracted(folder, rules, data string) (listing, error) {
	return extractedInBlocks(folder, rules, data, format.DefaultLimits().Block)
}

func extractedInBlocks(folder, rules, data string, blockSize int) (l listing, err error) {
	r := &Rules{path: "rules", limits: format.DefaultLimits()}
	r.limits.Block = blockSize
	if err := r.parse([]byte(rules), folder); err != nil {
		return l, err
	}
	if err := os.WriteFile(filepath.Join(folder, "in"), []byte(data), 0o600); err != nil {
		return l, err
	}
	err = r.run(context.Background(), &l)
	return l, err
}

func loading(keys string) string { return "load: [{type: x, file: in, " + keys + "}]\n" }

func deriving(keys string) string { return "derive: [{from: x, to: y, " + keys + "}]\ndrop: x\n" }

const library = "<library><book>Philadelphia</book> <book>The book thief</book> </library>"

// Each extractor gives the same from a file, in blocks of any size, as from a node. The first four are the thesis's examples.
func TestExtractors(t *testing.T) {
	for _, c := range []struct{ keys, data, want string }{
		{"tag: book", library, "Philadelphia|The book thief"},
		{"tag: book, keep-tag: true", library, "<book>Philadelphia</book>|<book>The book thief</book>"},
		{"tag: book, attribute: title", `<book title="Philadelphia"/>`, "Philadelphia"},
		{"between: [..1, ..2]", "The film was directed by ..1Coppola..2", "Coppola"},
		{"tag: b", "<a><b> 1<b>&lt;</b><![CDATA[&]]> </b><b/></a>", "1<&|"},
		{"attribute: k", `<a k="1"><b j="0" k="2"/></a>`, "1|2"},
		{"between: ['\"', '\"']", "say \"a\r\nb\"\nand \"c\"", "a\nb|c"},
		{`split: "\n\n"`, "a\r\nb\r\n\r\n\r\nc\n\nd", "a\nb|c|d"},
		{"words: true", "Zoë's 2\ncats.", "Zoë|s|2|cats"},
		{
			"field: a.b",
			"{\"a\": [{\"b\": [1.50, \"\\u00e9\", null]}, 7], \"b\": 0}\n[{\"a\": {\"b\": {\"c\": true}}}]",
			`1.50|é|{"c":true}`,
		},
		{"field: [a.b]", `{"a.b": "x", "a": {"b": "y"}}`, "x"},
		{"field: .", `["x", ["y"]]`, "x|y"},
	} {
		for _, blockSize := range []int{1, 3, 1 << 10} {
			for _, rules := range []string{loading(c.keys), loading("") + deriving(c.keys)} {
				got, err := extractedInBlocks(t.TempDir(), rules, c.data, blockSize)
				require.NoError(t, err, rules)
				assert.Equal(t, c.want, strings.Join(got.values, "|"), rules)
			}
		}
	}
}

func TestPartsOfElementsAndRows(t *testing.T) {
	const nested = `<r><a k="1">x<a k="2">y<a>z</a></a></a></r>`
	for _, c := range []struct{ rules, data, want string }{
		{loading("tag: a") + deriving("tag: a"), nested, "yz"},
		{loading("tag: a, keep-tag: true") + deriving("tag: a"), nested, "xyz"},
		{loading("tag: a") + deriving("attribute: k"), nested, "1"},
		{loading("tag: a") + deriving("tag: a, attribute: k"), nested, "1|2"},
		{loading("tag: a") + "derive: [{from: x, to: x, tag: a}]", nested, "||z"},
		{loading("rows: true") + deriving("column: B"), "a;b\r\n1;\"x;\n\"\"y\"\r\n\r\n2;\r\n3;z", "x;\n\"y|z"},
		{loading("rows: true, header: false") + deriving("column: 2"), "a\tb\nc\td\n", "b|d"},
		{loading("rows: true"), "a,b\n1,2\n", "1,2"},
	} {
		got, err := extracted(t.TempDir(), c.rules, c.data)
		require.NoError(t, err, c.rules)
		assert.Equal(t, c.want, strings.Join(got.values, "|"), c.rules)
	}
}

func TestTreesGraphsAndOrder(t *testing.T) {
	for keys, want := range map[string]string{
		"":                            "x#1 y y#1 1|x#1 y y#2 1|x#1 y y#3 1",
		"shape: graph, ordered: true": "x#1 y y:to 1|x#1 y y:be 2|x#1 y y:to 3",
	} {
		got, err := extracted(t.TempDir(), loading("")+"derive: [{from: x, to: y, words: true, "+keys+"}]", "to be to")
		require.NoError(t, err)
		assert.Equal(t, want, strings.Join(got.edges, "|"))
	}
}

func TestCommonAncestorsAgreeWithAllPairs(t *testing.T) {
	const rules = `
load: [{type: text, file: in, split: "\n"}]
derive:
  - {from: text, to: phrase, split: ",", shape: graph}
  - {from: phrase, to: word, words: true, shape: graph}
relate:
  - {from: word, to: word, ancestor: text, edge: near}
  - {from: phrase, to: word, ancestor: text, edge: near}
drop: text
drop-edges: word`
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOfN(rapid.StringMatching(`[a-e]([ ,][a-e]){0,5}`), 0, 6).Draw(t, "texts")
		shared := map[string]int{}
		for _, text := range texts {
			pairs, words := map[string]bool{}, strings.Fields(strings.ReplaceAll(text, ",", " "))
			for _, v := range words {
				for _, u := range words {
					pairs["word:"+u+" near word:"+v] = u != v
				}
				for phrase := range strings.SplitSeq(text, ",") {
					pairs["phrase:"+phrase+" near word:"+v] = true
				}
			}
			maps.DeleteFunc(pairs, func(_ string, is bool) bool { return !is })
			for pair := range pairs {
				shared[pair]++
			}
		}
		var want []string
		for pair, weight := range shared {
			want = append(want, fmt.Sprint(pair, " ", weight))
		}
		got, err := extracted(folder, rules, strings.Join(texts, "\n"))
		require.NoError(t, err)
		require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got.edges)))
	})
}

func TestWrongRulesHaveTheirLines(t *testing.T) {
	load := loading("tag: a")
	for rules, want := range map[string]string{
		"":                                          "no rules",
		"derive: []":                                "line 1: the file needs a rule under load",
		load + "derive:\n  - from: [x":              "invalid YAML",
		load + "---\n" + load:                       "line 2: a second document",
		load + "derve: []":                          `line 2: the file has no key "derve"; did you mean`,
		load + deriving("tag: a, tag: b"):           "line 2: tag comes twice",
		load + deriving(""):                         "line 2: the rule needs one of",
		load + deriving("tag: a, split: b"):         "line 2: a rule cannot have both",
		load + deriving("between: a"):               "line 2: between needs a list of two",
		load + deriving("words: 3"):                 "line 2: words must be true or false",
		load + deriving("column: a"):                "line 2: a column is taken from a row",
		load + deriving("tag: a, shape: b"):         "line 2: shape must be",
		load + deriving("tag: a, edge: a b"):        "line 2: the name",
		load + "drop: z":                            `line 2: no rule makes "z"`,
		load + "derive: [{from: z, to: y, tag: a}]": "line 2: nothing that is loaded leads to the type z",
		load + "relate: [{from: x, to: x, ancestor: x, edge: e}]":                       "line 2: no rules derive x from x",
		load + "derive: [{from: x, to: x, tag: a, keep-tag: true}]":                     "line 2: the rule would never end",
		load + "derive:\n- {from: x, to: y, words: true}\n- {from: y, to: x, split: a}": "line 3: the rule would never end",
	} {
		_, err := extracted(t.TempDir(), rules, "<a/>")
		require.ErrorContains(t, err, want, rules)
	}
	got, err := extracted(t.TempDir(), loading("")+"derive: [{from: x, to: x, words: true, shape: graph}]", "a b")
	require.NoError(t, err)
	assert.Equal(t, []string{"a b", "a", "b"}, got.values)
}

func TestBadInputNamesItsFile(t *testing.T) {
	for _, c := range []struct{ rules, data, want string }{
		{loading("tag: a"), "<a>\n<b>", "line 2: the XML is truncated"},
		{loading("tag: a"), `<!DOCTYPE a [<!ENTITY e SYSTEM "in">]><a>&e;</a>`, "external"},
		{loading("field: a"), `{"a": [1,`, "truncated"},
		{loading("field: a"), `{"a": x}`, "invalid JSON at byte 7"},
		{loading("between: [a, b]"), "a b a", `no "b" ends`},
		{loading("words: true"), "a\n\xff\n", "with the rule's key encoding"},
		{loading("rows: true"), "a,b\n1,2\n1,2,3\n", "line 3: it has 3 fields"},
		{
			loading("rows: true") + deriving("column: names"),
			"id,name\n1,2\n",
			`line 2: in "x#1", for the rule at line 2 of rules: there is no column "names"`,
		},
	} {
		_, err := extracted(t.TempDir(), c.rules, c.data)
		require.ErrorContains(t, err, c.want)
		require.ErrorAs(t, err, new(*fault.InputError))
	}
}

func FuzzRules(f *testing.F) {
	f.Add(loading("tag: a") + deriving("between: [a, b], shape: graph") + "relate: [{from: y, to: y, ancestor: x, edge: e}]")
	f.Fuzz(func(t *testing.T, text string) {
		if r := new(Rules); r.parse([]byte(text), "") == nil {
			require.NoError(t, r.WriteModel(io.Discard))
		}
	})
}

func FuzzInput(f *testing.F) {
	ways := []string{"tag: a", "attribute: k", "field: a", "between: [a, b]", "split: a", "words: true"}
	f.Add(`<a k="1"><a>{"a": [1]}</a></a>`, uint8(0), uint8(2))
	f.Add("a,b\n1,\"2\"\n", uint8(len(ways)), uint8(0))
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, data string, load, derive uint8) {
		rules := loading("rows: true") + deriving("column: 2")
		if int(load) < len(ways) {
			rules = loading(ways[load]) + deriving(ways[int(derive)%len(ways)])
		}
		if _, err := extracted(folder, rules, data); err != nil {
			require.ErrorAs(t, err, new(*fault.InputError))
		}
	})
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestAFailedOutputEndsTheRun(t *testing.T) {
	rules, err := Open(t.Context(), "../../examples/bibliography/coauthors.yaml")
	require.NoError(t, err)
	rules.limits.Block = 1
	require.Equal(t, io.ErrShortWrite, rules.WriteGraphML(t.Context(), fullDisk{}))
}
