package input

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A table of Delta Lake, Iceberg or Hudi is a folder of Parquet files, of which its log says
// which still count. Reading them all would bring back deleted rows.

const exportIt = "export it as plain Parquet"

// currentFiles returns the files of a folder that is such a table.
func currentFiles(folder string) (paths []string, isTable bool, err error) {
	names := func(below string) (list []string) {
		entries, _ := os.ReadDir(filepath.Join(folder, below)) // most folders have none of these
		for _, entry := range entries {
			list = append(list, entry.Name())
		}
		return list
	}
	isIceberg := slices.ContainsFunc(names("metadata"), func(name string) bool { return strings.Contains(name, ".metadata.json") })
	switch log := names(deltaLog); {
	case log != nil:
		paths, err = followDelta(folder, log)
		return paths, true, err
	case names(".hoodie") != nil:
		return nil, true, errors.New("not supported: this is a Hudi table; " + exportIt)
	case isIceberg:
		return nil, true, errors.New("not supported: this is an Iceberg table; " + exportIt)
	}
	return nil, false, nil
}

const deltaLog = "_delta_log"

var deltaCommit = regexp.MustCompile(`^\d{20}\.json$`)

// A deltaAction is a line of a commit. It has one of these.
type deltaAction struct {
	Add, Remove *struct {
		Path            string
		PartitionValues map[string]*string
		DeletionVector  *struct{}
	}
	MetaData *struct{ Configuration map[string]string }
	Protocol *struct{ ReaderFeatures []string }
}

// followDelta plays a log's commits, which must all be there from the first.
func followDelta(folder string, log []string) (paths []string, err error) {
	current := map[string]bool{}
	commits := slices.DeleteFunc(log, func(name string) bool { return !deltaCommit.MatchString(name) })
	for i := range max(len(commits), 1) {
		if i == len(commits) || commits[i] != fmt.Sprintf("%020d.json", i) {
			return nil, errors.New("not supported: a Delta table whose early commits are gone, and only in a checkpoint; " + exportIt)
		}
		if err := playCommit(filepath.Join(folder, deltaLog, commits[i]), current); err != nil {
			return nil, err
		}
	}
	for _, path := range slices.Sorted(maps.Keys(current)) {
		if !filepath.IsLocal(path) || strings.Contains(path, ":/") {
			return nil, errors.New("not supported: a Delta table with files outside its folder; " + exportIt)
		}
		paths = append(paths, filepath.Join(folder, path))
	}
	return paths, nil
}

func playCommit(path string, current map[string]bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	var added []string // a commit's actions have no order, and one may remove what it adds again
	for decoder := json.NewDecoder(file); ; {
		var action deltaAction
		if err := decoder.Decode(&action); err == io.EOF {
			break
		} else if err != nil {
			return fail.Damage("the Delta log is damaged: %s: %w", filepath.Base(path), err)
		}
		if feature := action.unsupported(); feature != "" {
			return errors.New("not supported: a Delta table with " + feature + "; " + exportIt)
		}
		if action.Add != nil {
			added = append(added, unescaped(action.Add.Path))
		}
		if action.Remove != nil {
			delete(current, unescaped(action.Remove.Path))
		}
	}
	for _, path := range added {
		current[path] = true
	}
	return nil
}

// harmless are the features that change nothing for a reader of plain columns, or that show
// in the actions if they are in use.
var harmless = []string{"deletionVectors", "columnMapping", "timestampNtz", "v2Checkpoint", "vacuumProtocolCheck", "typeWidening", "variantType"}

func (a deltaAction) unsupported() (feature string) {
	switch {
	case a.Add != nil && a.Add.DeletionVector != nil:
		return "deletion vectors"
	case a.Add != nil && len(a.Add.PartitionValues) != len(keysOf(".", unescaped(a.Add.Path))):
		return "partitions that its folders do not name"
	case a.MetaData != nil && !slices.Contains([]string{"", "none"}, a.MetaData.Configuration["delta.columnMapping.mode"]):
		return "column mapping"
	case a.Protocol != nil:
		for _, name := range a.Protocol.ReaderFeatures {
			if !slices.Contains(harmless, name) {
				return "the feature " + name
			}
		}
	}
	return ""
}
