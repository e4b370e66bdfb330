package folder

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// A table of Delta Lake, Iceberg or Hudi, and the output of a Spark stream, is a folder of files
// with a log that says which of them count. Reading them all would bring back deleted rows.
type table struct {
	files  map[string][]Key // by path within the folder
	schema []*column.Node
}

// A Log is a kind of table, which is told by the files of its log.
type Log struct {
	Name         string
	Folder, Glob string // where those are, and their names

	// read is nil if the kind is not supported.
	read func(ctx context.Context, log string, names []string) (*table, error)
}

// Logs are the kinds.
var Logs = []Log{
	{"a Delta table", "_delta_log", "*", readDelta},
	{"a Hudi table", ".hoodie", "*", nil},
	{"an Iceberg table", "metadata", "*.metadata.json*", nil},
	{"the output of a Spark stream", "_spark_metadata", "*", readSparkSink},
}

// Unsupported returns the error for a table that cannot be read.
func Unsupported(what string) error {
	return errors.New("not supported: " + what + "; export it as plain Parquet")
}

// readTable returns nil for a folder that is no table.
func readTable(ctx context.Context, folder string) (*table, error) {
	for _, kind := range Logs {
		log := filepath.Join(folder, kind.Folder)
		names, _ := fs.Glob(os.DirFS(log), kind.Glob) // the pattern is valid
		switch {
		case names == nil:
		case kind.read == nil:
			return nil, Unsupported("this is " + kind.Name)
		default:
			return kind.read(ctx, log, names)
		}
	}
	return nil, nil
}

// eachAction decodes the JSON values of a log's file, after so many lines.
func eachAction[T any](ctx context.Context, path string, skip int, take func(T)) error {
	in, err := input.Open(ctx, path, input.MostHistory)
	if err != nil {
		return fail.Errorf("%s: %w", filepath.Base(path), err)
	}
	defer in.Close()
	if err := in.SkipLines(skip); err != nil {
		return err
	}
	for decoder := json.NewDecoder(in); ; {
		var action T
		switch err := decoder.Decode(&action); {
		case err == io.EOF:
			return nil
		case err != nil:
			return cmp.Or(ctx.Err(), damagedLog(path, err))
		}
		take(action)
	}
}

func damagedLog(path string, err error) error {
	return fail.Damage("the table's log is damaged: %s: %w", filepath.Base(path), err)
}
