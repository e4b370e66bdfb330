package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/query"
	"github.com/scjoin/scjoin/internal/bench"
)

// classes are the thesis's, as subject-object joins. Capitals stand for the terms of two edges that meet.
var classes = [][2]string{
	{"A", "S P ?x . ?x Q O"}, {"B", "?s P ?x . ?x Q O"}, {"C", "?s P ?x . ?x Q ?o"}, {"D", "S P ?x . ?x ?q O"},
	{"E.1", "?s P ?x . ?x ?q O"}, {"E.2", "S P ?x . ?x ?q ?o"}, {"F", "?s P ?x . ?x ?q ?o"},
	{"G", "S ?p ?x . ?x ?q O"}, {"H", "?s ?p ?x . ?x ?q O"},
}

// joins prints the geometric mean of the microseconds that random joins take.
func joins(ctx context.Context, path string, out io.Writer) error {
	fmt.Fprintln(out, "structure\tclass\tchain\tindependent\tinteractive\tauto\tchain, eager")
	ways := []query.Options{{Join: query.Chain}, {Join: query.Independent}, {Join: query.Interactive}, {},
		{Join: query.Chain, Eager: true}}
	var samples []*strings.Replacer
	for _, structure := range []k2tree.Structure{k2tree.Triples, k2tree.Interleaved} {
		file, err := pack(ctx, graphio.Source{Path: path}, k2tree.Options{Structure: structure})
		if err != nil {
			return err
		}
		if samples == nil {
			samples = meetings(file)
		}
		for _, class := range classes {
			logs := make([]float64, len(ways))
			for _, sample := range samples {
				if err := timeJoin(ctx, file, "SELECT * { "+sample.Replace(class[1])+" }", ways, logs); err != nil {
					return err
				}
			}
			fmt.Fprintf(out, "%s\t%s", structure, class[0])
			for _, sum := range logs {
				fmt.Fprintf(out, "\t%.0f", 1e6*math.Exp(sum/float64(len(samples))))
			}
			fmt.Fprintln(out)
		}
	}
	return nil
}

// timeJoin adds the logarithm of each way's seconds.
func timeJoin(ctx context.Context, file *k2tree.File, text string, ways []query.Options, logs []float64) error {
	q, err := query.SPARQL(text)
	if err != nil {
		return err
	}
	counts := make([]int64, len(ways))
	for i, opts := range ways {
		logs[i] += math.Log(bench.BestTime(func() {
			var failure error
			counts[i], failure = q.Count(ctx, file, opts)
			err = cmp.Or(err, failure)
		}))
	}
	if err == nil && (counts[0] == 0 || slices.Min(counts) != slices.Max(counts)) {
		return errors.New("the strategies differ on " + text)
	}
	return err
}

func meetings(file *k2tree.File) (samples []*strings.Replacer) {
	const wanted = 8
	random, edges := rand.New(rand.NewPCG(1, 1)), slices.Collect(file.Edges(k2tree.Pattern{}))
	term := func(name string) string { return "<" + strings.Trim(name, "<>") + ">" }
	for _, i := range random.Perm(len(edges)) {
		a := edges[i]
		if next := slices.Collect(file.Edges(k2tree.Pattern{Source: &a.Target})); len(next) > 0 {
			if b := next[random.IntN(len(next))]; !strings.HasPrefix(b.Target, `"`) {
				samples = append(samples,
					strings.NewReplacer("S", term(a.Source), "P", term(a.Label), "Q", term(b.Label), "O", term(b.Target)))
			}
		}
		if len(samples) == wanted {
			break
		}
	}
	return samples
}
