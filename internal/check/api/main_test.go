package main

import (
	"cmp"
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
var layers = []string{
	"cmd", "internal/bench", "internal/analysis", "internal/chart", "examples", "internal/programs", "graph", "internal/superstep", "extmem", "internal/survey", "internal/intake", "setio",
	".", "pivot ptsj pretti", "sigjoin", "datagen",
	"internal/file", "internal/join", "internal/sys", "fault",
}

// contracts are the two public packages that the joins' shared parts are written against.
// They count as a part of that layer.
var contracts = []string{"sets", "enum"}

func layerOf(path string) int {
	folder := cmp.Or(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), ".")
	if slices.Contains(contracts, folder) {
		folder = "internal/join"
	}
	return slices.IndexFunc(layers, func(layer string) bool {
		return slices.ContainsFunc(strings.Fields(layer), func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") })
	})
}

func TestImportsPointDown(t *testing.T) {
	// Deps includes what a package reaches through others.
	out, err := goCommand("../../..", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	require.NoError(t, err)
	files := layerOf("internal/file")
	for _, line := range lines(out) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		if !strings.HasPrefix(line, module) || strings.Contains(paths[0], "/internal/check/") || strings.HasSuffix(paths[0], "/graphtest") {
			continue
		}
		require.GreaterOrEqual(t, from, 0, "%s has no layer", paths[0])
		isJoin := from >= layerOf(module) && from != files
		for _, dep := range paths[1:] {
			if strings.HasPrefix(dep, module) {
				require.GreaterOrEqual(t, layerOf(dep), from, "%s imports %s", paths[0], dep)
				require.False(t, isJoin && layerOf(dep) == files, "%s links %s", paths[0], dep)
			}
		}
	}
}

func TestOnePackageImportsArrow(t *testing.T) {
	out, err := goCommand("../../..", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	require.NoError(t, err)
	importers := slices.DeleteFunc(lines(out), func(line string) bool { return !strings.Contains(line, "apache/arrow") })
	require.Len(t, importers, 1)
	require.Contains(t, importers[0], module+"/internal/file/arrowio ")
}
