package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/sys/oserr"
)

// Limits bound what a file can make a scan use. Block and Window are only sizes of work.
type Limits struct {
	Record int // bytes of a line or a record
	Buffer int // bytes of a decoded Arrow buffer or Parquet page
	Block  int // bytes that a thread parses at a time
	Window int // values that a columnar reader returns at a time
}

// DefaultLimits are far above real use. A batch of their size fits the second-level cache.
var DefaultLimits = Limits{Record: input.MaxLine, Buffer: 1<<31 - 1, Block: 256 << 10, Window: 32 << 10}

// A Source is a file, a folder of parts or a stream, and how to read it.
type Source struct {
	Path   string
	Reader io.Reader // if set, it is read in place of the path
	Flags  sniff.Flags
	Limits Limits

	Threads int // for each file
	TempDir string
	Frugal  bool // memory must not grow with the file

	parts  []string
	opened int
}

// List finds the source's files, and returns their number.
func (s *Source) List() (n int, err error) {
	s.parts = []string{cmp.Or(s.Path, "input")}
	if s.Reader == nil {
		if s.parts, err = input.Parts(s.Path); err != nil {
			return 0, fmt.Errorf("%s: %w", s.Path, oserr.WithoutPath(err))
		}
	}
	return len(s.parts), nil
}

// Next opens and sniffs the next file, or returns nil after the last. What it detects
// holds for the files that follow. Its error names the file.
func (s *Source) Next(ctx context.Context) (f *File, err error) {
	if s.opened == len(s.parts) {
		return nil, nil
	}
	f = &File{Path: s.parts[s.opened], source: s, ctx: ctx}
	s.opened++
	if s.Reader != nil {
		f.in, err = input.NewInput(ctx, s.Reader)
	} else {
		f.in, err = input.Open(ctx, f.Path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Path, err)
	}
	f.Layout.Flags = s.Flags
	if err := f.sniff(); err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", f.Path, err)
	}
	s.Flags = f.Layout.Flags
	return f, nil
}

// A File is open, and its layout is known.
type File struct {
	sniff.Layout
	Path string

	ctx     context.Context
	source  *Source
	in      *input.Input
	passes  []func() scanner // each makes the scanners of one pass, and they follow each other
	closers []func()
}

// Close releases the file.
func (f *File) Close() {
	for _, release := range f.closers {
		release()
	}
	f.in.Close()
}

func (f *File) head() (sniff.Head, error) {
	text, whole, err := f.in.Head()
	return sniff.Head{Text: text, Whole: whole}, err
}

func (f *File) skipLines(n int) error {
	f.Text.Lines += int64(n)
	return f.in.SkipLines(n)
}

// sniff tells the format, and has that work out the layout. Content comes before the name.
func (f *File) sniff() error {
	head, err := f.head()
	if err != nil {
		return err
	}
	named := Named(cmp.Or(f.Format, ByExtension(f.Path, f.Content)))
	f.IsNamed = named != nil
	format := first(func(candidate *Format) bool { return candidate.IsBinary() && candidate.magic(head.Text) })
	switch {
	case format != nil && f.Format != "" && !named.IsBinary() && f.Content == sets:
		return fmt.Errorf("it is %s, not %s; --r-format and --s-format apply to one side", format.Name, f.Format)
	case format == nil:
		if err := f.refuseForeign(head.Text, named); err != nil {
			return err
		}
		if format, err = f.sniffText(named); format == nil {
			return err
		}
	}
	if format.Reads&f.Content == 0 {
		return errors.New("nodes must be in a table")
	}
	f.Format = format.Name
	f.Facts = sniff.AppendNew(f.Facts, format.Name, f.in.Compression, f.in.Encoding)
	return format.open(f)
}

// unreadable are the extensions of files that would be misread as text.
var unreadable = map[sniff.Content][]string{
	sets:   {".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".orc"},
	graphs: {".dot", ".gv", ".ttl", ".n3", ".nq", ".gml", ".mtx", ".json", ".jsonl", ".xlsx"},
}

func (f *File) refuseForeign(head []byte, named *Format) error {
	if err := input.CheckKind(head); err != nil {
		return err
	}
	extension := input.Extension(f.Path)
	switch {
	case named.IsBinary():
		return fmt.Errorf("it should be %s, but does not start as that does; it is damaged, or needs another --format", named.Name)
	case f.Format != "":
	case f.Content == sets && slices.Contains(unreadable[sets], extension):
		return fmt.Errorf("not supported: %s files; save it as CSV", extension)
	case f.Content != sets && slices.Contains(unreadable[graphs], extension):
		return fmt.Errorf("not supported: graphs in %s files", extension)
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
	switch {
	case err != nil || len(head.Text) == 0 && f.Content == sets:
		return nil, err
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
	name, err := f.GuessFormat(head)
	return Named(name), err
}
