package folder

import (
	"context"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
)

// A Spark stream logs the files of each batch that it has finished, in a file named by the
// batch's number. Now and then that is "N.compact", which repeats all before it.

var sparkBatch = regexp.MustCompile(`^(\d+)(\.compact)?$`)

func hasSparkName(path string) bool { return strings.HasPrefix(filepath.Base(path), "part-") }

func readSparkSink(ctx context.Context, log string, names []string) (*table, error) {
	batches, first := map[int]string{}, 0
	for _, name := range names {
		if match := sparkBatch.FindStringSubmatch(name); match != nil {
			number, _ := strconv.Atoi(match[1])
			batches[number] = name
			if match[2] != "" {
				first = max(first, number)
			}
		}
	}
	maps.DeleteFunc(batches, func(number int, _ string) bool { return number < first })
	t := &table{files: map[string][]Key{}}
	for i := range len(batches) {
		name, isThere := batches[first+i]
		if !isThere {
			return nil, fail.Damage("the log of this Spark stream lacks batch %d", first+i)
		}
		const versionLines = 1
		err := eachAction(ctx, filepath.Join(log, name), versionLines, func(file struct{ Path, Action string }) {
			name := withinSink(filepath.Dir(log), file.Path)
			t.files[name] = nil
			if file.Action == "delete" {
				delete(t.files, name)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// withinSink returns a file's name with those of its key=value folders that lie in the sink. The log has the
// whole address at which it was written, and it may have moved since.
func withinSink(sink, address string) string {
	names := strings.Split(unescaped(address), "/")
	from := len(names) - 1
	for from > 0 && strings.Contains(names[from-1], "=") {
		from--
	}
	for first := from; first < len(names); first++ { // the sink may itself be, or lie in, such a folder
		if _, err := os.Lstat(filepath.Join(sink, filepath.Join(names[first:]...))); err == nil {
			return path.Join(names[first:]...)
		}
	}
	return path.Join(names[from:]...)
}
