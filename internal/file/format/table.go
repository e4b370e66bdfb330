// Package format has the table of file formats, and for each a file that scans it into
// batches. A new format is one such file and one row of the table.
//
// A Source opens a path's files one by one and sniffs each. A File then scans its rows on
// all threads, and delivers them in order.
package format

import (
	"slices"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquet"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/question"
)

// A Format is a kind of file.
type Format struct {
	Name          question.Format
	Extensions    []string
	Reads, Writes sniff.Content

	// magic recognizes a binary format. It outweighs even the flag.
	magic func(head []byte) bool
	// signature recognizes a text that says what it is. It outweighs the file's name.
	signature func(head sniff.Head) bool
	// looks recognizes a text whose name does not tell. It may raise a doubt instead.
	looks func(l *sniff.Layout, head sniff.Head) bool
	// nests is set if a row may have others inside it.
	nests bool
	// open sniffs the rest of a file's layout, and says how it is scanned.
	open func(f *File) error
	// write starts a file of records. Package graphio writes the formats that are only graphs'.
	write writer
}

const (
	sets    = sniff.Sets
	edges   = sniff.Edges
	graphs  = sniff.Edges | sniff.Nodes
	results = sniff.Results
)

func ext(extensions ...string) []string { return extensions }

// table is in the order of help texts, and of the tests by content.
var table = []*Format{
	{Name: sniff.Lines, Reads: sets, Writes: sets, open: openLines, write: writeLines},
	{Name: "spmf", Extensions: ext(".spmf"), Reads: sets, Writes: sets, looks: looksSPMF, open: openSPMF, write: writeLines},
	{Name: sniff.Basket, Extensions: ext(".basket"), Reads: sets, Writes: sets, open: openDelimited, write: writeBaskets},
	{Name: sniff.Matrix, Reads: sets, Writes: sets, open: openMatrix, write: writeMatrix},
	{Name: "gmt", Extensions: ext(".gmt"), Reads: sets, Writes: sets, looks: looksGMT, open: openGMT, write: writeGMT},
	{Name: "arff", Extensions: ext(".arff"), Reads: sets, signature: isARFF, open: openARFF},
	{Name: "fps", Extensions: ext(".fps"), Reads: sets, signature: isFPS, open: openFPS},
	{Name: "libsvm", Extensions: ext(".libsvm", ".svm", ".svmlight"), Reads: sets, looks: looksLIBSVM, open: openLIBSVM},
	{Name: "cxt", Extensions: ext(".cxt"), Reads: sets, signature: isContext, open: openContext},
	{Name: "cnf", Extensions: ext(".cnf", ".dimacs"), Reads: sets, signature: isCNF, open: openCNF},
	{Name: sniff.EdgeList, Extensions: ext(".edges"), Reads: graphs, open: openDelimited},
	{Name: sniff.TSV, Extensions: ext(".tsv", ".tab"), Reads: sets | graphs, Writes: sets | edges | results, open: openDelimited, write: writeTSV},
	{Name: sniff.CSV, Extensions: ext(".csv"), Reads: sets | graphs, Writes: sets | edges | results, open: openDelimited, write: writeCSV},
	{Name: jsonLines, Extensions: ext(".jsonl", ".ndjson"), Reads: sets, Writes: sets | results, nests: true, open: openJSON, write: writeJSONLines},
	{Name: "json", Extensions: ext(".json"), Reads: sets, Writes: sets | results, looks: looksJSON, nests: true, open: openJSON, write: writeJSON},
	{Name: tomlFormat, Extensions: ext(".toml"), Reads: sets, looks: looksTOML, nests: true, open: openTOML},
	{Name: yamlFormat, Extensions: ext(".yaml", ".yml"), Reads: sets, signature: isYAML, looks: looksYAML, nests: true, open: openYAML},
	{Name: "arrow", Extensions: ext(".arrow", ".feather", ".ipc"), Reads: sets | graphs, Writes: sets | edges | results, magic: arrow.Is, nests: true, open: openArrow, write: writeArrow},
	{Name: "arrows", Extensions: ext(".arrows"), Reads: sets | graphs, Writes: sets | edges | results, magic: arrow.Is, nests: true, open: openArrow, write: writeArrowStream},
	{Name: "parquet", Extensions: ext(".parquet", ".pq"), Reads: sets | graphs, Writes: sets | edges | results, magic: parquet.Is, nests: true, open: openParquet, write: writeParquet},
	{Name: "xlsx", Extensions: ext(".xlsx", ".xlsm"), Reads: sets | graphs, magic: isWorkbook, open: openWorkbook},
	{Name: "index", Reads: sets, magic: isSavedIndex, open: openSavedIndex},
	{Name: "mtx", Extensions: ext(".mtx"), Reads: sets | edges, signature: isMatrixMarket, open: openMatrixMarket},
	{Name: "nq", Extensions: ext(".nq"), Reads: edges, looks: looksNQuads, open: openNQuads},
	{Name: "ttl", Extensions: ext(".ttl", ".n3"), Reads: edges, looks: looksTurtle, open: openTurtle},
	{Name: "nt", Extensions: ext(".nt"), Reads: edges, Writes: edges, looks: looksNTriples, open: openNTriples},
	{Name: "aut", Extensions: ext(".aut"), Reads: edges, Writes: edges, looks: looksAldebaran, open: openAldebaran},
	{Name: "graphml", Extensions: ext(".graphml"), Reads: edges, signature: isGraphML, open: openGraphML},
	{Name: "xml", Extensions: ext(".xml"), Reads: edges, signature: isXML, looks: looksXML, open: openXML},
	{Name: Packed, Extensions: ext(".k2"), Reads: edges, magic: isPacked, open: openPacked},
	{Name: "dot", Extensions: ext(".dot", ".gv"), Writes: edges},
}

func first(is func(*Format) bool) *Format {
	if i := slices.IndexFunc(table, is); i >= 0 {
		return table[i]
	}
	return nil
}

// Named returns a format, or nil.
func Named(name question.Format) *Format {
	return first(func(f *Format) bool { return f.Name == name })
}

// ByExtension returns the name of the format for some content that a path's name says, or "".
func ByExtension(path string, content sniff.Content) question.Format {
	extension := input.Extension(path)
	f := first(func(f *Format) bool {
		return (f.Reads|f.Writes)&content != 0 && slices.Contains(f.Extensions, extension)
	})
	if f == nil {
		return ""
	}
	return f.Name
}

func names(is func(*Format) bool) (list []string) {
	for _, f := range table {
		if is(f) {
			list = append(list, string(f.Name))
		}
	}
	return list
}

// Readable lists the formats that some content can be read from.
func Readable(content sniff.Content) []string {
	return names(func(f *Format) bool { return f.Reads&content != 0 })
}

// Writable lists the formats that some content can be written in.
func Writable(content sniff.Content) []string {
	return names(func(f *Format) bool { return f.Writes&content != 0 })
}

// IsBinary reports whether a format, which may be nil, is no text.
func (f *Format) IsBinary() bool { return f != nil && f.magic != nil }

// IsOnlyForGraphs reports whether a format holds no sets. A list of edges is lines of sets too.
func IsOnlyForGraphs(name question.Format) bool {
	f := Named(name)
	return f != nil && (f.Reads|f.Writes)&sets == 0 && name != sniff.EdgeList
}
