package sniff

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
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
func (l *Layout) refuseOtherGraphs(h Head) error {
	for _, format := range otherGraphFormats {
		if !l.IsGiven && (format.start.Match(h.FirstData()) || format.start.Match(h.Text)) {
			return errors.New("not supported: this is a graph in " + format.name + "; export it as a table of edges, or as GraphML")
		}
	}
	return nil
}

// KONECT's files start with "% sym", "% asym" or "% bip". A weight and a time may follow an edge.
var konect = regexp.MustCompile(`^%\s*(sym|asym|bip)\b`)

func (l *Layout) readKONECT(preamble []byte) {
	kind := konect.FindSubmatch(bytes.TrimSpace(preamble))
	if kind == nil || l.Content != Edges {
		return
	}
	if l.SourceCol == "" {
		l.SourceCol, l.TargetCol = "1", "2"
	}
	l.Text.IsKONECT = true
	switch string(kind[1]) {
	case "sym":
		l.Undirected = true
		l.Describe("undirected, as its first line says")
	case "bip":
		l.TargetPrefix = "right:"
		l.Doubt("it is bipartite, and each side counts its own nodes, so the targets are named right:1 and so on")
	}
}

// weighCountLine looks at a first row of numbers, which may count the nodes and the edges.
func (l *Layout) weighCountLine(s sample, whole bool) error {
	first, rest := s[0].Filled(), s[1:]
	var counts []int
	for _, text := range first {
		if n, err := strconv.Atoi(text); err == nil {
			counts = append(counts, n)
		}
	}
	if len(counts) < len(first) || len(rest) == 0 || l.Text.IsKONECT || l.IsGiven && rest.haveOneWidth() && s.haveOneWidth() {
		return nil
	}
	whole = whole && len(s) < csv.SampleRecords
	isMETIS := len(counts) > 1 && len(counts) <= 4 && (len(rest) == counts[0] || !whole && counts[0] > len(rest)) &&
		(l.Extension == ".graph" || l.Extension == ".metis" || !rest.haveOneWidth())
	if isMETIS {
		return errors.New("not supported: this is a graph in METIS's format, with a line of neighbours for each node; export it as a table of edges")
	}
	highest := 0
	for _, r := range rest {
		for _, text := range r.Fields[:min(len(r.Fields), 2)] {
			n, _ := strconv.Atoi(text)
			highest = max(highest, n)
		}
	}
	skip := message.Of("{SkipLines=%d}", l.Text.Lines+s[0].Line)
	edges := counts[min(len(counts), 3)-1]
	switch {
	case len(first) != len(rest[0].Filled()) && rest.haveOneWidth():
		return fail.Errorf("its first line is unlike the others; if that counts the nodes or the edges, use %v", skip)
	case len(counts) > 1 && counts[0] >= highest && (edges == len(rest) && len(rest) > 2 || !whole && edges > highest && edges > len(rest)):
		l.Doubt("the first line is read as an edge; if it counts the nodes and the edges, use %v", skip)
	}
	return nil
}

// weighThreeColumns looks for signs that rows whose columns have no telling names are not source, label, target.
func (l *Layout) weighThreeColumns(s sample) {
	sources, middles, lasts := s.cells(0), s.cells(1), s.cells(2)
	slices.Sort(sources)
	areNodes := func(cells []string) int {
		return count(cells, func(c string) bool {
			_, found := slices.BinarySearch(sources, c)
			return found
		})
	}
	middleIsNodes := areNodes(middles) > areNodes(lasts) || len(s) >= manyRows && distinct(middles) > 4*distinct(lasts)
	switch {
	case all(lasts, cell.IsNumber) && !slices.ContainsFunc(sources, cell.IsNumber) && (middleIsNodes || len(s) < manyRows):
		l.Doubt("read as source, label and target; if the third column is a weight or a time, use {SourceCol=1 TargetCol=2}")
	case middleIsNodes:
		l.Doubt("read as source, label and target; if the label is last, use {SourceCol=1 TargetCol=2 LabelCol=3}")
	}
}

// weighComments looks, among the comments above a table, for one that could as well be a row of it.
func (l *Layout) weighComments(comments []byte, below sample) {
	dialect := l.Text.Dialect
	dialect.Comments = false
	for _, line := range (Head{comments, true}).Lines() {
		rest := bytes.TrimLeft(line, "#%")
		isProse := len(rest) == 0 || rest[0] == ' ' // as in "####", or "# Nodes: 7"
		if isProse || !csv.IsComment(line) || l.Text.IsKONECT {
			continue
		}
		row := dialect.Sample(line, true)
		if len(row) == 1 && (len(below) == 0 || len(row[0].Fields) == len(below[0].Fields)) {
			const doubt = "skipped %s as a comment, as it starts with %c; if it is a row, put a header above it"
			l.Doubt(doubt, message.Excerpt(line), line[0])
			return
		}
	}
}
