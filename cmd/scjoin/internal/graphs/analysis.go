package graphs

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/internal/bench"
)

// This file measures what k-bisimulation makes of a graph, as chapter 5 of Luo's thesis does.

// A Level is the k-BPR graph: a node for each block, and one edge without a label for each ordered
// pair of blocks that some edge joins.
type Level struct {
	Shape
	BlockSizes bench.Histogram
	// SignatureLengths has, for each block, the number of distinct pairs of an edge label and a
	// block of the level before. It is empty at level 0.
	SignatureLengths bench.Histogram
}

// A Shape is the size and the degrees of a graph.
type Shape struct {
	Nodes, Edges          int64
	InDegrees, OutDegrees bench.Histogram
}

// An Analysis is a graph and its levels from 0 on.
type Analysis struct {
	Name string
	Shape
	Levels []Level
}

type edge struct{ source, label, target int32 }

// analyse analyses the levels up to k.
func analyse(ctx context.Context, name string, g *graph.Graph, k int, opts graph.Options) (*Analysis, error) {
	edges := edgesOf(g)
	a := &Analysis{Name: name, Shape: shapeOf(g.NumNodes(), edges)}
	var before *graph.Partition
	for level := 0; level <= k; level++ {
		p, err := bisim.Compute(ctx, g, level, opts)
		if err != nil {
			return nil, err
		}
		l := Level{Shape: shapeOf(p.NumClasses(), mapped(edges, p, p, false)), BlockSizes: bench.Histogram{}}
		for block := range p.NumClasses() {
			l.BlockSizes[int64(p.Size(block))]++
		}
		if before != nil {
			l.SignatureLengths = signatureLengths(edges, p, before, opts.Direction)
		}
		a.Levels = append(a.Levels, l)
		if before != nil && before.NumClasses() == p.NumClasses() { // all later levels are the same
			break
		}
		before = p
	}
	return a, nil
}

func edgesOf(g *graph.Graph) (edges []edge) {
	labels := map[string]int32{}
	for u := range g.NumNodes() {
		for label, v := range g.Edges(u) {
			if _, isKnown := labels[label]; !isKnown {
				labels[label] = int32(len(labels))
			}
			edges = append(edges, edge{int32(u), labels[label], int32(v)})
		}
	}
	return edges
}

// mapped returns the distinct edges between the sources' and the targets' blocks.
func mapped(edges []edge, sources, targets *graph.Partition, keepLabels bool) []edge {
	result := make([]edge, len(edges))
	for i, e := range edges {
		result[i] = edge{int32(sources.Class(int(e.source))), 0, int32(targets.Class(int(e.target)))}
		if keepLabels {
			result[i].label = e.label
		}
	}
	slices.SortFunc(result, func(a, b edge) int { return int(cmp.Or(a.source-b.source, a.label-b.label, a.target-b.target)) })
	return slices.Compact(result)
}

func shapeOf(nodes int, edges []edge) Shape {
	in, out := make([]int64, nodes), make([]int64, nodes)
	for _, e := range edges {
		out[e.source]++
		in[e.target]++
	}
	return Shape{int64(nodes), int64(len(edges)), histogramOf(in), histogramOf(out)}
}

func histogramOf(values []int64) bench.Histogram {
	h := bench.Histogram{}
	for _, value := range values {
		h[value]++
	}
	return h
}

func signatureLengths(edges []edge, p, before *graph.Partition, direction graph.Direction) bench.Histogram {
	lengths := make([]int64, p.NumClasses())
	if direction != graph.Backward {
		for _, e := range mapped(edges, p, before, true) {
			lengths[e.source]++
		}
	}
	if direction == graph.Backward || direction == graph.Both {
		for _, e := range mapped(edges, before, p, true) {
			lengths[e.target]++
		}
	}
	return histogramOf(lengths)
}
