package folder

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"
)

// A Key is a column that has one value for a whole file: that of a key=value folder, as Hive writes
// it, or the file's name.
type Key struct {
	Name, Value string
	IsNull      bool
	// IsOnDemand says that the column exists only if an option names it.
	IsOnDemand bool
}

// FileName is the name of the key that has a file's path within its folder.
const FileName = "filename"

// keysOf returns the keys of a file that was found below a root.
func keysOf(root, path string) (keys []Key) {
	below, err := filepath.Rel(root, path)
	if err != nil {
		below = filepath.Base(path)
	}
	keys = foldersOf(filepath.Dir(below), false)
	keys = append(keys, foldersOf(root, true)...)
	return append(keys, Key{Name: FileName, Value: filepath.ToSlash(below), IsOnDemand: true})
}

func foldersOf(path string, isOnDemand bool) (keys []Key) {
	const hiveNull = "__HIVE_DEFAULT_PARTITION__"
	for folder := range strings.SplitSeq(filepath.ToSlash(path), "/") {
		if name, value, found := strings.Cut(folder, "="); found && name != "" {
			keys = append(keys, Key{unescaped(name), unescaped(value), value == hiveNull, isOnDemand})
		}
	}
	return keys
}

// withLogged lets the values that a table's log has outweigh those of the folders.
func withLogged(keys, logged []Key) []Key {
	for _, key := range logged {
		if i := slices.IndexFunc(keys, func(other Key) bool { return other.Name == key.Name }); i >= 0 {
			keys[i].Value, keys[i].IsNull = key.Value, key.IsNull
		} else {
			keys = append(keys, key)
		}
	}
	return keys
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
