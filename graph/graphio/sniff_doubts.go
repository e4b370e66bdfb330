package graphio

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// otherGraphFormats would be misread as lists of edges. Each is told by its first line.
var otherGraphFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"Pajek", regexp.MustCompile(`^\*(?i:vertices|network|arcs|edges)\b`)},
	{"GML", regexp.MustCompile(`^(Creator\s+"|graph\s*(\[|$))`)},
	{"DOT", regexp.MustCompile(`^(strict\s+)?(di)?graph\b[^,\t]*\{`)},
	{"DIMACS", regexp.MustCompile(`^(c\s.*\n\s*)*p\s+(edge|col|sp|max|min|tw)\s+\d+\s+\d+`)},
	{"UCINET's DL", regexp.MustCompile(`^(?i:dl[\s,]+n\s*=)`)},
	{"GUESS's GDF", regexp.MustCompile(`^nodedef>`)},
}

// refuseOtherGraphs returns an error that names a graph format that is not read.
func (g sniffer) refuseOtherGraphs(h sniff.Head) error {
	for _, format := range otherGraphFormats {
		if !g.IsGiven && (format.start.Match(h.FirstData()) || format.start.Match(h.Text)) {
			return errors.New(
				"not supported: this is a graph in " + format.name + "; export it as a table of edges, or as GraphML")
		}
	}
	return nil
}

// KONECT's files start with "% sym", "% asym" or "% bip". A weight and a time may follow an edge.
var konect = regexp.MustCompile(`^%\s*(sym|asym|bip)\b`)

func (g sniffer) readKONECT(preamble []byte) {
	kind := konect.FindSubmatch(bytes.TrimSpace(preamble))
	if kind == nil || g.isOfNodes {
		return
	}
	if g.SourceCol == "" {
		g.SourceCol, g.TargetCol = "1", "2"
	}
	g.isKONECT = true
	switch string(kind[1]) {
	case "sym":
		g.Undirected = true
		g.Describe("undirected, as its first line says")
	case "bip":
		g.targetPrefix = "right:"
		g.Note("it is bipartite, and each side counts its own nodes, so the targets are named right:1 and so on")
	}
}

// weighCountLine looks at a first row of numbers, which may count the nodes and the edges.
func (g sniffer) weighCountLine(s sniff.Sample, whole bool) error {
	first, rest := s[0].Filled(), s[1:]
	var counts []int
	for _, text := range first {
		if n, err := strconv.Atoi(text); err == nil {
			counts = append(counts, n)
		}
	}
	if len(counts) < len(first) || len(rest) == 0 || g.isKONECT || g.IsGiven && rest.HaveOneWidth() && s.HaveOneWidth() {
		return nil
	}
	whole = whole && len(s) < csv.SampleRecords
	isMETIS := len(counts) > 1 && len(counts) <= 4 && (len(rest) == counts[0] || !whole && counts[0] > len(rest)) &&
		(g.Extension == ".graph" || g.Extension == ".metis" || !rest.HaveOneWidth())
	if isMETIS {
		return errors.New("not supported: this is a graph in METIS's format, with a line of neighbours for each node; " +
			"export it as a table of edges")
	}
	highest := 0
	for _, r := range rest {
		for _, text := range r.Fields[:min(len(r.Fields), 2)] {
			n, _ := strconv.Atoi(text)
			highest = max(highest, n)
		}
	}
	skip := message.Of("{SkipLines=%d}", g.Text.Lines+s[0].Line)
	edges := counts[min(len(counts), 3)-1]
	switch {
	case len(first) != len(rest[0].Filled()) && rest.HaveOneWidth():
		return fail.Errorf("its first line is unlike the others; if that counts the nodes or the edges, use %v", skip)
	case len(counts) > 1 && counts[0] >= highest &&
		(edges == len(rest) && len(rest) > 2 || !whole && edges > highest && edges > len(rest)):
		g.Doubt(message.Of("the first line would be an edge, but seems to count the nodes and the edges"),
			sniff.Way("it does", "{SkipLines=%d}", g.Text.Lines+s[0].Line))
	}
	return nil
}

