package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/setio"
)

// outputFlags say where results go, and in what form.
type outputFlags struct {
	path string
	opts setio.WriteOptions
}

// writable lists the formats for some content.
func writable(content sniff.Content) (formats []setio.Format) {
	for _, name := range format.Writable(content) {
		formats = append(formats, setio.Format(name))
	}
	return formats
}

func holdsOnlySets(f setio.Format) bool {
	return f != "" && !slices.Contains(writable(sniff.Results), f)
}

// readableHelp is the help of --format.
func readableHelp(content sniff.Content) string {
	return "read as `FORMAT`: " + message.OneOf(format.Readable(content)) + " (default: detected)"
}

func declareOutput(flags *pflag.FlagSet, path *string) {
	flags.StringVarP(path, "output", "o", "", "write to `FILE`, which is replaced only on success")
}

// declare declares the flags of a command that writes results, or one that writes sets.
func (f *outputFlags) declare(flags *pflag.FlagSet, sets bool) {
	declareOutput(flags, &f.path)
	formats := oneOf(&f.opts.Format, writable(sniff.Results)...)
	if sets {
		formats.allowed = writable(sniff.Sets)
	}
	flags.Var(formats, "output-format", "write `FORMAT`: "+formats.list(", ")+" (default: by extension, or else "+string(formats.allowed[0])+")")
	flags.Var(oneOf(&f.opts.Compression, setio.Gzip, setio.Zstd), "compression", "compress with `METHOD`: gzip or zstd (default: by extension)")
	flags.BoolVar(&f.opts.NoFormulaGuard, "no-formula-guard", false, "write CSV cells that a spreadsheet would run as they are")
}

// An output is standard output, or a file. Only one that is finished can appear.
type output struct {
	io.Writer
	app    *app
	opts   setio.WriteOptions
	finish func() error

	graphName string // its path, if only that says what it holds, and says a graph
}

// create opens path, in the format that the flags or its name ask for.
func (f *outputFlags) create(a *app, path string) (*output, error) {
	opts := f.opts
	named, compression := setio.ByExtension(path)
	opts.Format = cmp.Or(opts.Format, named)
	if format.Named(string(opts.Format)).IsBinary() {
		opts.Codec, opts.Compression = opts.Compression, "" // these compress inside
	}
	opts.Compression = cmp.Or(opts.Compression, compression)
	if err := cmp.Or(opts.Check(), checkName(path, opts.Format)); err != nil {
		return nil, usageError{err}
	}
	out, err := a.create(path)
	if err != nil {
		return nil, err
	}
	if named := graphio.ByExtension(path); opts.Format == "" && format.IsOnlyForGraphs(string(named)) {
		out.graphName = path
	}
	opts.Terminal = out.opts.Terminal
	out.opts = opts
	if err := opts.Check(); err != nil {
		return nil, usageError{err}
	}
	return out, nil
}

// checkName refuses to write text under the name of a kind of file that it is not.
func checkName(path string, as setio.Format) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext == ".bz2" || as == "" && slices.Contains([]string{".xlsx", ".xls", ".ods", ".zip", ".xz", ".orc", ".avro"}, ext) {
		return errors.New("cannot write " + ext + " files; see --output-format and --compression")
	}
	return nil
}

// noteGraphName tells that a table has the name of a graph.
func (o *output) noteGraphName() {
	if o.graphName != "" {
		o.app.note(o.graphName + ": despite its name, this result is a plain table and no graph")
	}
}

// write runs produce with a Writer, and finishes the output if all goes well.
func (o *output) write(produce func(*setio.Writer) error) error {
	o.noteGraphName()
	w, err := setio.NewWriter(o, o.opts)
	if err != nil {
		return usageError{err}
	}
	if err := produce(w); err != nil {
		return err
	}
	if err := w.Close(); err != nil {
		return err
	}
	for _, note := range w.Notes() {
		o.app.note(note)
	}
	return o.finish()
}

// records is write for a result that is not about sets.
func (o *output) records(columns []records.Column, produce func(records.Encoder) error) error {
	opts := format.WriteOptions{
		Format: string(o.opts.Format), Compression: string(o.opts.Compression), Codec: string(o.opts.Codec),
		NoFormulaGuard: o.opts.NoFormulaGuard, Terminal: o.opts.Terminal,
	}
	if holdsOnlySets(o.opts.Format) {
		return usagef("the %s format holds only sets", o.opts.Format)
	}
	o.noteGraphName()
	if err := format.Write(o, opts, columns, produce); err != nil {
		return err
	}
	return o.finish()
}

// text is write for a result that is plain text.
func (o *output) text(produce func(io.Writer) error) error {
	const bufferSize = 64 << 10
	stream := format.Compress(o, string(o.opts.Compression))
	w := bufio.NewWriterSize(stream, bufferSize)
	if err := produce(w); err != nil {
		return err
	}
	if err := cmp.Or(w.Flush(), stream.Close()); err != nil {
		return err
	}
	return o.finish()
}

// compressed is text with the compression that a path's name says.
func (o *output) compressed(path string, produce func(io.Writer) error) error {
	_, o.opts.Compression = setio.ByExtension(path)
	return o.text(produce)
}
