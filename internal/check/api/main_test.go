package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCompare(t *testing.T) {
	require.NoError(t, compare([]string{"a"}, []string{"a"}, false))
	require.NoError(t, compare([]string{"a"}, []string{"a", "b"}, true))
	require.ErrorContains(t, compare([]string{"a"}, []string{"a", "b"}, false), "new")
	require.ErrorContains(t, compare([]string{"a", "b"}, []string{"a"}, true), "gone or changed:\nb")
}

// layers are the folders of docs/architecture.md. Imports point down this list.
var layers = []string{"cmd", "graph", "extmem", "setio", "", "pivot ptsj pretti", "sigjoin", "enum", "datagen", "sets"}

func layerOf(path string) int {
	folder, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), "/")
	return slices.IndexFunc(layers, func(l string) bool { return slices.Contains(strings.Split(l, " "), folder) })
}

func TestImportsPointDown(t *testing.T) {
	// Deps includes what a package reaches through internal ones.
	out, err := goCommand("../../..", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	require.NoError(t, err)
	for _, line := range lines(out) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		if !strings.HasPrefix(line, module) || strings.Contains(paths[0], "/internal/") {
			continue
		}
		require.GreaterOrEqual(t, from, 0, "%s has no layer", paths[0])
		for _, dep := range paths[1:] {
			switch {
			case strings.HasPrefix(dep, module) && layerOf(dep) >= 0:
				require.GreaterOrEqual(t, layerOf(dep), from, "%s imports %s", paths[0], dep)
			case strings.Contains(dep, "/arrow/"):
				require.Less(t, from, layerOf(module), "%s links Arrow", paths[0])
			case strings.Contains(dep, "bbolt"):
				require.Contains(t, []string{module + "/graph/store", module + "/cmd/scjoin"}, paths[0], "links bbolt")
			}
		}
	}
}
