package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/file/rowfile"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func init() {
	beam.RegisterDoFn(list)
	beam.RegisterDoFn(&readFn{})
	register.Emitter1[inputFile]()
}

// Read returns the sets of the files that match a glob, as a PCollection<Block>. The
// glob's file system must be registered with Beam, and opts.Progress is not used.
//
// One worker reads each file. Where several match, rows without IDs of their own go
// by their file and their number in it, as in "data/part-1.txt:17".
func Read(scope beam.Scope, glob string, opts setio.Options) beam.PCollection {
	scope = scope.Scope("scjoin.Read")
	files := beam.Reshuffle(scope, beam.ParDo(scope, list, beam.Create(scope, glob)))
	return beam.Reshuffle(scope, beam.ParDo(scope, &readFn{opts}, files))
}

type inputFile struct {
	Path      string
	OfSeveral bool // the glob matches others too
}

func list(ctx context.Context, glob string, emit func(inputFile)) error {
	fs, err := filesystem.New(ctx, glob)
	if err != nil {
		return err
	}
	defer fs.Close()
	paths, err := fs.List(ctx, glob)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", glob, err)
	case len(paths) == 0:
		return fmt.Errorf("no file matches %s", glob)
	}
	for _, path := range slices.Sorted(slices.Values(paths)) {
		emit(inputFile{path, len(paths) > 1})
	}
	return nil
}

type readFn struct{ opts setio.Options }

// portableOptions hides the callback, which cannot go to a worker.
type portableOptions struct {
	setio.Options
	Progress struct{}
}

func (f *readFn) MarshalJSON() ([]byte, error) { return json.Marshal(portableOptions{Options: f.opts}) }

func (f *readFn) UnmarshalJSON(data []byte) error {
	var opts portableOptions
	err := json.Unmarshal(data, &opts)
	f.opts = opts.Options
	return err
}

func (f *readFn) ProcessElement(ctx context.Context, file inputFile, emit func(Block)) error {
	if f.opts.On != "" || f.opts.Multiset || f.opts.ByColumn {
		return errors.New("the options On, Multiset and ByColumn are not supported on a cluster")
	}
	fs, err := filesystem.New(ctx, file.Path)
	if err != nil {
		return err
	}
	defer fs.Close()
	in, err := fs.OpenRead(ctx, file.Path)
	if err != nil {
		return err
	}
	defer in.Close()

	var read int64
	source := setio.Source{Path: file.Path, Reader: in, Options: f.opts}
	return source.Scan(ctx, sets.NewDict, func(part *setio.Table) error {
		for _, note := range part.Notes() {
			log.Warn(ctx, note)
		}
		t := (*table.Table)(part)
		rows := rowfile.FromTable(t, read)
		switch {
		case part.Ungrouped():
			return fmt.Errorf("%s is a long table, with one element a row; group it with scjoin convert", file.Path)
		case rows.Len() == 0:
			return nil
		case file.OfSeveral && !t.Report().Named:
			rows.IDs = qualified(file.Path, t.IDs())
		}
		read += int64(rows.Len())
		block, err := newBlock(rows)
		if err == nil {
			emit(block)
		}
		return err
	})
}

func qualified(path string, numbers *table.IDs) (ids table.IDs) {
	var id []byte
	for i := range numbers.Len() {
		id = fmt.Appendf(id[:0], "%s:%d", path, numbers.Int(i))
		ids.AppendText(id)
	}
	return ids
}
