package main

import (
	"context"
	"os"
	"reflect"
	"time"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// inputFlags say how to read set files.
type inputFlags struct {
	flags      *pflag.FlagSet
	ignoreCase bool
	threads    int
	tempDir    string
}

// The help of the flags that sets and graphs share.
const (
	sheetHelp     = "read a workbook's `SHEET`, a name or a number (default: the first)"
	delimiterHelp = "the `TEXT` between fields (default: detected)"
	skipLinesHelp = "pass over the first `N` lines"
)

var commonEncodings = []string{"utf-8", "utf-16le", "utf-16be", "windows-1252", "iso-8859-1", "shift_jis", "gbk"}

// declareReading declares the flags that describe one file.
func declareReading(flags *pflag.FlagSet, o *setio.Options) {
	flags.StringVar((*string)(&o.Format), "format", "", readableHelp(sniff.Sets))
	flags.StringVar(&o.IDCol, "id-col", "", "take IDs from `COLUMN`, a name or a number, or from several with commas between them; 1 is the first word of a line")
	flags.StringVar(&o.SetCol, "set-col", "", "take sets from `COLUMN`, from a path such as labels.name, or from several: a,b or 4-6 or 'part*' (default: the only list column)")
	flags.StringVar(&o.ElementCol, "element-col", "", "read a long table, with one element a row in `COLUMN`, or in several: a,b")
	flags.StringVar(&o.Sep, "sep", "", "the `TEXT` between the elements within a cell")
	flags.StringVar(&o.ListDialect, "list-dialect", "", "the `PROGRAM` that printed the lists in cells: "+message.OneOf(cell.DialectNames)+" (default: detected)")
	flags.StringVar((*string)(&o.Maps), "maps", "", "read a map as the set of its `PARTS`: keys, or pairs for each key=value")
	flags.StringVar(&o.Records, "records", "", "take the rows from the array at `PATH`, such as data.items, in JSON, YAML, TOML, Arrow or Parquet")
	flags.StringVar(&o.Sheet, "sheet", "", sheetHelp)
	flags.StringVar(&o.Delimiter, "delimiter", "", delimiterHelp)
	flags.BoolVar(&o.Header, "header", false, "the first row names the columns")
	flags.BoolVar(&o.NoHeader, "no-header", false, "the first row is data")
	flags.Var((*natural)(&o.HeaderRows), "header-rows", "the header has `N` rows, and the first names the columns")
	flags.Var((*natural)(&o.SkipLines), "skip-lines", skipLinesHelp)
	flags.StringVar(&o.Encoding, "encoding", "", "the encoding `NAME` of text that is not UTF-8, such as windows-1252")
	flags.BoolVar(&o.KeepBlank, "keep-blank", false, "read a blank line as an empty set instead of skipping it")
	flags.StringArrayVar(&o.NullWords, "null", nil, "read a cell or an element that is `WORD` as NULL; may be repeated")
	flags.StringVar((*string)(&o.Nulls), "nulls", "", "the `RULE` for a NULL element: ignore (the default), never-match or error")
	suggest(flags, "format", format.Readable(sniff.Sets)...)
	suggest(flags, "list-dialect", cell.DialectNames...)
	suggest(flags, "maps", string(setio.MapKeys), string(setio.MapPairs))
	suggest(flags, "encoding", commonEncodings...)
	suggest(flags, "nulls", string(setio.IgnoreNulls), string(setio.NeverMatch), string(setio.RefuseNulls))
}

// declare declares the reading flags, and a hidden copy of each for each prefix.
func (f *inputFlags) declare(flags *pflag.FlagSet, prefixes ...string) {
	f.flags = flags
	declareReading(flags, new(setio.Options))
	for _, prefix := range prefixes {
		copies := pflag.NewFlagSet("", pflag.ContinueOnError)
		declareReading(copies, new(setio.Options))
		copies.VisitAll(func(flag *pflag.Flag) {
			flag.Name, flag.Hidden = prefix+flag.Name, true
			flags.AddFlag(flag)
		})
	}
	flags.BoolVar(&f.ignoreCase, "ignore-case", false, "compare elements without regard to letter case")
	declareThreads(flags, &f.threads)
	declareTempDir(flags, &f.tempDir)
}

func declareThreads(flags *pflag.FlagSet, threads *int) {
	flags.Var((*natural)(threads), "threads", "use `N` threads (default: all processors)")
}

func declareTempDir(flags *pflag.FlagSet, dir *string) {
	flags.StringVar(dir, "temp-dir", "", "put temporary files in `DIR` (default: the system's)")
}

// source returns a file with the flags that apply to it: those with its prefix,
// and otherwise those with none.
func (f *inputFlags) source(path, prefix string) (setio.Source, error) {
	source := setio.Source{Path: path}
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	declareReading(own, &source.Options)
	own.VisitAll(func(flag *pflag.Flag) {
		for _, name := range []string{flag.Name, prefix + flag.Name} {
			if f.flags.Changed(name) {
				copyValue(flag.Value, f.flags.Lookup(name).Value)
			}
		}
	})
	source.Threads, source.TempDir = f.threads, f.tempDir
	if path == "-" {
		source.Path, source.Reader = "standard input", os.Stdin
	}
	if err := source.Check(); err != nil {
		return source, usageError{err}
	}
	return source, nil
}

// copyValue sets a flag to another's value, which has been parsed once already.
func copyValue(to, from pflag.Value) {
	if list, ok := from.(pflag.SliceValue); ok {
		_ = to.(pflag.SliceValue).Replace(list.GetSlice())
	} else {
		_ = to.Set(from.String())
	}
}

// pair returns R and S. They are the same if one file is joined with itself.
func (f *inputFlags) pair(files []string) (r, s setio.Source, err error) {
	if len(files) < 1 || len(files) > 2 {
		return r, s, usagef("one or two files are needed, not %d", len(files))
	}
	if r, err = f.source(files[0], "r-"); err != nil {
		return r, s, err
	}
	if s, err = f.source(files[len(files)-1], "s-"); err != nil {
		return r, s, err
	}
	switch {
	case readAlike(r, s):
	case r.Reader != nil && s.Reader != nil:
		err = usagef("standard input cannot be read in two ways; drop the r- and s- prefixes")
	case len(files) == 1:
		err = usagef("one input cannot be read in two ways; name the file twice, or drop the r- and s- prefixes")
	}
	return r, s, err
}

// readAlike reports whether two sources have the same flags.
func readAlike(r, s setio.Source) bool { return reflect.DeepEqual(r.Options, s.Options) }

func (f *inputFlags) newDict() *sets.Dict {
	if f.ignoreCase {
		return sets.NewFoldingDict()
	}
	return sets.NewDict()
}

// read loads a file, and passes on its notes.
func (a *app) read(ctx context.Context, source setio.Source, dict *sets.Dict) (*setio.Table, error) {
	source.Progress = a.progress("reading " + source.Path)
	table, err := source.Read(ctx, dict)
	if err != nil {
		return nil, err
	}
	for _, note := range table.Notes() {
		a.note(source.Path + ": " + note)
	}
	return table, nil
}

// readOne reads a file within a budget, and passes on its notes. It lasts until the process ends.
func (f *inputFlags) readOne(ctx context.Context, app *app, source setio.Source, memory int64) (*disk.LoadedFile, error) {
	b, err := sys.NewBudget(memory, f.threads)
	if err != nil {
		return nil, usageError{err}
	}
	if err := app.enforce(memory); err != nil {
		return nil, err
	}
	space := spill.Space{Ctx: ctx, Budget: b, Weights: spill.DefaultWeights, IgnoreCase: f.ignoreCase, Progress: app.phases()}
	file, err := disk.ReadOne(space, source, memory > 0)
	if err != nil {
		return nil, err
	}
	app.atExit(file.Close)
	app.figures.count("rows", file.Rows)
	app.figures.seconds("load", time.Since(app.began))
	for _, note := range file.Notes {
		app.note(source.Path + ": " + note)
	}
	return file, nil
}
