package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

// Whenever a script's command is refused with some readings, each of those is run too.

const deadEndsVariable = "SCJOIN_DEAD_ENDS"

var offeredFlags = regexp.MustCompile(`(?m)^[a-z][^:\n]*:  +(--.*)$`)

func mainThatFollowsHints() {
	status, err := program().Run()
	var failure string
	if err != nil {
		failure = message.OfError(err).In(option.AsFlags)
	}
	if log := os.Getenv(deadEndsVariable); log != "" && !slices.Contains(os.Args, "-") {
		for _, hint := range offeredFlags.FindAllStringSubmatch(failure, -1) {
			if said, works := follow(hint[1]); !works {
				_ = os.WriteFile(log, fmt.Appendf(nil, "%q with %s: %s", os.Args, hint[1], said), 0o666)
			}
		}
	}
	os.Exit(status)
}

// follow reports whether the command works with further flags, or at least comes to another question.
func follow(flags string) (said []byte, works bool) {
	again := exec.Command("sh", slices.Concat([]string{"-c", `"$@" ` + flags + " >/dev/null", "sh"}, os.Args)...)
	again.Env = append(os.Environ(), deadEndsVariable+"=")
	said, err := again.CombinedOutput()
	return said, err == nil || bytes.Contains(said, []byte(":  --"))
}

func checkHints(t *testing.T, env *testscript.Env) {
	t.Helper()
	log := filepath.Join(t.TempDir(), "dead-ends")
	env.Setenv(deadEndsVariable, log)
	env.Defer(func() {
		if deadEnd, err := os.ReadFile(log); err == nil {
			t.Errorf("a hint does not work: %s", deadEnd)
		}
	})
}
