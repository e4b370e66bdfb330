package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// sniff tells the format, and has that work out the layout. Content comes before the name.
func (f *File) sniff() error {
	head, err := f.head()
	if err != nil {
		return err
	}
	named := f.named()
	f.IsNamed = named != nil
	format := first(func(candidate *Format) bool { return candidate.IsBinary() && candidate.magic(head.Text) })
	if format == nil && named != nil && named.Name == "xlsx" && bytes.HasPrefix(head.Text, []byte("PK")) {
		format = named // its parts may come in any order
	}
	switch {
	case format != nil && f.Format != "" && !f.IsMatrix && !named.IsBinary() && f.Content == sets:
		return fail.Errorf("it is %s, not %s; each input can have its own {Format}", format.Name, f.Format)
	case format == nil:
		if err := f.refuseForeign(head.Text, named); err != nil {
			return err
		}
		format, err = f.sniffText(named)
		if format == nil {
			return err
		}
	}
	if format.Name == Packed && f.Content == sets {
		return errors.New("it is a packed graph, which the commands for graphs read")
	}
	if format.Reads&f.Content == 0 {
		return errors.New("nodes must be in a table")
	}
	if f.Records != "" && !format.nests {
		return fail.Errorf("{Records} is for JSON, YAML, TOML, Arrow and Parquet")
	}
	f.Format = format.Name
	f.Facts = sniff.AppendNew(f.Facts, string(format.Name), f.in.Compression, f.in.Encoding)
	if err := format.open(f); err != nil {
		return err
	}
	if f.IsOneSet {
		f.addEmptyRow()
	}
	return nil
}

// HoldsOnlyGraphs reports whether a file's name, or else its first bytes, say that it is a graph and no sets.
func HoldsOnlyGraphs(ctx context.Context, path string) bool {
	if IsOnlyForGraphs(ByExtension(path, edges)) {
		return true
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a stream can be read only once
		return false
	}
	in, err := input.Open(ctx, path, input.MostHistory)
	if err != nil {
		return false
	}
	defer in.Close()
	head, _, err := in.Head()
	return err == nil && isPacked(head)
}

// addEmptyRow adds a row without elements, so that a table that is one set is one even if it has no rows.
func (f *File) addEmptyRow() {
	isAdded := false
	f.addSerialPass(func(b *column.Batch) error {
		if isAdded {
			return io.EOF
		}
		isAdded = true
		for i := range b.Columns {
			b.Columns[i].AddSpan(column.Span{})
		}
		b.Kept, b.Len = append(b.Kept, 0), 1
		return nil
	})
}

// named returns the format that the flag or the file's name says, or nil.
func (f *File) named() *Format {
	byName := ByExtension(f.Path, f.Content)
	if f.Format == sniff.Matrix && isOfDocuments(byName) { // which hold tables too
		return Named(byName)
	}
	return Named(cmp.Or(f.Format, byName))
}

// unreadable says, by their extensions, what to do with files that would be misread as text.
var unreadable = []struct {
	content    sniff.Content
	extensions []string
	what       string
}{
	{sets | graphs, ext(".xls", ".xlsb", ".ods"), "this kind of spreadsheet; save it as .xlsx or CSV"},
	{sets | graphs, ext(".orc"), "ORC; export it as Parquet"},
	{graphs, ext(".yaml", ".yml", ".toml"), "graphs in YAML or TOML; export it as a table of edges"},
	{sets, ext(".gmx"), "GMX, which has a set a column; transpose it into GMT"},
	{sets, ext(".xml", ".graphml", ".ttl", ".nq"), "sets in such a file, which the commands for graphs read"},
	{graphs, ext(".dot", ".gv"), "reading DOT; export it as a table of edges"},
	{graphs, ext(".gml"), "GML; export it as a table of edges, or as GraphML"},
	{graphs, ext(".trig"), "TriG; convert it to N-Quads"},
	{graphs, ext(".json", ".jsonl", ".jsonld"), "graphs in JSON; export it as a table of edges"},
}

func (f *File) refuseForeign(head []byte, named *Format) error {
	if err := input.CheckKind(head, f.Content == edges); err != nil {
		return err
	}
	if named.IsBinary() {
		return fail.Damage("it should be %s, but does not start as that does; it is damaged, or needs another {Format}", named.Name)
	}
	for _, kind := range unreadable {
		if f.Format == "" && kind.content&f.Content != 0 && slices.Contains(kind.extensions, f.Extension) {
			return errors.New("not supported: " + kind.what)
		}
	}
	return nil
}

// sniffText decodes the file, and tells its format. That is nil for an empty set file.
func (f *File) sniffText(named *Format) (*Format, error) {
	if err := f.in.Decode(f.Encoding); err != nil {
		return nil, err
	}
	if err := f.skipLines(f.SkipLines); err != nil {
		return nil, err
	}
	head, err := f.head()
	if err != nil || len(head.Text) == 0 && f.Content == sets {
		return nil, err
	}
	signed := first(func(candidate *Format) bool {
		return candidate.Reads&f.Content != 0 && candidate.signature != nil && candidate.signature(head)
	})
	switch {
	case signed != nil && f.Format == "":
		return signed, nil
	case named != nil:
		return named, nil
	case f.ArePlainNumbers(head):
		return Named(sniff.Lines), nil
	}
	format := first(func(candidate *Format) bool {
		return candidate.Reads&f.Content != 0 && candidate.looks != nil && candidate.looks(&f.Layout, head)
	})
	if format != nil {
		return format, nil
	}
	f.weighGraphFormats(head)
	name, err := f.GuessFormat(head)
	return Named(name), err
}

// weighGraphFormats raises a doubt if a text that is read as sets looks like a graph.
func (f *File) weighGraphFormats(head sniff.Head) {
	like := first(func(other *Format) bool {
		return f.Content == sets && IsOnlyForGraphs(other.Name) && other.looks != nil && other.looks(new(sniff.Layout), head)
	})
	if like != nil {
		f.Doubt("it is read as sets, but looks like a graph in the format %s", like.Name)
	}
}
