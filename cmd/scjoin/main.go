// Command scjoin finds the pairs of sets, in one or two files, where one contains
// the other. Run "scjoin --help" for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/scjoin/scjoin/internal/wording"
)

// The exit statuses, besides 0.
const (
	exitFailure   = 1
	exitUsage     = 2
	exitDifferent = 3   // the answer of compare is false
	exitSignalled = 128 // plus the signal's number, as shells report it
)

// A usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() { os.Exit(runProcess(newApp())) }

// stopSignals returns the signals that end a run. One that was ignored at the start, as
// under nohup, stays so.
func stopSignals() []os.Signal {
	return append(slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored), syscall.SIGTERM)
}

// A stopSignal is the cause of a run's end.
type stopSignal syscall.Signal

func (s stopSignal) Error() string { return syscall.Signal(s).String() }

// runProcess runs the command line and returns the exit status.
func runProcess(app *app) int {
	if err := checkFileLimit(); err != nil {
		return app.exitStatus(err)
	}
	if status, done := supervise(); done {
		return status
	}
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() { stop(stopSignal((<-signals).(syscall.Signal))) }()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error that a write returns
	defer app.cleanUp()

	err := await(ctx, app, func() error { return dispatch(ctx, app, os.Args[1:]) })
	switch {
	case err == nil || isClosedPipe(err):
		err = app.commit()
	case ctx.Err() != nil:
		app.say("interrupted")
		if app.isResumable.Load() {
			app.say("the finished work is kept, and the same command goes on from there")
		}
		return exitSignalled + int(context.Cause(ctx).(stopSignal)) //nolint:errorlint // nothing else ends ctx
	}
	return app.exitStatus(err)
}

// await returns the outcome of some work, unless a signal or the memory budget ends it.
func await(ctx context.Context, app *app, work func() error) error {
	// A read from a terminal or a pipe does not notice a signal, so the wait is short.
	const patience = 200 * time.Millisecond
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case err := <-app.overBudget:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(patience):
		return ctx.Err()
	}
}

// exitStatus reports a command's error, if it has one.
func (a *app) exitStatus(err error) int {
	if err == nil {
		return a.status
	}
	if errors.Is(err, syscall.EMFILE) {
		err = fmt.Errorf("%w; 'ulimit -n' raises the limit", err)
	}
	a.failure = wording.Error(err)
	a.say(a.failure)
	if _, misused := errors.AsType[usageError](err); misused {
		return exitUsage
	}
	return exitFailure
}

// version is set by release builds.
var version string

func versionName() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return cmp.Or(version, "devel")
}
