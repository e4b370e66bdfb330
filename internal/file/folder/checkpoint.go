package folder

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquet"
)

// A checkpoint is one file, or one of several parts, or has a UUID in its name.
var checkpointName = regexp.MustCompile(`^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.[0-9a-fA-F-]{36})?\.(?:parquet|json)$`)

// lastCheckpoint returns the version and the files of the newest checkpoint that is whole, or -1.
func lastCheckpoint(sortedNames []string) (version int64, files []string) {
	version = -1
	found := map[[2]string][]string{} // by version and number of parts
	for _, name := range sortedNames {
		match := checkpointName.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		key := [2]string{match[1], match[2]}
		found[key] = append(found[key], name)
		parts, _ := strconv.Atoi(cmp.Or(match[2], "1"))
		if number, err := strconv.ParseInt(match[1], 10, 64); err == nil && len(found[key]) == parts {
			version, files = number, found[key]
		}
	}
	return version, files
}

// restore reads the files of a checkpoint, and then those that they point to.
func (s *deltaState) restore(ctx context.Context, log string, files []string) error {
	for _, name := range files {
		if err := s.restorePart(ctx, filepath.Join(log, name)); err != nil {
			return err
		}
	}
	for _, name := range s.sidecars {
		if err := s.restorePart(ctx, filepath.Join(log, "_sidecars", name)); err != nil {
			return err
		}
	}
	return nil
}

func (s *deltaState) restorePart(ctx context.Context, path string) error {
	if filepath.Ext(path) == ".json" {
		return s.play(ctx, path)
	}
	in, err := input.Open(ctx, path, input.MostHistory)
	if err != nil {
		return fail.Errorf("%s: %w", filepath.Base(path), err)
	}
	defer in.Close()
	source, size, err := in.RandomAccess("")
	if err != nil {
		return err
	}
	if err := s.readActions(ctx, source, size); err != nil {
		return cmp.Or(ctx.Err(), damagedLog(path, err))
	}
	return nil
}

// actionColumns are those of a checkpoint that matter. A map's keys and values go by their position.
var actionColumns = []string{
	"add.path", "add.partitionValues", "add.deletionVector.storageType", "sidecar.path",
	"metaData.schemaString", "metaData.configuration", "protocol.minReaderVersion", "protocol.readerFeatures",
}

func (s *deltaState) readActions(ctx context.Context, source io.ReaderAt, size int64) error {
	reader, err := parquet.Open(source, size, column.Limits{Buffer: input.MaxLine, Window: 4 << 10})
	if err != nil {
		return err
	}
	defer reader.Close()
	row := actionRow{positions: map[string][]int{}}
	var fields []column.Field
	for _, f := range reader.Fields() {
		name := strings.Join(f.Keys[:min(len(f.Keys), 2)], ".")
		if !f.IsInList() {
			name = f.Name
		}
		if f.Unsupported == "" && slices.Contains(actionColumns, name) {
			row.positions[name] = append(row.positions[name], len(fields))
			fields = append(fields, f)
		}
	}
	if row.positions["add.path"] == nil && row.positions["sidecar.path"] == nil {
		return errors.New("it is no checkpoint")
	}
	reader.Select(fields)
	row.window = make([]column.Vector, len(fields))
	for ctx.Err() == nil {
		rows, err := reader.Next(row.window)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for row.number = range rows {
			s.apply(row.action())
		}
	}
	return ctx.Err()
}

// An actionRow is a row of a checkpoint.
type actionRow struct {
	window    []column.Vector
	positions map[string][]int // in the window, by the column's name
	number    int
}

func (r *actionRow) action() (a deltaAction) {
	switch {
	case r.text("add.path") != "":
		a.Add = &deltaFile{Path: r.text("add.path"), PartitionValues: r.entries("add.partitionValues")}
		if r.text("add.deletionVector.storageType") != "" {
			a.Add.DeletionVector = new(struct{})
		}
	case r.text("sidecar.path") != "":
		a.Sidecar = &deltaFile{Path: r.text("sidecar.path")}
	case r.text("metaData.schemaString") != "":
		a.MetaData = &deltaMetadata{r.text("metaData.schemaString"), r.entries("metaData.configuration")}
	case r.text("protocol.minReaderVersion") != "":
		version, _ := strconv.Atoi(r.text("protocol.minReaderVersion"))
		a.Protocol = &deltaProtocol{version, r.texts("protocol.readerFeatures", 0)}
	}
	return a
}

// texts returns the values of one of a column's leaves.
func (r *actionRow) texts(name string, leaf int) (texts []string) {
	if leaf >= len(r.positions[name]) {
		return nil
	}
	v, from, to := &r.window[r.positions[name][leaf]], r.number, r.number+1
	if v.Form == column.Lists {
		from, to = v.List(r.number)
		v = v.Items
	}
	for i := from; i < to; i++ {
		texts = append(texts, string(v.Text(nil, i)))
	}
	return texts
}

func (r *actionRow) text(name string) string { return cmp.Or(r.texts(name, 0)...) }

func (r *actionRow) entries(name string) map[string]string {
	keys, values := r.texts(name, 0), r.texts(name, 1)
	entries := map[string]string{}
	for i := range min(len(keys), len(values)) {
		entries[keys[i]] = values[i]
	}
	return entries
}
