// Package graphio reads and writes graph files.
//
//	g, err := graph.Load(ctx, graphio.Source{Path: "citations.tsv.gz"})
//
// Text is decompressed and decoded as set files are. Errors are of the kinds in package fault.
// They and the notes name fields of Source.
package graphio

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
)

// A Format is a kind of graph file.
type Format = question.Format

// The formats. A table has a source and a target, or a source, a label and a target.
const (
	Edges     Format = "edges" // a table with white space between its columns, as SNAP's edge lists
	TSV       Format = "tsv"
	CSV       Format = "csv"
	Arrow     Format = "arrow"
	Parquet   Format = "parquet"
	NTriples  Format = "nt"
	Aldebaran Format = "aut"
	DOT       Format = "dot" // only for writing
)

// The formats that are only read.
const (
	Turtle       Format = "ttl"
	NQuads       Format = "nq"
	MatrixMarket Format = "mtx"
	GraphML      Format = "graphml"
	XML          Format = "xml" // an element is a node labelled with its name, with an edge "child" to each child
	Excel        Format = "xlsx"
	Packed       Format = "k2" // which package k2tree writes
)

// ByExtension returns the format that a file's name says, or "".
func ByExtension(path string) Format { return ofGraphs.ByExtension(path) }

// A Source is a graph file and how to read it. It is a graph.Stream.
type Source struct {
	// Path is the file to read, a folder of parts, or a glob. With a Reader, it is only a name and a hint of the format.
	Path string
	// Reader, if set, is read in place of the file. It is not closed.
	Reader io.Reader `json:"-" beam:"-"`
	// Format is detected from the content and the name if it is empty.
	Format Format `like:"question.Reading.Format"`

	// Nodes makes the file a table of nodes, each with a label if it has a second column.
	Nodes bool
	// NodeLabels, if set, is read after the file, as a table of nodes.
	NodeLabels *Source `json:"-" beam:"-"`

	// Take the sources from a column, by its name or number.
	SourceCol string `flag:"source-col COLUMN" group:"Reading graphs" kind:"columns"`

	// Take the edges' labels from a column, or in GraphML from a key.
	//
	// With only SourceCol and TargetCol, the edges have no labels.
	LabelCol string `flag:"label-col COLUMN" group:"Reading graphs" kind:"columns"`

	// Take the targets from a column.
	TargetCol string `flag:"target-col COLUMN" group:"Reading graphs" kind:"columns"`
	// Add the reverse of each edge.
	Undirected bool `flag:"undirected" group:"Reading graphs"`
	// Make a node's rdf:type its label, and no edge.
	//
	// Several types are sorted and joined by spaces. A space within one is written \u0020.
	TypeLabels bool `flag:"type-labels" group:"Reading graphs"`
	// Leave out the labels that GraphML, XML or a packed graph gives its nodes.
	NoNodeLabels bool `flag:"no-node-labels" group:"Reading graphs"`

	// Delimiter is the text between the fields of delimited text.
	Delimiter string `like:"question.Reading.Delimiter"`
	// SkipLines is the number of lines to pass over at the start of a text file.
	SkipLines int `like:"question.Reading.SkipLines"`
	// Sheet is a workbook's sheet, by name or by number from 1. The default is the first.
	Sheet string `like:"question.Reading.Sheet"`
	// Header and NoHeader say whether a table starts with the columns' names.
	Header   bool `like:"question.Reading.Header"`
	NoHeader bool `like:"question.Reading.NoHeader"`
	// Encoding names the encoding of text that is neither UTF-8 nor marked.
	Encoding string `like:"question.Reading.Encoding"`
	// AsIs reads a file as the other fields and the defaults say, even if it looks like something else.
	AsIs bool `like:"question.Reading.AsIs"`
	// Threads is the number of threads that parse. Zero means all processors.
	Threads int `like:"question.Options.Threads"`
	// TempDir is where a columnar input is copied if it is compressed or a pipe.
	TempDir string `like:"question.Reading.TempDir"`

	// Progress, if set, is told now and then what fraction of the file has been read.
	Progress func(fraction float64) `json:"-" beam:"-"`
	// Note, if set, is given what a person should be told about the file.
	Note func(fault.Note) `json:"-" beam:"-"`
	// Describe, if set, is told for people how the file is read. The wording may change.
	Describe func(reading string) `json:"-" beam:"-"`

	wantsLabels    bool          // it is another source's NodeLabels
	edgeEnds       *nodeSample   // of that one
	labelsAreTypes bool          // and that one has TypeLabels
	limits         format.Limits // the defaults, if they are zero
	memory         int64         // the working memory, if there is a budget
}

// Check reports a value that is wrong whatever the file holds.
func (s Source) Check() error {
	switch {
	case s.Format != "" && !slices.Contains(Formats(), string(s.Format)):
		return fail.Option("Format", "cannot read the format %q; it must be %s", s.Format, message.OneOf(Formats()))
	case s.Threads < 0:
		return fail.Negative("Threads")
	case (s.SourceCol == "") != (s.TargetCol == ""):
		return fail.Option("SourceCol", "{SourceCol} and {TargetCol} need each other")
	case s.LabelCol != "" && s.SourceCol == "" && !s.mayBeGraphML():
		return fail.Option("LabelCol", "{LabelCol} needs {SourceCol} and {TargetCol}, or {Format=graphml}")
	}
	return cmp.Or(s.reading().Check(), input.CheckEncoding(s.Encoding))
}

func (s Source) mayBeGraphML() bool {
	named := cmp.Or(s.Format, ByExtension(s.Path))
	return named == GraphML || named == XML
}

// reading returns the options that a graph's files share with those of sets.
func (s Source) reading() question.Reading {
	return question.Reading{
		Format: s.Format, Delimiter: s.Delimiter, SkipLines: s.SkipLines, Sheet: s.Sheet,
		Header: s.Header, NoHeader: s.NoHeader, Encoding: s.Encoding, AsIs: s.AsIs,
	}
}

// Within returns the same Source, whose buffers are in proportion to so many bytes. A longer line,
// Parquet page or zstd window than that allows is an error. The calls that work within a budget use it.
func (s Source) Within(memory int64) graph.Stream {
	s.limits = cmp.Or(s.limits, format.DefaultLimits()).Within(memory)
	s.memory = memory
	return s
}

// Scan gives the graph to sink, in the order of the file. A graph.AttributeSink also gets
// GraphML's data, and a table's further columns. Its calls never overlap, but may
// come from any goroutine. A file that is damaged or cut short gives an error that names it.
func (s Source) Scan(ctx context.Context, sink graph.Sink) (err error) {
	if b, isBuilder := sink.(*graph.Builder); sink == nil || isBuilder && b == nil {
		return fail.Nil("sink")
	}
	if err := fail.Context(ctx); err != nil {
		return err
	}
	if err := s.Check(); err != nil {
		return fail.Errorf("%s: %w", s.Path, err)
	}
	reading := &scan{Source: s, ctx: ctx, giver: giver{sink: sink}}
	if s.NodeLabels != nil {
		reading.sample = &nodeSample{names: map[string]bool{}}
	}
	if err := reading.run(); err != nil || s.NodeLabels == nil {
		return err
	}
	labels := *s.NodeLabels
	labels.Nodes, labels.wantsLabels, labels.edgeEnds = true, true, reading.sample
	labels.AsIs = labels.AsIs || s.AsIs
	labels.limits, labels.labelsAreTypes = s.limits, s.TypeLabels
	return labels.Scan(ctx, reading.sink)
}
