package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/sys"
)

// Limits bound what a file can make a scan use. Block and Window are only sizes of work.
type Limits struct {
	Record  int // bytes of a line or a record
	Buffer  int // bytes of a decoded Arrow buffer or Parquet page
	History int // bytes that a zstd stream may refer back to, its window
	Block   int // bytes that a thread parses at a time
	Window  int // values that a columnar reader returns at a time
}

// DefaultLimits are far above real use. A batch of their size fits the second-level cache.
func DefaultLimits() Limits {
	return Limits{Record: input.MaxLine, Buffer: 1<<31 - 1, History: input.MostHistory, Block: 256 << 10, Window: 32 << 10}
}

// Within returns the limits that suit some working memory, or all of them for zero. A record is
// held several times over while it is parsed, and a page both packed and unpacked.
func (l Limits) Within(working int64) Limits {
	const (
		leastRecord, leastBuffer = 1 << 20, 8 << 20
		leastHistory             = 8 << 20 // that of zstd's ordinary levels
	)
	l.Record = sys.BufferSize(working, 16, leastRecord, l.Record)
	l.Buffer = sys.BufferSize(working, 3, leastBuffer, l.Buffer)
	l.History = sys.BufferSize(working, 2, leastHistory, l.History)
	return l
}

// A Source is a file, a folder of parts or a stream, and how to read it.
type Source struct {
	Path    string
	Reader  io.Reader // if set, it is read in place of the path
	Formats Catalog
	Flags   sniff.Flags
	Limits  Limits

	Threads int // for each file
	TempDir string
	Frugal  bool // memory must not grow with the file
	// FilesBefore is how many files the same graph has had already. Each has anonymous nodes of its own.
	FilesBefore int

	parts  []folder.Part
	common string // the folder that has all of them
	opened int
	mixed  error // if the parts' names differ in kind
}

// List finds the source's files, and returns their number.
func (s *Source) List(ctx context.Context) (n int, err error) {
	s.parts = []folder.Part{{Path: cmp.Or(s.Path, "input")}}
	if s.Reader == nil {
		if s.parts, err = folder.Parts(ctx, s.Path); err != nil {
			return 0, fail.InFile(s.Path, fail.WithoutPath(err))
		}
	}
	s.mixed = folder.CheckAlike(s.parts)
	s.Flags.Begin()
	return len(s.parts), nil
}

// Next opens and sniffs the next file, or returns nil after the last. What it detects
// holds for the files that follow. Its error names the file.
func (s *Source) Next(ctx context.Context) (f *File, err error) {
	if s.opened == len(s.parts) {
		return nil, nil
	}

	part := s.parts[s.opened]
	f = &File{Path: part.Path, source: s, ctx: ctx}
	s.opened++
	switch reader := s.Reader.(type) {
	case nil:
		f.in, err = input.Open(ctx, f.Path, s.Limits.History)
	case Share:
		f.in, err = input.NewInput(ctx, reader.Reader, s.Limits.History)
	default:
		f.in, err = input.NewInput(ctx, reader, s.Limits.History)
	}
	if err != nil {
		return nil, fail.InFile(f.Path, err)
	}
	f.Layout = sniff.Layout{
		Flags:     s.Flags.Copy(),
		Extension: input.Extension(f.Path),
		Keys:      part.Keys,
		Schema:    part.Schema,
		IsPart:    len(s.parts) > 1,
	}
	f.Name = s.nameOf(part)
	if f.MergeParts {
		f.Name = s.tableOf(f.Name)
	}
	if err = f.sniff(); s.opened == 1 { // the first file settles the reading of the others
		err = cmp.Or(f.Doubted(), err)
	}
	// JSON documents say by their content what they are, whatever their names.
	if s.mixed != nil && !f.ByColumn && !isOfDocuments(f.Format) {
		f.Close()
		return nil, fail.InFile(s.Path, s.mixed)
	}
	if err != nil {
		defer f.Close()
		return nil, fail.InFile(f.Path, f.WithNotes(sniff.Vet(err, s.Flags, f.try)))
	}
	if !f.ByColumn { // where each file is a table of its own
		s.Flags = f.Flags
	}
	return f, nil
}

