//go:build !unix || aix

package sys

import (
	"os"
	"runtime"
	"time"
)

// On Windows an open file cannot be removed, which is claim enough. Elsewhere nothing
// tells a live run's files, so none are swept.

func claim(*os.File) (release func(), err error) { return func() {}, nil }

// justClosed allows for the moment between a finished file's Close and its renaming.
const justClosed = time.Minute

func removeIfAbandoned(path string, then func()) {
	info, err := os.Lstat(path)
	if err != nil || runtime.GOOS != "windows" || time.Since(info.ModTime()) < justClosed {
		return
	}
	if os.Remove(path) == nil {
		then()
	}
}
