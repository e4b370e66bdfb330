package cli

import (
	"bufio"
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/setio"
)

// OutputFlags say where results go, and in what form.
type OutputFlags struct {
	// Write to this file, which is replaced only on success.
	Path string `flag:"output FILE" short:"o" group:"Writing" kind:"output"`

	Options setio.WriteOptions
}

// ResultFormats are those that can hold the result of a question.
var ResultFormats = format.Results.Writable()

// HoldsOnlySets reports whether a format, which may be empty, cannot hold a result.
func HoldsOnlySets(f setio.Format) bool {
	return f != "" && !slices.Contains(ResultFormats, string(f))
}

// An Output is standard output, or a file. Only one that is finished can appear.
type Output struct {
	io.Writer
	app     *App
	Options setio.WriteOptions
	Finish  func() error

	graphName string // its path, if only that says what it holds, and says a graph
}

// Create opens the output.
func (f *OutputFlags) Create(a *App) (*Output, error) { return f.CreateAt(a, f.Path) }

// CreateAt opens path, in the format that the flags or its name ask for.
func (f *OutputFlags) CreateAt(a *App, path string) (*Output, error) {
	opts := f.Options
	named, compression := setio.ByExtension(path)
	opts.Format = cmp.Or(opts.Format, named)
	if format.Sets.Named(opts.Format).IsBinary() {
		opts.Codec, opts.Compression = opts.Compression, "" // these compress inside
	}
	opts.Compression = cmp.Or(opts.Compression, compression)
	if err := cmp.Or(opts.Check(), checkName(path, opts.Format)); err != nil {
		return nil, Misuse(err)
	}
	out, err := a.Create(path)
	if err != nil {
		return nil, err
	}
	if named := graphio.ByExtension(path); opts.Format == "" && graphio.IsOnlyForGraphs(named) {
		out.graphName = path
	}
	opts.Terminal = out.Options.Terminal
	out.Options = opts
	if err := opts.Check(); err != nil {
		return nil, Misuse(err)
	}
	return out, nil
}

// otherFormats are the extensions of those that no result has.
var otherFormats = strings.Fields(`.xlsx .xls .ods .zip .xz .7z .tar .orc .avro .html .htm .pdf .png .jpg .jpeg .gif .svg
	.doc .docx .sqlite .db .duckdb .pkl .pickle .npy .npz .h5 .rds .idx`)

// checkName refuses to write text under the name of a kind of file that it is not.
func checkName(path string, as setio.Format) error {
	ext := strings.ToLower(filepath.Ext(path))
	if ext == ".bz2" || as == "" && slices.Contains(otherFormats, ext) {
		return fail.Errorf("cannot write %s files; use another extension, or see {OutputFormat} and {Compression}", ext)
	}
	return nil
}

// checkTable refuses to write a table under the name of a graph.
func (o *Output) checkTable() error {
	if o.graphName != "" {
		return Usagef("%s: this result is a table and no graph; use another extension, or {OutputFormat}", o.graphName)
	}
	return nil
}

// Table runs produce with a Writer, and finishes the output if all goes well.
func (o *Output) Table(produce func(*setio.Writer) error) error {
	if err := o.checkTable(); err != nil {
		return err
	}
	w, err := setio.NewWriter(o, o.Options)
	if err != nil {
		return Misuse(err)
	}
	if err := produce(w); err != nil {
		return err
	}
	if err := w.Close(); err != nil {
		return err
	}
	for _, note := range w.Notes() {
		o.app.Note("%v", note)
	}
	return o.Finish()
}

// Records is Table for a result that is not about sets.
func (o *Output) Records(columns []records.Column, produce func(records.Encoder) error) error {
	opts := format.WriteOptions{
		Format: o.Options.Format, Compression: string(o.Options.Compression), Codec: string(o.Options.Codec),
		NoFormulaGuard: o.Options.NoFormulaGuard, Terminal: o.Options.Terminal,
	}
	if HoldsOnlySets(o.Options.Format) {
		return Usagef("the %s format holds only sets", o.Options.Format)
	}
	if err := o.checkTable(); err != nil {
		return err
	}
	if err := format.Write(o, opts, columns, produce); err != nil {
		return err
	}
	return o.Finish()
}

// Text is Table for a result that is plain text.
func (o *Output) Text(produce func(io.Writer) error) error {
	const bufferSize = 64 << 10
	stream := format.Compress(o, string(o.Options.Compression))
	w := bufio.NewWriterSize(stream, bufferSize)
	if err := produce(w); err != nil {
		return err
	}
	if err := cmp.Or(w.Flush(), stream.Close()); err != nil {
		return err
	}
	return o.Finish()
}

// Compressed is Text with the compression that a path's name says.
func (o *Output) Compressed(path string, produce func(io.Writer) error) error {
	_, o.Options.Compression = setio.ByExtension(path)
	return o.Text(produce)
}

// WriteCompressed is WriteFile with the compression that the name says.
func (a *App) WriteCompressed(path string, produce func(io.Writer) error) error {
	out, err := a.Create(path)
	if err != nil {
		return err
	}
	return out.Compressed(path, produce)
}
