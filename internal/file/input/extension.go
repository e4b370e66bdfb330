package input

import (
	"path/filepath"
	"strings"
)

var compressions = map[string]string{".gz": "gzip", ".gzip": "gzip", ".zst": "zstd", ".zstd": "zstd"}

// CompressionOf returns "gzip" or "zstd" if a path's name says so, and otherwise "".
func CompressionOf(path string) string { return compressions[filepath.Ext(strings.ToLower(path))] }

// Extension returns a path's extension in lower case, looking past one for compression.
func Extension(path string) string {
	path = strings.ToLower(path)
	if last := filepath.Ext(path); compressions[last] != "" || last == ".bz2" { // which is read, but not written
		path = strings.TrimSuffix(path, last)
	}
	return filepath.Ext(path)
}