// try reads the start of a file, which could not be read, with other flags. Of a stream, only a
// short text can be tried.
func (f *File) try(flags sniff.Flags) error {
	s := *f.source
	s.Flags, s.Threads, s.Reader = flags, 1, nil
	s.Flags.Begin()
	trial := &File{Path: f.Path, source: &s, ctx: f.ctx}
	trial.Layout = sniff.Layout{Flags: s.Flags, Extension: f.Extension, Keys: f.Keys, Schema: f.Schema, IsPart: f.IsPart}
	var err error
	switch {
	case f.canReopen():
		trial.in, err = input.Open(f.ctx, f.Path, s.Limits.History)
	case f.whole == nil:
		return nil
	default:
		trial.Encoding, trial.SkipLines = "", max(0, flags.SkipLines-f.SkipLines)
		trial.in, err = input.NewInput(f.ctx, bytes.NewReader(f.whole), s.Limits.History)
	}
	if err != nil {
		return err
	}
	defer trial.Close()
	if err := cmp.Or(trial.sniff(), trial.Doubted()); err != nil {
		return err
	}
	err = trial.Scan(func() Consumer {
		return Consumer{Build: func(*column.Batch) {}, Deliver: func(*column.Batch) error { return errTried }}
	})
	if errors.Is(err, errTried) {
		return nil
	}
	return err
}

func (f *File) canReopen() bool { return f.in.CanReopen() && f.source.Reader == nil }

var errTried = errors.New("the first batch is enough")

// nameOf returns a part's path below the folder that has all of them.
func (s *Source) nameOf(part folder.Part) string {
	if s.common == "" {
		s.common = filepath.Dir(part.Path)
		for _, other := range s.parts {
			for !isBelow(other.Path, s.common) && filepath.Dir(s.common) != s.common {
				s.common = filepath.Dir(s.common)
			}
		}
	}
	if name, err := filepath.Rel(s.common, part.Path); err == nil {
		return filepath.ToSlash(name)
	}
	return part.Path
}

// tableOf returns the name of the table that a file is a part of: the folder above its key=value folders.
func (s *Source) tableOf(name string) string {
	isPart := func(step string) bool { return strings.Contains(step, "=") }
	steps := strings.Split(name, "/")
	if len(s.parts) == 1 || len(steps) == 1 && s.hasFolders() {
		return name
	}
	steps = steps[:len(steps)-1]
	for len(steps) > 0 && isPart(steps[len(steps)-1]) {
		steps = steps[:len(steps)-1]
	}
	if len(steps) > 0 {
		return strings.Join(steps, "/")
	}
	absolute, _ := filepath.Abs(s.common) // without that, it is named "."
	for isPart(filepath.Base(absolute)) {
		absolute = filepath.Dir(absolute)
	}
	return filepath.Base(absolute)
}

// hasFolders reports whether some part lies in a folder that is a table of its own.
func (s *Source) hasFolders() bool {
	return slices.ContainsFunc(s.parts, func(p folder.Part) bool { return filepath.Dir(p.Path) != s.common })
}

func isBelow(path, folder string) bool {
	name, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(name)
}

// A File is open, and its layout is known.
type File struct {
	sniff.Layout
	Path string

	ctx      context.Context
	source   *Source
	in       *input.Input
	isBinary bool
	whole    []byte           // a stream's text, if it is short
	passes   []func() scanner // each makes the scanners of one pass, and they follow each other
	closers  []func()
}

// Close releases the file.
func (f *File) Close() {
	for _, release := range f.closers {
		release()
	}
	f.in.Close()
}

// Head returns the start of what has not been read.
func (f *File) Head() (sniff.Head, error) {
	text, whole, err := f.in.Head()
	return sniff.Head{Text: text, Whole: whole}, err
}

// SkipOver passes over some lines.
func (f *File) SkipOver(n int) error {
	f.Text.Lines += int64(n)
	return f.in.SkipLines(n)
}

// Input returns the file's stream, for a format that reads it in a way of its own.
func (f *File) Input() *input.Input { return f.in }

// Limits returns those of the file's source.
func (f *File) Limits() Limits { return f.source.Limits }

// RandomAccess returns all of a file that has not been scanned.
func (f *File) RandomAccess() (io.ReaderAt, int64, error) { return f.in.RandomAccess(f.source.TempDir) }
