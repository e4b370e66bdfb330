package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/bench"
)

var classes = []string{"covered", "longer", "rooted", "deep", "branching"}

// drawQueries returns up to so many of each class, out of the distinct ones that the tree's own paths give.
func drawQueries(tree *pathindex.Tree, count int) map[string][]string {
	all := map[string]map[string]bool{}
	for _, class := range classes {
		all[class] = map[string]bool{}
	}
	for node := 1; node <= tree.Len(); node++ {
		var names []string
		for above := node; above > 0; above = tree.Parent(above) {
			names = slices.Insert(names, 0, tree.Name(above))
		}
		all["rooted"]["/all/"+strings.Join(names, "/")] = true
		for length := 1; length <= min(len(names), 5); length++ {
			class, last := "covered", names[len(names)-length:]
			if length > 3 {
				class = "longer"
			}
			all[class]["//"+strings.Join(last, "/")] = true
			if length == 3 {
				all["deep"]["//"+last[0]+"//"+last[2]] = true
				all["branching"][fmt.Sprintf("//%s[%s/%s]/%[2]s", last[0], last[1], last[2])] = true
			}
		}
	}
	random, drawn := rand.New(rand.NewPCG(1, 1)), map[string][]string{}
	for _, class := range classes {
		texts := slices.Sorted(maps.Keys(all[class]))
		random.Shuffle(len(texts), func(i, k int) { texts[i], texts[k] = texts[k], texts[i] })
		drawn[class] = texts[:min(count, len(texts))]
	}
	return drawn
}

func readDocument(ctx context.Context, path string) ([]byte, *pathindex.Tree, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	tree, err := pathindex.ReadXML(ctx, bytes.NewReader(text), "")
	return text, tree, err
}

// timeQueries returns the geometric mean of the seconds to list each query's elements, and their total.
func timeQueries(ctx context.Context, texts []string, index *pathindex.Index) (seconds float64, found int, err error) {
	for _, text := range texts {
		path, err := query.XPath(text)
		if err != nil {
			return 0, 0, err
		}
		var nodes []int
		seconds += math.Log(bench.BestTime(func() { nodes, err = path.Select(ctx, index) }))
		if err != nil {
			return 0, 0, err
		}
		found += len(nodes)
	}
	return math.Exp(seconds / float64(len(texts))), found, nil
}

func (t trial) indexes(ctx context.Context) error {
	const queriesOfAClass = 20
	text, one, err := readDocument(ctx, t.file)
	if err != nil {
		return err
	}
	tree, err := pathindex.ReadXML(ctx, bytes.NewReader(repeated(text, 1+t.size/one.Len())), "")
	if err != nil {
		return err
	}
	queries, walked, answers := drawQueries(one, queriesOfAClass), map[string]float64{}, map[string]int{}
	fmt.Fprintf(t.out, "%d elements\nindex\tbuild s\t%s\tmean\n", tree.Len(), strings.Join(classes, "\t"))
	for _, way := range []struct {
		kind pathindex.Kind
		k    int
	}{{pathindex.None, 0}, {pathindex.A, 2}, {pathindex.A, graph.Full}, {pathindex.N, 2}, {pathindex.P, 2}} {
		var index *pathindex.Index
		build := bench.BestTime(func() { index, err = pathindex.New(ctx, tree, way.kind, way.k, pathindex.Options{}) })
		if err != nil {
			return err
		}
		fmt.Fprintf(t.out, "%s %d\t%.3f", way.kind, way.k, build)
		product := 1.0
		for _, class := range classes {
			seconds, found, err := timeQueries(ctx, queries[class], index)
			switch {
			case err != nil:
				return err
			case way.kind == pathindex.None:
				walked[class], answers[class] = seconds, found
				fmt.Fprintf(t.out, "\t%.0f µs", 1e6*seconds)
			case found != answers[class]:
				return errors.New("an index and the walk disagree")
			default:
				fmt.Fprintf(t.out, "\t%.1f×", walked[class]/seconds)
			}
			product *= walked[class] / seconds
		}
		fmt.Fprintf(t.out, "\t%.1f×\n", math.Pow(product, 1/float64(len(classes))))
	}
	return nil
}