// weighThreeColumns looks for signs that rows whose columns have no telling names are not source, label, target.
func (g sniffer) weighThreeColumns(s sniff.Sample) {
	sources, middles, lasts := s.Cells(0), s.Cells(1), s.Cells(2)
	slices.Sort(sources)
	areNodes := func(cells []string) int {
		return sniff.Count(cells, func(c string) bool {
			_, found := slices.BinarySearch(sources, c)
			return found
		})
	}
	middleIsNodes := areNodes(middles) > areNodes(lasts) ||
		len(s) >= sniff.ManyRows && sniff.Distinct(middles) > 4*sniff.Distinct(lasts)
	haveNames := !slices.ContainsFunc(sources, cell.IsNumber) // numbers may be labels and nodes by chance
	areWeights := haveNames && sniff.All(lasts, cell.IsNumber)
	labelLast := sniff.Way("the label is last", "{SourceCol=1 TargetCol=2 LabelCol=3}")
	switch {
	case areWeights && (middleIsNodes || len(s) < sniff.ManyRows && !hasFewLabels(s)):
		g.Doubt(message.Of("the third column would be the targets, but has only numbers"),
			sniff.Way("it is a weight or a time", "{SourceCol=1 TargetCol=2}"), labelLast)
	case middleIsNodes && haveNames:
		g.Doubt(message.Of("the second column would be the labels, but looks like the targets"), labelLast)
	case middleIsNodes:
		g.Note("read as source, label and target; if the label is last, use {SourceCol=1 TargetCol=2 LabelCol=3}")
	}
}

// weighComments looks, among the comments above a table, for one that could as well be a row of it.
func (g sniffer) weighComments(comments []byte, top csv.Record) {
	dialect := g.Text.Dialect
	dialect.Comments = false
	for _, line := range (sniff.Head{Text: comments, Whole: true}).Lines() {
		rest := bytes.TrimLeft(line, "#%")
		isProse := len(rest) == 0 || rest[0] == ' ' // as in "####", or "# Nodes: 7"
		if isProse || !csv.IsComment(line) || g.isKONECT {
			continue
		}
		row := dialect.Sample(line, true)
		if len(row) == 1 && len(row[0].Fields) == len(top.Fields) {
			if _, isHeader := g.endsByName(dialect.Sample(rest, true)[0].Fields); !isHeader {
				g.Doubt(message.Of("%s would be skipped, as it starts with %c; if it is a row, put a header above it",
					message.Excerpt(line), line[0]))
			}
			return
		}
	}
}

// hasFewLabels reports whether the second of three columns has fewer values than the third, as labels
// have beside targets, and targets have not beside weights. One row does not tell.
func hasFewLabels(s sniff.Sample) bool {
	return sniff.Distinct(s.Cells(1)) < max(sniff.Distinct(s.Cells(2)), 2)
}

// weighOtherColumns raises the doubt that edges have labels, if a column beside their ends has words.
func (g sniffer) weighOtherColumns(columns []sniff.Column, found ends) {
	source, target := sniff.Ref(columns, found.source), sniff.Ref(columns, found.target)
	var ways []sniff.Choice
	for i, c := range columns {
		hasWords := len(c.Cells) > 0 && sniff.All(c.Cells, plainName.MatchString)
		if hasWords && i != found.source && i != found.target && !g.wantsAttributes {
			label := sniff.Ref(columns, i)
			ways = append(ways, sniff.Way("they have", "{SourceCol=%s TargetCol=%s LabelCol=%s}", source, target, label))
		}
	}
	if ways == nil {
		g.Note("the edges have no labels; {SourceCol}, {LabelCol} and {TargetCol} would take them from a column")
		return
	}
	g.Doubt(message.Of("it is not clear whether the edges have labels"),
		append(ways, sniff.Way("they have none", "{SourceCol=%s TargetCol=%s}", source, target))...)
}

var plainName = regexp.MustCompile(`^\pL[\pL _.-]+[0-9]?$`)

// weighFirstRow looks for signs that a first row, which is read as data, names the columns. Words that are
// in no other row are only a note, unless they are usual names or the graph has no such node.
func (g sniffer) weighFirstRow(s sniff.Sample) {
	first := s[0].Filled()
	isUnique := len(s) > 1 && len(s[1].Filled()) > 1
	for i, name := range first {
		below := s[1:].Elements()
		if g.isOfNodes { // where a label may well be what the nodes are
			below = s[1:].Cells(i)
		}
		isUnique = isUnique && plainName.MatchString(name) && !sniff.AnyContains(below, name)
	}
	isUsual := named(first, slices.Concat(sourceNames, labelNames, targetNames, nodeNames)) >= 0
	header := message.Advise("{Header=true}")
	if g.isOfNodes {
		header = message.Advise("{NodeHeader=true}")
	}
	switch {
	case isUnique && (isUsual || g.edgeEnds.lack(first[0]) && !g.edgeEnds.lack(s[1].Fields[0])):
		g.Doubt(message.Of("the first row would be data, but looks like a header"), sniff.Way("it is one", "%v", header))
	case isUnique || isUsual:
		g.Note("the first row is read as data; if it names the columns, use %v", header)
	}
}
