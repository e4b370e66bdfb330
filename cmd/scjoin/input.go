package main

import (
	"cmp"
	"context"
	"reflect"
	"time"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// setFormats are those that sets are read from.
var setFormats = format.Sets.Readable()

// dictFlags say how elements are compared.
type dictFlags struct {
	IgnoreCase bool            `like:"extmem.Options.IgnoreCase"`
	Spelling   extmem.Spelling `like:"extmem.Options.Spelling"`
}

func (f dictFlags) folding() (rel.Folding, error) {
	folding, err := f.Spelling.Folding(f.IgnoreCase)
	return folding, cli.Misuse(err)
}

func (f dictFlags) newDict() (*sets.Dict, error) {
	folding, err := f.folding()
	return rel.NewDict(folding), err
}

// space returns where rows are read within a budget.
func (f dictFlags) space(ctx context.Context, app *cli.App, memory int64, weights spill.Weights) (spill.Space, error) {
	folding, err := f.folding()
	if err != nil {
		return spill.Space{}, err
	}
	budget, err := sys.NewBudget(memory, app.Threads)
	return spill.Space{Ctx: ctx, Budget: budget, Weights: weights, Folding: folding, Progress: app.Phases()}, err
}

func sourceOf(operand string, opts setio.Options) (setio.Source, error) {
	source := setio.Source{Options: opts}
	source.Path, source.Reader = cli.Open(operand)
	return source, cli.Misuse(source.Check())
}

// oneInput says how to read a set file.
type oneInput struct {
	Options setio.Options
	dictFlags
}

// source returns that of a command's only file.
func (f oneInput) source(files []string) (setio.Source, error) {
	if len(files) != 1 {
		return setio.Source{}, cli.Usagef("one file is needed, not %d", len(files))
	}
	return sourceOf(files[0], f.Options)
}

// load reads a command's only file within a budget, and passes on its notes. It lasts until the command ends.
func (f oneInput) load(ctx context.Context, app *cli.App, files []string, memory int64) (*disk.LoadedFile, error) {
	source, err := f.source(files)
	if err != nil {
		return nil, err
	}
	space, err := f.space(ctx, app, memory, spill.DefaultWeights)
	if err != nil {
		return nil, err
	}
	file, err := disk.ReadOne(space, source, memory > 0)
	if err != nil {
		return nil, err
	}
	app.AtExit(file.Close)
	app.Figures.Count("rows", file.Rows)
	app.Figures.Seconds("load", time.Since(app.Began))
	app.TellAll(source.Path, file.Notes)
	return file, nil
}

// twoInputs say how to read R and S.
type twoInputs struct {
	R setio.Options `side:"r"`
	S setio.Options `side:"s"`
	dictFlags
}

// sources returns R and S. They are the same if one file is joined with itself.
func (f twoInputs) sources(files []string) (r, s setio.Source, err error) {
	if len(files) < 1 || len(files) > 2 {
		return r, s, cli.Usagef("one or two files are needed, not %d", len(files))
	}
	r, rErr := sourceOf(files[0], f.R)
	s, sErr := sourceOf(files[len(files)-1], f.S)
	switch on := message.Name("On"); {
	case rErr != nil || sErr != nil:
		err = cmp.Or(rErr, sErr)
	case (r.On == "") != (s.On == ""):
		err = cli.Usagef("%v and %v need each other, or {On}", on.For("r"), on.For("s"))
	case f.areAlike():
	case r.Reader != nil && s.Reader != nil:
		err = cli.Usagef("standard input cannot be read in two ways; drop the r- and s- prefixes")
	case len(files) == 1:
		err = cli.Usagef("one input cannot be read in two ways; name the file twice, or drop the r- and s- prefixes")
	}
	return r, s, err
}

func (f twoInputs) areAlike() bool { return reflect.DeepEqual(f.R, f.S) }

// read loads a file into memory, and passes on its notes.
func read(ctx context.Context, app *cli.App, source setio.Source, dict *sets.Dict) (*setio.Table, error) {
	source.Progress = app.Progress("reading " + source.Path)
	table, err := source.Read(ctx, dict)
	app.TellAll(source.Path, table.Notes())
	return table, err
}

// readAlone is read with a dictionary of the file's own.
func (f dictFlags) readAlone(ctx context.Context, app *cli.App, source setio.Source) (*setio.Table, error) {
	dict, err := f.newDict()
	if err != nil {
		return nil, err
	}
	return read(ctx, app, source, dict)
}
