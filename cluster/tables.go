package cluster

import (
	"context"
	"iter"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/scjoin/scjoin/internal/file/folder"
)

// refuseTables reports remote files that belong to a table with a log. Only the log says which
// of them still count, and it is not read from there.
func refuseTables(ctx context.Context, fs filesystem.Interface, paths []string) error {
	isSeen := map[string]bool{}
	for _, path := range paths {
		for above := range foldersAbove(path) {
			isPartition := strings.Contains(above[strings.LastIndexByte(above, '/'):], "=")
			if isSeen[above] || isPartition {
				continue
			}
			isSeen[above] = true
			for _, log := range folder.Logs {
				// One who may read the files need not be allowed to list what is above them.
				if found, _ := fs.List(ctx, above+"/"+log.Folder+"/"+log.Glob); len(found) > 0 {
					return folder.Unsupported(above + " is " + log.Name + ", in a bucket")
				}
			}
		}
	}
	return ctx.Err()
}

// foldersAbove yields the folders of an address, up to its bucket.
func foldersAbove(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			path = path[:max(0, strings.LastIndexByte(path, '/'))]
			if !strings.Contains(path, "://") || !yield(path) {
				return
			}
		}
	}
}
