package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

// The exit statuses, besides 0.
const (
	exitFailure   = 1
	exitUsage     = 2
	ExitDifferent = 3   // the answer of compare is false
	exitSignalled = 128 // plus the signal's number, as shells report it
)

// stopSignals returns the signals that end a run. One that was ignored at the start, as
// under nohup, stays so.
func stopSignals() []os.Signal {
	return append(slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored), syscall.SIGTERM)
}

// A stopSignal is the cause of a run's end.
type stopSignal syscall.Signal

func (s stopSignal) Error() string { return syscall.Signal(s).String() }

// Run runs the process's command line, and returns the exit status with what has gone wrong.
func (p Program) Run() (status int, err error) {
	app := newApp()
	if err := checkFileLimit(); err != nil {
		return app.exitStatus(err), err
	}
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	go func() { stop(stopSignal((<-signals).(syscall.Signal))) }()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error that a write returns
	defer app.cleanUp()

	err = await(ctx, app, func() error { return p.dispatch(ctx, app, os.Args[1:]) })
	switch {
	case err == nil || isClosedPipe(err):
		if err = app.Commit(); err == nil && ctx.Err() != nil && app.OutlastsSignal.Load() {
			app.say("interrupted; the result is the best so far")
			return statusAfterSignal(ctx), nil
		}
	case ctx.Err() != nil:
		if !slices.Contains(os.Args[1:min(2, len(os.Args))], engineWord) { // whose caller says so
			app.say("interrupted")
		}
		if app.IsResumable.Load() {
			app.say("the finished work is kept, and the same command goes on from there")
		}
		return statusAfterSignal(ctx), err
	}
	return app.exitStatus(err), err
}

func statusAfterSignal(ctx context.Context) int {
	return exitSignalled + int(context.Cause(ctx).(stopSignal)) //nolint:errorlint // nothing else ends ctx
}

// await returns the outcome of some work, unless a signal or the memory budget ends it.
func await(ctx context.Context, app *App, work func() error) error {
	// A read from a terminal or a pipe does not notice a signal, so the wait is short.
	patience := 200 * time.Millisecond
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case err := <-app.overBudget:
		return err
	case <-ctx.Done():
	}
	if app.OutlastsSignal.Load() && app.frames == nil {
		patience = 10 * time.Second
	}
	select {
	case err := <-done:
		return err
	case <-time.After(patience):
		return ctx.Err()
	}
}

// exitStatus reports a command's error, if it has one.
func (a *App) exitStatus(err error) int {
	if err == nil {
		return a.Status
	}
	if errors.Is(err, syscall.EMFILE) {
		err = fail.Errorf("%w; 'ulimit -n' raises the limit", err)
	}
	a.say(message.OfError(err).In(option.AsFlags))
	if IsMisuse(err) {
		return exitUsage
	}
	return exitFailure
}
