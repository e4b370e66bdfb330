package graphs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/spill"
)

// LayoutOptions adjust CompareLayouts.
type LayoutOptions struct {
	Queries, Threads int
	Progress         func(fraction float64) // may be nil
}

// A LayoutResult has the measures of chapter 7 of Álvarez García's thesis, with work counted in nodes of trees.
type LayoutResult struct {
	Layout string
	Shards int
	// BitsAnEdge is of all shards. A balance is the mean shard's over the heaviest's.
	BitsAnEdge, SpaceBalance, WorkBalance float64
	// SpeedUp is the work of one tree over that of the heaviest shard.
	SpeedUp float64
}

// LayoutResults are by layout, and then by the number of shards.
type LayoutResults []LayoutResult

var shardCounts = []int{4, 9, 16, 25}

type layoutTrial struct {
	ctx   context.Context
	graph *graph.Graph
	nodes []string
	path  string
	opts  LayoutOptions
}

// compareLayouts shares a graph's edges, without their labels, in each way. It asks for the direct and
// the reverse neighbours of nodes that are spread evenly over the graph.
func compareLayouts(ctx context.Context, g *graph.Graph, opts LayoutOptions) (results LayoutResults, err error) {
	if g.NumEdges() == 0 {
		return nil, errors.New("the graph has no edges")
	}
	dir, err := spill.TemporaryDir("")
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	t := layoutTrial{ctx: ctx, graph: g, path: filepath.Join(dir.Path, "graph.k2"), opts: opts}
	// Steps of the golden ratio favour no remainder, as even steps would under the cyclic layouts.
	for i := range min(opts.Queries, g.NumNodes()) {
		_, fraction := math.Modf(float64(i) * math.Phi)
		t.nodes = append(t.nodes, g.Name(int(fraction*float64(g.NumNodes()))))
	}
	layouts := k2tree.Layouts()
	_, alone, _, err := t.measure(layouts[0], 1)
	if err != nil {
		return nil, err
	}
	for _, layout := range layouts {
		for _, shards := range shardCounts {
			bits, work, edges, err := t.measure(layout, shards)
			if err != nil {
				return nil, err
			}
			results = append(results,
				LayoutResult{layout, shards, total(bits) / edges, balance(bits), balance(work), total(alone) / heaviest(work)})
			if opts.Progress != nil {
				opts.Progress(float64(len(results)) / float64(len(layouts)*len(shardCounts)))
			}
		}
	}
	return results, nil
}

func total(values []int64) (sum float64) {
	for _, v := range values {
		sum += float64(v)
	}
	return sum
}

func heaviest(values []int64) float64 { return float64(max(slices.Max(values), 1)) }

func balance(values []int64) float64 { return total(values) / float64(len(values)) / heaviest(values) }

func (t *layoutTrial) measure(layout string, count int) (bits, work []int64, edges float64, err error) {
	files := map[string]*bytes.Buffer{t.path: {}}
	shards := make([]io.Writer, count)
	for i := range shards {
		shard := new(bytes.Buffer)
		files[k2tree.ShardPath(t.path, i, count)], shards[i] = shard, shard
	}
	err = k2tree.PackShards(t.ctx, files[t.path], shards, layout, t.graph,
		k2tree.Options{Structure: k2tree.K2, Threads: t.opts.Threads})
	if err != nil {
		return nil, nil, 0, err
	}
	for path, data := range files {
		if err := os.WriteFile(path, data.Bytes(), 0o600); err != nil {
			return nil, nil, 0, err
		}
	}
	file, err := k2tree.Open(t.path)
	if err != nil {
		return nil, nil, 0, err
	}
	defer file.Close()
	_, work, err = file.Neighbors(t.ctx, t.nodes, graph.Options{Direction: graph.Both, Threads: t.opts.Threads})
	return file.ShardBits(), work, float64(file.Info().Edges), err
}

// WriteTable writes TSV with a header.
func (all LayoutResults) WriteTable(w io.Writer) error {
	text := []byte("layout\tshards\tbits_an_edge\tspace_balance\twork_balance\tspeed_up\n")
	for _, r := range all {
		text = fmt.Appendf(text, "%s\t%d\t%.2f\t%.3f\t%.3f\t%.2f\n",
			r.Layout, r.Shards, r.BitsAnEdge, r.SpaceBalance, r.WorkBalance, r.SpeedUp)
	}
	_, err := w.Write(text)
	return err
}

// WriteSVG draws each measure by the number of shards.
func (all LayoutResults) WriteSVG(w io.Writer) error {
	var panels []bench.Panel
	for i, titles := range [][2]string{
		{"Total space", "bits an edge"},
		{"Balance of space", "mean ÷ most"},
		{"Balance of work", "mean ÷ most"},
		{"Speed-up", "one tree's work ÷ most"},
	} {
		panel := bench.Panel{Title: titles[0], X: bench.Axis{Label: "shards"}, Y: bench.Axis{Label: titles[1]}, Lines: true}
		for ofLayout := range slices.Chunk(all, len(shardCounts)) {
			series := bench.Series{Name: ofLayout[0].Layout}
			for _, r := range ofLayout {
				series.Add(float64(r.Shards), []float64{r.BitsAnEdge, r.SpaceBalance, r.WorkBalance, r.SpeedUp}[i])
			}
			panel.Series = append(panel.Series, series)
		}
		panels = append(panels, panel)
	}
	return bench.WriteChart(w, "svg", panels...)
}
