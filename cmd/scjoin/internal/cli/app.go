package cli

import (
	"context"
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

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/sys"
)

// An App is the process's dealings with its user: messages, the progress bar, and
// what must be undone on the way out.
type App struct {
	commonFlags
	Flags       option.Flags
	Began       time.Time
	Status      int         // of a command that succeeds
	Figures     Figures     // what --stats prints
	IsResumable atomic.Bool // after an interruption
	// OutlastsSignal says that the command gives its result so far after a signal, and needs a moment for that.
	OutlastsSignal atomic.Bool

	overBudget chan error
	guard      guard
	frames     *frameWriter // takes the output and the notes, if Python is the caller

	mu                sync.Mutex
	bar               *progressbar.ProgressBar
	phase             string
	phaseBegan, drawn time.Time
	cleanups          []func()
	afterCommit       []func()
	finished          []*sys.AtomicFile // that are yet to replace their targets
	backups           []*sys.Backup     // of what has been replaced before them
}

func newApp() *App { return &App{Began: time.Now(), overBudget: make(chan error, 1)} }

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Print writes to standard output.
func (a *App) Print(text string) error {
	_, err := io.WriteString(screen{a, os.Stdout}, text)
	return err
}

// say prints a message on standard error.
func (a *App) say(text string) {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = records.Defuse(line)
	}
	a.report("scjoin: " + strings.Join(lines, "\n  ") + "\n")
}

// Note tells what --quiet leaves out. Its arguments are those of message.Of.
func (a *App) Note(format string, args ...any) { a.Tell(fault.Note{Text: message.Of(format, args...)}) }

// Tell passes on a note of the library.
func (a *App) Tell(note fault.Note) {
	switch {
	case a.Quiet:
	case a.frames != nil:
		_ = a.frames.send(noteFrame, []byte(note.Message().In(option.AsKeywords))) // the call's end reports a failure
	default:
		a.say(note.Message().In(option.AsFlags))
	}
}

// TellAll passes on the notes about a file.
func (a *App) TellAll(path string, notes []message.Text) {
	for _, note := range notes {
		a.Tell(fault.Note{Path: path, Text: note})
	}
}

// report prints text on standard error, in place of the progress bar.
func (a *App) report(text string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.clearBar()
	fmt.Fprint(os.Stderr, text)
}

func (a *App) clearBar() {
	if a.bar != nil {
		_ = a.bar.Clear()
		a.bar = nil
	}
}

const barSteps = 1000

// Progress is Phases for one phase.
func (a *App) Progress(phase string) func(fraction float64) {
	draw := a.Phases()
	if draw == nil {
		return nil
	}
	return func(fraction float64) { draw(phase, fraction) }
}

// Phases returns the function that draws a phase's progress bar, with the time left,
// once the run has taken a second. It is nil if there is to be no bar.
func (a *App) Phases() func(phase string, fraction float64) {
	const (
		leastToPredict = 0.01 // of a phase, before its time left is shown
		redrawEvery    = 100 * time.Millisecond
	)
	if a.frames != nil {
		return a.frames.progress()
	}
	if a.Quiet || !isTerminal(os.Stderr) {
		return nil
	}
	return func(phase string, fraction float64) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.phase != phase {
			a.clearBar()
			a.phase, a.phaseBegan = phase, time.Now()
		}
		if time.Since(a.Began) < time.Second {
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

// AtExit registers what to undo however the process ends, short of being killed.
func (a *App) AtExit(undo func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.cleanups = append(a.cleanups, undo)
}

func (a *App) cleanUp() {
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

// enforce keeps the process within the budget of a command that has one, until the command ends. One that
// was given, it does not pass. A lenient command also takes one that is too small for a process.
func (a *App) enforce(flag *option.Flag, isLenient bool) error {
	var given int64
	if flag.Given != nil {
		given, _ = sys.ParseSize(flag.String()) // the flag has tried it
	}
	if isLenient && given < sys.LeastBudget {
		return nil
	}
	budget, err := sys.NewBudget(given, 0)
	if err != nil {
		return Misuse(err)
	}
	a.AtExit(budget.Enforce())
	if given > 0 || sys.HasAddressLimit() {
		ctx, stop := context.WithCancel(context.Background())
		a.AtExit(stop)
		go func() { a.overBudget <- budget.Watch(ctx) }()
	}
	return nil
}
