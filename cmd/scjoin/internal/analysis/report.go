package analysis

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/survey"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/report/chart"
)

// A File is one part of a report.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Report returns the files for some snapshots of a graph. The plots of one graph show the last.
func Report(snapshots []*Analysis) []File {
	last := snapshots[len(snapshots)-1]
	files := []File{
		{"levels.tsv", text(levelTable(snapshots))},
		{"distributions.tsv", text(distributionTable(snapshots))},
		{"ratios.svg", picture(last.ratioPanels())},
		{"distributions.svg", picture(last.distributionPanels())},
	}
	if len(snapshots) > 1 {
		files = append(files, File{"growth.svg", picture(growthPanels(snapshots))})
	}
	return files
}

func text(s string) func(io.Writer) error {
	return func(out io.Writer) error {
		_, err := io.WriteString(out, s)
		return err
	}
}

func picture(panels []chart.Panel) func(io.Writer) error {
	return func(out io.Writer) error { return chart.Write(out, "svg", panels...) }
}

func ratio(a, b int64) float64 { return float64(a) / float64(max(b, 1)) }

func largest(h survey.Histogram) int64 { return slices.Max(append(h.Values(), 0)) }

func (a *Analysis) cell() string { return strings.ReplaceAll(records.Defuse(a.Name), "\t", `\t`) }

func levelTable(snapshots []*Analysis) string {
	var b strings.Builder
	b.WriteString("graph\tk\tnodes\tedges\tblocks\tblock_edges\tnode_ratio\tedge_ratio\tmean_degree\tblock_mean_degree\tlargest_block\tmean_signature\tlongest_signature\n")
	for _, a := range snapshots {
		for k, l := range a.Levels {
			_, pairs := l.SignatureLengths.Totals()
			fmt.Fprintf(&b, "%s\t%d\t%d\t%d\t%d\t%d\t%.4g\t%.4g\t%.4g\t%.4g\t%d\t%.4g\t%d\n", a.cell(), k, a.Nodes, a.Edges, l.Nodes, l.Edges,
				ratio(l.Nodes, a.Nodes), ratio(l.Edges, a.Edges), ratio(a.Edges, a.Nodes), ratio(l.Edges, l.Nodes),
				largest(l.BlockSizes), ratio(pairs, l.Nodes), largest(l.SignatureLengths))
		}
	}
	return b.String()
}

// measures are the distributions of a level. The graph itself has the first two.
var measures = []struct {
	name, counted string
	of            func(Level) survey.Histogram
}{
	{"in-degree", "nodes or blocks", func(l Level) survey.Histogram { return l.InDegrees }},
	{"out-degree", "nodes or blocks", func(l Level) survey.Histogram { return l.OutDegrees }},
	{"block size", "blocks", func(l Level) survey.Histogram { return l.BlockSizes }},
	{"signature length", "blocks", func(l Level) survey.Histogram { return l.SignatureLengths }},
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

func (a *Analysis) ratioPanels() []chart.Panel {
	nodes, edges := chart.Series{Name: "nodes"}, chart.Series{Name: "edges"}
	summary, original := chart.Series{Name: "blocks"}, chart.Series{Name: "graph"}
	for k, l := range a.Levels {
		nodes.Add(float64(k), ratio(l.Nodes, a.Nodes))
		edges.Add(float64(k), ratio(l.Edges, a.Edges))
		summary.Add(float64(k), ratio(l.Edges, l.Nodes))
		original.Add(float64(k), ratio(a.Edges, a.Nodes))
	}
	k := chart.Axis{Label: "k"}
	return []chart.Panel{
		{Title: "Reduction", X: k, Y: chart.Axis{Label: "summary ÷ graph", Log: true}, Series: []chart.Series{nodes, edges}, Lines: true},
		{Title: "Mean degree", X: k, Y: chart.Axis{Label: "edges ÷ nodes"}, Series: []chart.Series{original, summary}, Lines: true},
	}
}

// distributionPanels show how many have at least each value, in which a power law is a straight line.
func (a *Analysis) distributionPanels() (panels []chart.Panel) {
	for _, m := range measures {
		panel := chart.Panel{X: chart.Axis{Label: m.name, Log: true}, Y: chart.Axis{Label: m.counted + " with at least that", Log: true}, Lines: true}
		panel.Series = append(panel.Series, atLeast("graph", m.of(Level{Shape: a.Shape})))
		for k, l := range a.Levels[1:] {
			panel.Series = append(panel.Series, atLeast(fmt.Sprint("k = ", k+1), m.of(l)))
		}
		panels = append(panels, panel)
	}
	return panels
}

func atLeast(name string, h survey.Histogram) (s chart.Series) {
	left, _ := h.Totals()
	for _, value := range h.Values() {
		s.Name = name
		s.Add(float64(value), float64(left))
		left -= h[value]
	}
	return s
}

// growthPanels compare the snapshots at their highest levels.
func growthPanels(snapshots []*Analysis) []chart.Panel {
	sizes := []chart.Series{{Name: "nodes"}, {Name: "edges"}, {Name: "blocks"}, {Name: "block edges"}}
	against := []chart.Series{{Name: "nodes"}, {Name: "edges"}}
	for i, a := range snapshots {
		l := a.Levels[len(a.Levels)-1]
		for s, size := range []int64{a.Nodes, a.Edges, l.Nodes, l.Edges} {
			sizes[s].Add(float64(i+1), float64(size))
		}
		against[0].Add(float64(a.Nodes), float64(l.Nodes))
		against[1].Add(float64(a.Edges), float64(l.Edges))
	}
	return []chart.Panel{
		{Title: "Growth", X: chart.Axis{Label: "snapshot"}, Y: chart.Axis{Log: true}, Series: sizes, Lines: true},
		{Title: "Summary against graph", X: chart.Axis{Label: "in the graph", Log: true}, Y: chart.Axis{Label: "in the summary", Log: true}, Series: against, Lines: true},
	}
}
