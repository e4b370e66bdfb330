package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// An attributedGraph has nodes n0, n1 and so on, each with a label and an age, and edges with labels and weights.
type attributedGraph struct {
	nodes [][2]string
	edges [][4]string
}

func drawAttributedGraph(t *rapid.T) (g attributedGraph) {
	number := rapid.SampledFrom([]string{"7", "30"})
	n := rapid.IntRange(2, 6).Draw(t, "nodes")
	for u := range n {
		g.nodes = append(g.nodes, [2]string{rapid.SampledFrom([]string{"Cat", "Dog"}).Draw(t, "type"), number.Draw(t, "age")})
		for _, v := range rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 1, 2, rapid.ID).Draw(t, "targets") {
			label := rapid.SampledFrom([]string{"likes", "fears"}).Draw(t, "label")
			g.edges = append(g.edges, [4]string{fmt.Sprint("n", u), label, fmt.Sprint("n", v), number.Draw(t, "weight")})
		}
	}
	return g
}

// files returns the graph in each format that is text.
func (g attributedGraph) files() map[string]string {
	graphML := `<graphml><key id="t" for="all" attr.name="type"/><key id="a" for="node" attr.name="age" attr.type="long"/>` +
		`<key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">`
	files := map[string]string{
		"nodes.csv":  "node,label,age\n",
		"links.csv":  "source,label,target,weight\n",
		"labels.tsv": "node\tlabel\n",
	}
	for u, node := range g.nodes {
		graphML += fmt.Sprintf(`<node id="n%d"><data key="t">%s</data><data key="a">%s</data></node>`, u, node[0], node[1])
		files["nodes.csv"] += fmt.Sprintf("n%d,%s,%s\n", u, node[0], node[1])
		files["labels.tsv"] += fmt.Sprintf("n%d\t%s\n", u, node[0])
		files["typed.tsv"] += fmt.Sprintf("n%d\trdf:type\t%s\n", u, node[0])
		files["typed.nt"] += fmt.Sprintf("<x:n%d> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:%s> .\n", u, node[0])
	}
	for _, e := range g.edges {
		graphML += fmt.Sprintf(`<edge source="%s" target="%s"><data key="t">%s</data><data key="w">%s</data></edge>`,
			e[0], e[2], e[1], e[3])
		files["links.csv"] += strings.Join(e[:], ",") + "\n"
		files["typed.tsv"] += strings.Join(e[:3], "\t") + "\n"
		files["typed.nt"] += fmt.Sprintf("<x:%s> <x:%s> <x:%s> .\n", e[0], e[1], e[2])
	}
	files["g.graphml"] = graphML + "</graph></graphml>"
	files["g.xml"] = files["g.graphml"]
	files["typed.ttl"] = files["typed.nt"]
	files["typed.nq"] = strings.ReplaceAll(files["typed.nt"], " .\n", " <x:g> .\n")
	return files
}

// A graphFolder runs commands among the files of one graph.
type graphFolder struct {
	*rapid.T
	path string
}

// run returns a command's lines in order, without what RDF adds to the names.
func (f graphFolder) run(input []byte, args ...string) []string {
	var errors bytes.Buffer
	cmd := exec.Command("scjoin", args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = f.path, bytes.NewReader(input), &errors
	out, err := cmd.Output()
	require.NoError(f, err, "%q: %s", args, &errors)
	text := strings.NewReplacer("<x:", "", "<", "", ">", "").Replace(string(out))
	return slices.Sorted(strings.Lines(text))
}

// ask runs a command on a file, which it gives by name, compressed, or as a stream.
func (f graphFolder) ask(command, reading []string) []string {
	file := reading[0]
	data, err := os.ReadFile(filepath.Join(f.path, file))
	require.NoError(f, err)
	way := rapid.SampledFrom([]string{"name", "compressed", "stream", "compressed stream"}).Draw(f.T, "way")
	if strings.Contains(way, "compressed") {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write(data)
		require.NoError(f, w.Close())
		file, data = file+".gz", packed.Bytes()
		require.NoError(f, os.WriteFile(filepath.Join(f.path, file), data, 0o600))
	}
	if strings.Contains(way, "stream") {
		file = "-"
	}
	return f.run(data, slices.Concat(command[:1], []string{file}, reading[1:], command[1:])...)
}

func TestEveryFormatGivesOneGraph(t *testing.T) {
	withAttributes := [][]string{{"g.graphml"}, {"g.xml"}, {"graphml.k2"}, {"tables.k2"}}
	withLabels := slices.Concat(withAttributes, [][]string{
		{"links.csv", "--node-labels", "labels.tsv"}, {"links.parquet", "--node-labels", "labels.tsv"},
		{"links.arrow", "--node-labels", "labels.tsv"}, {"links.k2", "--node-labels", "labels.tsv"},
		{"typed.tsv", "--type-labels"}, {"typed.k2", "--type-labels"},
	})
	inRDF := [][]string{{"typed.nt", "--type-labels"}, {"typed.ttl", "--type-labels"}, {"typed.nq", "--type-labels"}}
	questions := []struct {
		command  []string
		readings [][]string
	}{
		{[]string{"bisim"}, slices.Concat(withLabels, inRDF)},
		{[]string{"bisim", "--memory", "64MiB"}, slices.Concat(withLabels, inRDF)},
		{[]string{"bisim", "--store", "store"}, slices.Concat(withLabels, inRDF)},
		{[]string{"sim"}, slices.Concat(withLabels, inRDF)},
		{[]string{"trace"}, slices.Concat(withLabels, inRDF)},
		{[]string{"convert"}, slices.Concat(withLabels[2:], inRDF)},
		{[]string{"query", "SELECT * { ?x a ?type ; ?p ?y . ?y a ?other }"}, slices.Concat(withLabels, inRDF)},
		{[]string{"query", "SELECT * { ?x a <Cat> ; <likes>+ ?y }"}, withLabels},
		{[]string{"query", "SELECT ?x ?w { ?x <age> 30 . ?e <weight> ?w ; ?end ?x }"}, withAttributes},
		{[]string{"query", "--no-node-labels", "SELECT ?x ?age { ?x <age> ?age ; a [] }"}, withAttributes},
	}
	path := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		f := graphFolder{t, path}
		for name, text := range drawAttributedGraph(t).files() {
			require.NoError(t, os.WriteFile(filepath.Join(path, name), []byte(text), 0o600))
		}
		question := rapid.SampledFrom(questions).Draw(t, "question")
		command := slices.Concat(question.command, rapid.SampledFrom([][]string{nil, {"--undirected"}}).Draw(t, "flags"))
		if command[0] == "convert" {
			command = append(command, "--graph")
		}
		reading := rapid.SampledFrom(question.readings).Draw(t, "reading")
		if maker, isMade := madeGraphFiles[reading[0]]; isMade {
			f.run(nil, append(strings.Fields(maker), reading[0])...)
		}
		want := f.run(nil, slices.Concat(command[:1], []string{"g.graphml"}, command[1:])...)
		require.Equal(t, want, f.ask(command, reading))
	})
}

// madeGraphFiles has the command that writes each binary file.
var madeGraphFiles = map[string]string{
	"graphml.k2":    "pack g.xml",
	"tables.k2":     "pack --structure attributed --node-labels nodes.csv links.csv",
	"links.k2":      "pack links.csv",
	"typed.k2":      "convert typed.tsv",
	"links.parquet": "convert --graph links.csv",
	"links.arrow":   "convert --graph links.csv",
}
