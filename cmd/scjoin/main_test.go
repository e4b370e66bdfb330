package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"scjoin": mainThatFollowsHints})
}

func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			checkHints(t, env)
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(examples))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"lines": cmdLines, "status": cmdStatus, "await": cmdAwait,
		},
	})
}

// lines WORD... checks that standard output is these lines in any order, with a
// space for each tab.
func cmdLines(ts *testscript.TestScript, _ bool, want []string) {
	got := strings.FieldsFunc(strings.ReplaceAll(ts.ReadFile("stdout"), "\t", " "), func(r rune) bool { return r == '\n' })
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		ts.Fatalf("got lines %q, want %q", got, want)
	}
}

// status N COMMAND... runs a command that must fail with this exit status.
func cmdStatus(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// await PATTERN waits for a file to appear. Negated, it checks that there is none.
func cmdAwait(ts *testscript.TestScript, negated bool, args []string) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(2 * time.Millisecond) {
		found, err := filepath.Glob(ts.MkAbs(args[0]))
		ts.Check(err)
		if (len(found) == 0) == negated {
			return
		}
		if negated || time.Now().After(deadline) {
			ts.Fatalf("files matching %s: %q", args[0], found)
		}
	}
}
