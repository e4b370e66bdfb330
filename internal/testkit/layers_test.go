package testkit

import (
	"cmp"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const module = "github.com/scjoin/scjoin"

// layers are the folders of docs/architecture.md. Imports point down this list.
var layers = []string{
	"cmd",
	"internal/bench examples",
	"graph",
	"setcover extmem",
	"internal/disk",
	"setio",
	"internal/spill",
	"internal/file",
	".",
	"internal/index",
	"internal/join",
	"ptsj pretti sigjoin datagen",
	"internal/engine",
	"enum",
	"internal/question",
	"sets",
	"internal/rel",
	"internal/option",
	"internal/sys internal/simd",
	"internal/fail",
	"fault",
	"internal/message",
}

func layerOf(path string) int {
	folder := cmp.Or(strings.TrimPrefix(strings.TrimPrefix(path, module), "/"), ".")
	isBelow := func(top string) bool { return strings.HasPrefix(folder+"/", top+"/") }
	return slices.IndexFunc(layers, func(layer string) bool { return slices.ContainsFunc(strings.Fields(layer), isBelow) })
}

// importsByPackage covers the main module, but for the packages that only tests use.
func importsByPackage(t *testing.T) map[string][]string {
	out, err := exec.Command("go", "-C", "../..", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	require.NoError(t, err)
	imports := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		if !strings.Contains(paths[0], "/testkit") && !strings.HasSuffix(paths[0], "/graphtest") {
			imports[paths[0]] = paths[1:]
		}
	}
	return imports
}

func TestImportsPointDown(t *testing.T) {
	for path, imports := range importsByPackage(t) {
		require.GreaterOrEqual(t, layerOf(path), 0, "%s has no layer", path)
		for _, imported := range imports {
			if strings.HasPrefix(imported, module) {
				require.GreaterOrEqual(t, layerOf(imported), layerOf(path), "%s imports %s", path, imported)
			}
		}
	}
}

func TestOnePackageImportsArrow(t *testing.T) {
	var importers []string
	for path, imports := range importsByPackage(t) {
		if strings.Contains(strings.Join(imports, " "), "apache/arrow") {
			importers = append(importers, path)
		}
	}
	require.Equal(t, []string{module + "/internal/file/arrow"}, importers)
}

// Only a command knows its flags. The keys of a resumable folder's settings merely look like some.
func TestTheLibraryNamesNoFlag(t *testing.T) {
	mayNameFlags := regexp.MustCompile(`/cmd/|^../../(bench|examples)/|/internal/option/|/disk/migrate|/resume.go`)
	flag := regexp.MustCompile(`"[^"\n]*\B--[a-z]+`)
	for _, path := range slices.DeleteFunc(SourceFiles(t), mayNameFlags.MatchString) {
		source, err := os.ReadFile(path)
		require.NoError(t, err)
		ours := strings.ReplaceAll(string(source), "without --long", "") // which is zstd's
		require.Empty(t, flag.FindString(ours), path)
	}
}
