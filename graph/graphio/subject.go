package graphio

import (
	"bytes"
	"slices"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// A subject is what the sniffer is to find in a file of edges or of nodes, and what it has found.
type subject struct {
	asked

	isKONECT                   bool
	preamble                   []byte
	initial                    string // the node at which a transition system starts
	sourcePrefix, targetPrefix string // set apart the two sides of a bipartite graph

	// roles are positions among the columns in use. All but the last have at most one.
	roles struct{ source, label, target, direction, attributes []int }
}

// asked is what holds for all files of a source.
type asked struct {
	SourceCol string `like:"graphio.Source.SourceCol"`
	LabelCol  string `like:"graphio.Source.LabelCol"`
	TargetCol string `like:"graphio.Source.TargetCol"`

	Undirected, NoNodeLabels bool
	edgeEnds                 *nodeSample

	isOfNodes       bool
	wantsAttributes bool
	wantsLabels     bool // a table of nodes is there for its labels
}

func subjectOf(f *format.File) *subject { return f.Subject.(*subject) }

// A sniffer works out the layout of one file.
type sniffer struct {
	*subject
	*sniff.Layout
}

// The methods that follow implement sniff.Subject.

func (g *subject) Copy() sniff.Subject { return &subject{asked: g.asked} }

func (g *subject) ColumnRefs() []string { return []string{g.SourceCol, g.LabelCol, g.TargetCol} }

func (g *subject) GuessFormat(l *sniff.Layout, h sniff.Head) Format {
	line := h.FirstData()
	isOneNode := g.isOfNodes && (bytes.HasPrefix(line, []byte("<")) || !bytes.ContainsAny(line, ",; "))
	switch {
	case isOneNode || bytes.Contains(line, []byte("\t")):
		return TSV
	case bytes.ContainsAny(line, ",;") || l.Delimiter != "":
		return CSV
	}
	return Edges
}

func (g *subject) Preamble(l *sniff.Layout, h sniff.Head) (size int, err error) {
	g.preamble = h.Text[:len(h.Text)-len(sniff.AfterComments(h.Text))]
	sniffer{g, l}.readKONECT(g.preamble)
	return len(g.preamble), sniffer{g, l}.refuseOtherGraphs(h)
}

// Dialect takes a tab-separated file as quoted only if its first field is. Otherwise quotes belong to names, as in RDF.
func (g *subject) Dialect(l *sniff.Layout, h sniff.Head) (csv.Dialect, bool) {
	isBareNodes := l.Format == TSV && g.isOfNodes && !g.mayHaveLabels(h, ",;")
	isQuoted := bytes.HasPrefix(h.FirstData(), []byte(`"`))
	if l.Format != Edges && (isQuoted || !l.IsTabbed(h) && !isBareNodes) {
		return csv.Dialect{}, false
	}
	hasOnlySpaces := !bytes.Contains(h.Text, []byte("\t")) && (!g.isOfNodes || g.mayHaveLabels(h, " "))
	spaces := l.Format == Edges || hasOnlySpaces || g.isKONECT // which mixes tabs and spaces

	// Comments may stand anywhere, unless a name could start as one does.
	first, _, _ := bytes.Cut(h.FirstData(), []byte("\t"))
	comments := spaces || cell.IsNumber(bytes.TrimSpace(first))
	return csv.Dialect{Delimiter: "\t", Spaces: spaces, NoQuotes: true, Comments: comments}, true
}

func (g *subject) StartsWithHeader(l *sniff.Layout, s sniff.Sample) bool {
	first := s[0].Filled()
	_, byName := sniffer{g, l}.endsByName(first)
	return byName || len(s) > 1 && areNumbers(s[1].Filled()) && !slices.ContainsFunc(first, cell.IsNumber)
}

func (g *subject) ChooseInText(l *sniff.Layout, s sniff.Sample, top csv.Record) error {
	if !l.Text.IsSheet {
		sniffer{g, l}.weighComments(g.preamble, top)
	}
	return sniffer{g, l}.chooseGraphTable(s, top)
}

func (g *subject) Choose(l *sniff.Layout, columns []sniff.Column) error {
	return sniffer{g, l}.chooseGraphColumns(columns)
}
