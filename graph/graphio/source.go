// Package graphio reads and writes graph files.
//
//	g, err := graph.Load(ctx, graphio.Source{Path: "citations.tsv.gz"})
//
// Text is decompressed and decoded as set files are. Errors name the command's flags,
// each of which is the field of the same name in Source.
package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/sys/par"
)

// A Format is a kind of graph file.
type Format string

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

// ByExtension returns the format that a file's name says, or "".
func ByExtension(path string) Format { return Format(format.ByExtension(path, sniff.Edges)) }

// A Source is a graph file and how to read it. It is a graph.Stream.
type Source struct {
	// Path is the file to read. With a Reader, it is only a name and a hint of the format.
	Path string
	// Reader, if set, is read in place of the file. It is not closed.
	Reader io.Reader
	// Format is detected from the content and the name if it is empty.
	Format Format

	// Nodes makes the file a table of nodes, each with a label if it has a second column.
	Nodes bool
	// NodeLabels, if set, is read after the file, as a table of nodes.
	NodeLabels *Source

	// SourceCol, LabelCol and TargetCol are columns of a table, by name or by number from
	// 1. With only the first and the last, the edges have no labels.
	SourceCol, LabelCol, TargetCol string
	// Header and NoHeader say whether a table starts with the columns' names.
	Header, NoHeader bool
	// Encoding names the encoding of text that is neither UTF-8 nor marked.
	Encoding string
	// Threads is the number of threads that parse. Zero means all processors.
	Threads int
	// TempDir is where a columnar input is copied if it is compressed or a pipe.
	TempDir string

	// Progress, if set, is told now and then what fraction of the file has been read.
	Progress func(fraction float64)
	// Note, if set, is given what a person should be told about the file.
	Note func(message string)
}

// Check reports a value that is wrong whatever the file holds.
func (s Source) Check() error {
	switch {
	case s.Format != "" && !slices.Contains(format.Readable(sniff.Edges), string(s.Format)):
		return fmt.Errorf("cannot read the format %q; it must be %s", s.Format, message.OneOf(format.Readable(sniff.Edges)))
	case (s.SourceCol == "") != (s.TargetCol == "") || s.LabelCol != "" && s.SourceCol == "":
		return errors.New("--source-col and --target-col need each other, and --label-col needs both")
	case s.Header && s.NoHeader:
		return errors.New("--header and --no-header cannot be used together")
	}
	return input.CheckEncoding(s.Encoding)
}

func (s Source) flags() sniff.Flags {
	flags := sniff.Flags{
		Content: sniff.Edges, Format: string(s.Format), Header: s.Header, NoHeader: s.NoHeader, Encoding: s.Encoding,
		SourceCol: s.SourceCol, LabelCol: s.LabelCol, TargetCol: s.TargetCol,
	}
	if s.Nodes {
		flags.Content = sniff.Nodes
	}
	return flags
}

// limits are lowered by tests.
var limits = format.DefaultLimits

// Scan gives the graph to sink, in the order of the file. Its calls never overlap, but may
// come from any goroutine. A file that is damaged or cut short gives an error that names it.
func (s Source) Scan(ctx context.Context, sink graph.Sink) error {
	if sink == nil {
		return errors.New("the sink is nil")
	}
	if err := s.Check(); err != nil {
		return fmt.Errorf("%s: %w", s.Path, err)
	}
	if err := s.scanFiles(ctx, sink); err != nil || s.NodeLabels == nil {
		return err
	}
	labels := *s.NodeLabels
	labels.Nodes = true
	return labels.Scan(ctx, sink)
}

func (s Source) scanFiles(ctx context.Context, sink graph.Sink) error {
	_, inMemory := sink.(*graph.Builder)
	source := format.Source{
		Path: s.Path, Reader: s.Reader, Flags: s.flags(), Limits: limits,
		Threads: par.Threads(s.Threads), TempDir: s.TempDir, Frugal: !inMemory,
	}
	if !inMemory {
		source.Threads = min(source.Threads, threadsForASink)
	}
	files, err := source.List()
	if err != nil {
		return err
	}
	for i := range files {
		file, err := source.Next(ctx)
		if err != nil {
			return err
		}
		err = s.scanFile(file, sink, func(fraction float64) float64 { return (float64(i) + fraction) / float64(files) })
		if file.Close(); err != nil {
			return err
		}
	}
	return nil
}

// threadsForASink keep busy a sink that takes rows one by one. More would only take memory.
const threadsForASink = 2

func (s Source) scanFile(file *format.File, sink graph.Sink, overall func(fraction float64) float64) error {
	var told []string
	tell := func(notes []string) {
		for _, note := range notes {
			if s.Note != nil && !slices.Contains(told, note) {
				s.Note(file.Path + ": " + note)
				told = append(told, note)
			}
		}
	}
	tell(file.Doubts)
	if system, ok := sink.(interface{ SetInitial(string) }); ok && file.Initial != "" {
		system.SetInitial(file.Initial)
	}
	newConsumer := consumers(sink)
	return file.Scan(func() format.Consumer {
		own := newConsumer()
		return format.Consumer{Build: own.Build, Deliver: func(b *column.Batch) error {
			if tell(b.Notes); s.Progress != nil {
				s.Progress(overall(b.Fraction))
			}
			return own.Deliver(b)
		}}
	})
}
