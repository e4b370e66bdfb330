package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/testkit"
)

func TestMain(m *testing.M) { testkit.MainOnLoopback(m) }

// build compiles both commands, Prism, and the program that starts a worker.
func build(t *testing.T) (bin string) {
	bin = t.TempDir()
	const beam = "github.com/apache/beam/sdks/v2/go/"
	for dir, packages := range map[string][]string{"../../..": {"./cmd/scjoin"},
		".": {".", beam + "cmd/prism", beam + "container"}} {
		out, err := exec.Command("go",
			append([]string{"-C", dir, "build", "-ldflags=-s -w", "-o", bin}, packages...)...).CombinedOutput()
		require.NoError(t, err, "%s", out)
	}
	return bin
}

// startPrism returns the flags for a runner whose workers are processes of their own.
func startPrism(t *testing.T, bin string) []string {
	const endpoint = "localhost:8073"
	prism := exec.Command(filepath.Join(bin, "prism"), "--serve_http=false", "--idle_shutdown_timeout=5m")
	prism.Dir = bin // workers write their options there
	require.NoError(t, prism.Start())
	t.Cleanup(func() {
		_ = prism.Process.Kill()
		_ = prism.Wait()
	})
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", endpoint)
		return err == nil && conn.Close() == nil
	}, 30*time.Second, 50*time.Millisecond)

	// Prism puts the worker's ID in quotes, which only a shell removes.
	worker := filepath.Join(bin, "worker")
	script := fmt.Sprintf(`#!/bin/sh
eval exec '%s/container' --semi_persist_dir="$(mktemp -d -p '%[1]s')" "$@"`, bin)
	require.NoError(t, os.WriteFile(worker, []byte(script), 0o755))
	return []string{
		"--runner=universal", "--endpoint=" + endpoint, "--worker_binary=" + filepath.Join(bin, "scjoin-beam"),
		"--environment_type=PROCESS", fmt.Sprintf(`--environment_config={"command":%q}`, worker),
	}
}

func sortedLines(ts *testscript.TestScript, glob string) (lines []string) {
	paths, err := filepath.Glob(ts.MkAbs(glob))
	ts.Check(err)
	for _, path := range paths {
		lines = slices.AppendSeq(lines, strings.Lines(ts.ReadFile(path)))
	}
	slices.Sort(lines)
	return lines
}

func TestScripts(t *testing.T) {
	testkit.RequireLoopback(t)
	bin := build(t)
	run := func(t *testing.T, script, data string, runner []string) {
		testscript.Run(t, testscript.Params{
			Files: []string{filepath.Join("testdata", script+".txtar")},
			Setup: func(env *testscript.Env) error {
				env.Setenv("PATH", bin+string(os.PathListSeparator)+env.Getenv("PATH"))
				env.Setenv("DATA", data)
				return nil
			},
			Cmds: map[string]func(*testscript.TestScript, bool, []string){
				"beam": func(ts *testscript.TestScript, mustFail bool, args []string) {
					if err := ts.Exec("scjoin-beam", slices.Concat(runner, args)...); (err != nil) != mustFail {
						ts.Fatalf("scjoin-beam returned %v", err)
					}
				},
				"same-lines": func(ts *testscript.TestScript, _ bool, globs []string) {
					got, want := sortedLines(ts, globs[0]), sortedLines(ts, globs[1])
					if len(want) == 0 || !slices.Equal(got, want) {
						ts.Fatalf("the %d lines of %s are not the %d of %s", len(got), globs[0], len(want), globs[1])
					}
				},
			},
		})
	}
	embedded := []string{"--runner=prism"}
	for name, runner := range map[string][]string{"embedded": embedded, "standalone": startPrism(t, bin)} {
		t.Run(name+"/generated", func(t *testing.T) { run(t, "generated", "", runner) })
		t.Run(name+"/bisim", func(t *testing.T) { run(t, "bisim", "", runner) })
		t.Run(name+"/public", func(t *testing.T) {
			run(t, "public", filepath.Dir(testkit.DataFile(t, "sets/retail.dat.gz")), runner)
		})
	}
	for _, script := range []string{"files", "results", "columns"} {
		t.Run(script, func(t *testing.T) { run(t, script, "", embedded) })
	}
}

func TestATemplateHasNoResult(t *testing.T) {
	type result struct{ beam.PipelineResult }
	require.False(t, hasRun((*result)(nil)))
	require.False(t, hasRun(nil))
	require.True(t, hasRun(&result{}))
}
