package main

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"regexp"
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
	"cmd", "internal/report/bench", "internal/report/chart", "examples", "internal/graph/programs", "graph", "internal/graph",
	"setcover", "extmem", "internal/join/ondisk", "internal/spill/intake", "setio", "internal/spill", "internal/file",
	".", "internal/join/inmemory internal/join/front", "internal/join/reduce", "internal/join/blockjoin",
	"pivot ptsj pretti", "sigjoin", "datagen", "internal/join sets enum", "internal/report", "internal/sys", "fault",
}

func layerOf(path string) int {
	folder := cmp.Or(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), ".")

	return slices.IndexFunc(layers, func(layer string) bool {
		return slices.ContainsFunc(strings.Fields(layer), func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") })
	})
}

func TestImportsPointDown(t *testing.T) {
	// Deps includes what a package reaches through others.
	out, err := goCommand("../../..", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	require.NoError(t, err)
	for _, line := range lines(out) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		if !strings.HasPrefix(line, module) || strings.Contains(paths[0], "/internal/check") || strings.HasSuffix(paths[0], "/graphtest") {
			continue
		}
		require.GreaterOrEqual(t, from, 0, "%s has no layer", paths[0])
		for _, dep := range paths[1:] {
			if strings.HasPrefix(dep, module) {
				require.GreaterOrEqual(t, layerOf(dep), from, "%s imports %s", paths[0], dep)

			}
		}
	}
}

func TestInternalHasItsWings(t *testing.T) {
	wings, err := filepath.Glob("../../*/doc.go")
	require.NoError(t, err)
	folders, err := filepath.Glob("../../*")
	require.NoError(t, err)
	require.Len(t, wings, len(folders), "each says what belongs in it")
	require.LessOrEqual(t, len(wings), 7)
}

// Only a command knows its flags. The keys of a resumable folder's settings merely look like some.
func TestTheLibraryNamesNoFlag(t *testing.T) {
	out, err := goCommand("../../..", "list", "-f", `{{if ne .Name "main"}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`, "./...")
	require.NoError(t, err)
	mayNameFlags := regexp.MustCompile(`/cmd/scjoin/|/wording/|/extmem/resume.go|/ondisk/migrate.go`)
	flag := regexp.MustCompile(`"[^"\n]*\B--[a-z]+`)
	for _, path := range slices.DeleteFunc(lines(out), mayNameFlags.MatchString) {
		source, err := os.ReadFile(path)
		require.NoError(t, err)
		source = bytes.ReplaceAll(source, []byte("without --long"), nil) // which is zstd's
		require.Empty(t, string(flag.Find(source)), path)
	}
}

func TestOnePackageImportsArrow(t *testing.T) {
	out, err := goCommand("../../..", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	require.NoError(t, err)
	importers := slices.DeleteFunc(lines(out), func(line string) bool { return !strings.Contains(line, "apache/arrow") })
	require.Len(t, importers, 1)
	require.Contains(t, importers[0], module+"/internal/file/arrowio ")
}
