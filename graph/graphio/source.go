// Package graphio reads and writes graph files.
//
//	g, err := graph.Load(ctx, graphio.Source{Path: "citations.tsv.gz"})
//
// Text is decompressed and decoded as set files are. Errors name the command's flags,
// each of which is the field of the same name in Source.
package graphio

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/textio"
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

var formatOf = map[string]Format{
	".edges": Edges, ".tsv": TSV, ".tab": TSV, ".csv": CSV, ".arrow": Arrow, ".feather": Arrow, ".parquet": Parquet,
	".nt": NTriples, ".aut": Aldebaran, ".dot": DOT, ".gv": DOT,
}

// ByExtension returns the format that a file's name says, or "".
func ByExtension(path string) Format { return formatOf[textio.Extension(path)] }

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
	case !slices.Contains([]Format{"", Edges, TSV, CSV, Arrow, Parquet, NTriples, Aldebaran}, s.Format):
		return fmt.Errorf("cannot read the format %q; it must be edges, tsv, csv, arrow, parquet, nt or aut", s.Format)
	case (s.SourceCol == "") != (s.TargetCol == "") || s.LabelCol != "" && s.SourceCol == "":
		return errors.New("--source-col and --target-col need each other, and --label-col needs both")
	case s.Header && s.NoHeader:
		return errors.New("--header and --no-header cannot be used together")
	}
	return textio.CheckEncoding(s.Encoding)
}

// Scan gives the graph to sink. A file that is damaged or cut short gives an error that
// names it.
func (s Source) Scan(ctx context.Context, sink graph.Sink) error {
	if sink == nil {
		return errors.New("the sink is nil")
	}
	r := &reader{Source: s, sink: sink}
	err := s.Check()
	if err == nil && s.Reader != nil {
		r.Path = cmp.Or(s.Path, "input")
		r.in, err = textio.NewInput(ctx, s.Reader)
	} else if err == nil {
		r.in, err = textio.Open(ctx, s.Path)
	}
	if err == nil {
		defer r.in.Close()
		err = r.read(ctx)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.Path, err)
	}
	if s.NodeLabels == nil {
		return nil
	}
	labels := *s.NodeLabels
	labels.Nodes = true
	return labels.Scan(ctx, sink)
}

// A reader is one pass over a source.
type reader struct {
	Source
	in   *textio.Input
	sink graph.Sink
}

func (r *reader) note(message string) {
	if r.Note != nil {
		r.Note(r.Path + ": " + message)
	}
}

func (r *reader) report() {
	if r.Progress != nil {
		r.Progress(r.in.Fraction())
	}
}

func (r *reader) read(ctx context.Context) error {
	head, _, err := r.in.Head()
	ext := textio.Extension(r.Path)
	format := cmp.Or(r.Format, formatOf[ext])
	switch foreign := textio.CheckKind(head); {
	case err != nil:
		return err
	case columnar.IsParquet(head):
		return r.readColumnar(ctx, columnar.OpenParquet)
	case columnar.IsArrow(head):
		return r.readColumnar(ctx, columnar.OpenArrow)
	case foreign != nil:
		return foreign
	case format == Arrow || format == Parquet:
		return fmt.Errorf("it should be %s, but does not start as that does; it is damaged, or needs another --format", format)
	case r.Format == "" && slices.Contains([]string{".dot", ".gv", ".ttl", ".n3", ".nq", ".gml", ".mtx", ".json", ".jsonl", ".xlsx"}, ext):
		return fmt.Errorf("not supported: graphs in %s files", ext)
	}
	if err := r.in.Decode(r.Encoding); err != nil {
		return err
	}
	head, whole, err := r.in.Head()
	if err != nil {
		return err
	}
	switch format = cmp.Or(format, r.sniff(head)); {
	case format == NTriples && !r.Nodes:
		return r.readNTriples()
	case format == Aldebaran && !r.Nodes:
		return r.readAldebaran()
	case format == NTriples || format == Aldebaran:
		return errors.New("nodes must be in a table")
	}
	return r.readTable(format, head, whole)
}

// firstData returns text from its first line that is neither blank nor a comment.
func firstData(text []byte) []byte {
	for text = bytes.TrimLeft(text, " \t\r\n"); isComment(text); text = bytes.TrimLeft(text, " \t\r\n") {
		end := bytes.IndexAny(text, "\r\n")
		if end < 0 {
			return nil
		}
		text = text[end:]
	}
	return text
}

func isComment(line []byte) bool { return len(line) > 0 && (line[0] == '#' || line[0] == '%') }

func (r *reader) sniff(head []byte) Format {
	line := firstData(head)
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = bytes.TrimSpace(line[:end])
	}
	switch {
	case r.Nodes && !bytes.Contains(line, []byte("\t")) && (bytes.HasPrefix(line, []byte("<")) || !bytes.ContainsAny(line, ",; ")):
		return TSV
	case autHeader.Match(line):
		return Aldebaran
	case (bytes.HasPrefix(line, []byte("<")) || bytes.HasPrefix(line, []byte("_:"))) && bytes.HasSuffix(line, []byte(".")):
		return NTriples
	case bytes.Contains(line, []byte("\t")):
		return TSV
	case bytes.ContainsAny(line, ",;"):
		return CSV
	}
	return Edges
}

// eachLine calls f with each line, without its line feed, and places f's error at it.
func (r *reader) eachLine(f func(line []byte) error) error {
	blocks := textio.Blocks{Source: r.in, Size: 256 << 10, MaxLine: textio.MaxLine}
	var (
		block  []byte
		number int64
		err    error
	)
	for {
		if block, err = blocks.Next(block); err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("after line %d: %w", number, err)
		}
		textio.FixLineEnds(block)
		valid := utf8.Valid(block)
		for line := range bytes.Lines(block) {
			if number++; !valid && !utf8.Valid(line) {
				_, err = textio.Check(bytes.ReplaceAll(line, []byte{0}, nil))
			} else {
				err = f(line[:len(line)-1])
			}
			if err != nil {
				return textio.AtLine(number, err)
			}
		}
		r.report()
	}
}
