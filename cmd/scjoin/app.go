package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/internal/wording"
)

// An app is the process's dealings with its user: messages, the progress bar, and
// what must be undone on the way out.
type app struct {
	quiet      bool
	began      time.Time
	overBudget chan error
	status     int     // of a command that succeeds
	failure    string  // the message of one that fails
	figures    figures // of a command that does not print its own

	isResumable atomic.Bool // after an interruption

	guard  guard
	frames *frameWriter // takes the output and the notes, if Python is the caller

	mu                sync.Mutex
	bar               *progressbar.ProgressBar
	phase             string
	phaseBegan, drawn time.Time
	cleanups          []func()
	finished          []*sys.AtomicFile // that are yet to replace their targets
	backups           []*sys.Backup     // of what has been replaced before them
}

func newApp() *app { return &app{began: time.Now(), overBudget: make(chan error, 1)} }

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (a *app) print(text string) error {
	_, err := io.WriteString(screen{a, os.Stdout}, text)
	return err
}

// say prints a message on standard error.
func (a *app) say(message string) {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = records.Defuse(line)
	}
	a.report("scjoin: " + strings.Join(lines, "\n  ") + "\n")
}

// note is say for what --quiet leaves out.
func (a *app) note(message string) {
	switch {
	case a.quiet:
	case a.frames != nil:
		_ = a.frames.send(noteFrame, []byte(wording.Message(message))) // the call's end reports a failure
	default:
		a.say(wording.Message(message))
	}
}

// report prints text on standard error, in place of the progress bar.
func (a *app) report(text string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.clearBar()
	fmt.Fprint(os.Stderr, text)
}

func (a *app) clearBar() {
	if a.bar != nil {
		_ = a.bar.Clear()
		a.bar = nil
	}
}

const barSteps = 1000

// progress is phases for one phase.
func (a *app) progress(phase string) func(fraction float64) {
	draw := a.phases()
	if draw == nil {
		return nil
	}
	return func(fraction float64) { draw(phase, fraction) }
}

// phases returns the function that draws a phase's progress bar, with the time left,
// once the run has taken a second. It is nil if there is to be no bar.
func (a *app) phases() func(phase string, fraction float64) {
	const (
		leastToPredict = 0.01 // of a phase, before its time left is shown
		redrawEvery    = 100 * time.Millisecond
	)
	if a.frames != nil {
		return a.frames.progress()
	}
	if a.quiet || !isTerminal(os.Stderr) {
		return nil
	}
	return func(phase string, fraction float64) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.phase != phase {
			a.clearBar()
			a.phase, a.phaseBegan = phase, time.Now()
		}
		if time.Since(a.began) < time.Second {
			return
		}
		if a.bar == nil {
			a.bar = progressbar.NewOptions(barSteps,
				progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetPredictTime(false), // it would count from its own start
				progressbar.OptionSetElapsedTime(false),
				progressbar.OptionSetWidth(30))
		}
		phase = records.Defuse(phase)
		if fraction > leastToPredict {
			left := time.Duration(float64(time.Since(a.phaseBegan)) * (1 - fraction) / fraction)
			phase += fmt.Sprintf(", %s left", left.Round(time.Second))
		}
		if time.Since(a.drawn) < redrawEvery {
			return
		}
		a.drawn = time.Now()
		a.bar.Describe(phase)
		_ = a.bar.Set(min(int(fraction*barSteps), barSteps-1)) // a full bar could not be cleared
	}
}

// atExit registers what to undo however the process ends, short of being killed.
func (a *app) atExit(undo func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.cleanups = append(a.cleanups, undo)
}

func (a *app) cleanUp() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.clearBar()
	for _, undo := range slices.Backward(a.cleanups) {
		undo()
	}
	for _, b := range a.backups {
		b.Restore()
	}
	sys.RemoveAllTemp()
}

// enforce keeps the process within a memory budget. One that was given, it does not pass.
func (a *app) enforce(memory int64) error {
	b, err := sys.NewBudget(memory, 0)
	if err != nil {
		return usageError{err}
	}
	b.Enforce()
	if memory > 0 {
		go func() { a.overBudget <- b.Watch() }()
	}
	return nil
}

// enforceIfItCan is enforce for a command that takes any budget. One too small for a process
// bounds only what the command builds.
func (a *app) enforceIfItCan(memory int64) {
	if memory >= sys.LeastBudget {
		_ = a.enforce(memory) // it is large enough
	}
}
