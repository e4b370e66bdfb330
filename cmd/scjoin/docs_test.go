package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	prompt       = regexp.MustCompile(`(?m)^\$ `)
)

// TestDocs runs each command of each console block in the manual, and compares what
// it prints with the lines that follow it. A page's commands share a folder.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the commands need bash")
	}
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	commands := 0
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		require.NoError(t, err)
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")))
		for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
			for _, step := range prompt.Split(block[1], -1)[1:] {
				line, want, _ := strings.Cut(step, "\n")
				cmd := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-c",
					strings.Replace(line, "go run ./cmd/scjoin", "scjoin", 1))
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
				got, err := cmd.CombinedOutput()
				require.NoError(t, err, "%s: %s\n%s", page, line, got)
				assert.Equal(t, want, string(got), "%s: %s", page, line)
				commands++
			}
		}
	}
	assert.Greater(t, commands, 10)
}
