package graphs

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/bench"
	"github.com/scjoin/scjoin/internal/file/records"
)

// A reportFile is one part of a report.
type reportFile struct {
	Name  string
	Write func(io.Writer) error
}

// reportFiles returns the files for some snapshots of a graph. The plots of one graph show the last.
func reportFiles(snapshots []*Analysis) []reportFile {
	last := snapshots[len(snapshots)-1]
	files := []reportFile{
		{"levels.tsv", text(levelTable(snapshots))},
		{"distributions.tsv", text(distributionTable(snapshots))},
		{"ratios.svg", picture(last.ratioPanels())},
		{"distributions.svg", picture(last.distributionPanels())},
	}
	if len(snapshots) > 1 {
		files = append(files, reportFile{"growth.svg", picture(growthPanels(snapshots))})
	}
	return files
}

func text(s string) func(io.Writer) error {
	return func(out io.Writer) error {
		_, err := io.WriteString(out, s)
		return err
	}
}

func picture(panels []bench.Panel) func(io.Writer) error {
	return func(out io.Writer) error { return bench.WriteChart(out, "svg", panels...) }
}

func ratio(a, b int64) float64 { return float64(a) / float64(max(b, 1)) }

func largest(h bench.Histogram) int64 { return slices.Max(append(h.Values(), 0)) }

func (a *Analysis) cell() string { return strings.ReplaceAll(records.Defuse(a.Name), "\t", `\t`) }

func levelTable(snapshots []*Analysis) string {
	var b strings.Builder
	b.WriteString("graph\tk\tnodes\tedges\tblocks\tblock_edges\tnode_ratio\tedge_ratio\t" +
		"mean_degree\tblock_mean_degree\tlargest_block\tmean_signature\tlongest_signature\n")
	for _, a := range snapshots {
		for k, l := range a.Levels {
			_, pairs := l.SignatureLengths.Totals()
			fmt.Fprintf(&b, "%s\t%d\t%d\t%d\t%d\t%d\t%.4g\t%.4g\t%.4g\t%.4g\t%d\t%.4g\t%d\n",
				a.cell(), k, a.Nodes, a.Edges, l.Nodes, l.Edges,
				ratio(l.Nodes, a.Nodes), ratio(l.Edges, a.Edges), ratio(a.Edges, a.Nodes), ratio(l.Edges, l.Nodes),
				largest(l.BlockSizes), ratio(pairs, l.Nodes), largest(l.SignatureLengths))
		}
	}
	return b.String()
}

// measures are the distributions of a level. The graph itself has the first two.
var measures = []struct {
	name, counted string
	of            func(Level) bench.Histogram
}{
	{"in-degree", "nodes or blocks", func(l Level) bench.Histogram { return l.InDegrees }},
	{"out-degree", "nodes or blocks", func(l Level) bench.Histogram { return l.OutDegrees }},
	{"block size", "blocks", func(l Level) bench.Histogram { return l.BlockSizes }},
	{"signature length", "blocks", func(l Level) bench.Histogram { return l.SignatureLengths }},
}

func distributionTable(snapshots []*Analysis) string {
	var b strings.Builder
	b.WriteString("graph\tk\tmeasure\tvalue\tcount\n")
	write := func(a *Analysis, k string, l Level) {
		for _, m := range measures {
			for _, value := range m.of(l).Values() {
				fmt.Fprintf(&b, "%s\t%s\t%s\t%d\t%d\n", a.cell(), k, m.name, value, m.of(l)[value])
			}
		}
	}
	for _, a := range snapshots {
		write(a, "", Level{Shape: a.Shape})
		for k, l := range a.Levels {
			write(a, fmt.Sprint(k), l)
		}
	}
	return b.String()
}

func (a *Analysis) ratioPanels() []bench.Panel {
	nodes, edges := bench.Series{Name: "nodes"}, bench.Series{Name: "edges"}
	summary, original := bench.Series{Name: "blocks"}, bench.Series{Name: "graph"}
	for k, l := range a.Levels {
		nodes.Add(float64(k), ratio(l.Nodes, a.Nodes))
		edges.Add(float64(k), ratio(l.Edges, a.Edges))
		summary.Add(float64(k), ratio(l.Edges, l.Nodes))
		original.Add(float64(k), ratio(a.Edges, a.Nodes))
	}
	k := bench.Axis{Label: "k"}
	return []bench.Panel{
		{
			Title:  "Reduction",
			X:      k,
			Y:      bench.Axis{Label: "summary ÷ graph", Log: true},
			Series: []bench.Series{nodes, edges},
			Lines:  true,
		},
		{
			Title:  "Mean degree",
			X:      k,
			Y:      bench.Axis{Label: "edges ÷ nodes"},
			Series: []bench.Series{original, summary},
			Lines:  true,
		},
	}
}

// distributionPanels show how many have at least each value, in which a power law is a straight line.
func (a *Analysis) distributionPanels() (panels []bench.Panel) {
	for _, m := range measures {
		panel := bench.Panel{
			X:     bench.Axis{Label: m.name, Log: true},
			Y:     bench.Axis{Label: m.counted + " with at least that", Log: true},
			Lines: true,
		}
		panel.Series = append(panel.Series, atLeast("graph", m.of(Level{Shape: a.Shape})))
		for k, l := range a.Levels[1:] {
			panel.Series = append(panel.Series, atLeast(fmt.Sprint("k = ", k+1), m.of(l)))
		}
		panels = append(panels, panel)
	}
	return panels
}

func atLeast(name string, h bench.Histogram) (s bench.Series) {
	left, _ := h.Totals()
	for _, value := range h.Values() {
		s.Name = name
		s.Add(float64(value), float64(left))
		left -= h[value]
	}
	return s
}

// growthPanels compare the snapshots at their highest levels.
func growthPanels(snapshots []*Analysis) []bench.Panel {
	sizes := []bench.Series{{Name: "nodes"}, {Name: "edges"}, {Name: "blocks"}, {Name: "block edges"}}
	against := []bench.Series{{Name: "nodes"}, {Name: "edges"}}
	for i, a := range snapshots {
		l := a.Levels[len(a.Levels)-1]
		for s, size := range []int64{a.Nodes, a.Edges, l.Nodes, l.Edges} {
			sizes[s].Add(float64(i+1), float64(size))
		}
		against[0].Add(float64(a.Nodes), float64(l.Nodes))
		against[1].Add(float64(a.Edges), float64(l.Edges))
	}
	return []bench.Panel{
		{Title: "Growth", X: bench.Axis{Label: "snapshot"}, Y: bench.Axis{Log: true}, Series: sizes, Lines: true},
		{
			Title:  "Summary against graph",
			X:      bench.Axis{Label: "in the graph", Log: true},
			Y:      bench.Axis{Label: "in the summary", Log: true},
			Series: against,
			Lines:  true,
		},
	}
}
